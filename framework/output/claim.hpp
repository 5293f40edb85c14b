// Keeps two runs from writing the same result.
#pragma once

#include <filesystem>
#include <string>

#include "base/message.hpp"

namespace lozenge {

/// While it lives no other process can claim the same destination.
///
/// The claim is a lock, which ends with the process even after a kill. Where the file system has no locks, it is a
/// hidden file that names the process. One that a kill left behind is taken over on the same machine. On another there
/// is no telling whether its process lives, so the user must remove it.
class Claim {
public:
    /// Refuses a destination that is claimed. `key` begins the message.
    Claim(const std::filesystem::path& destination, const Message& key);
    Claim(const Claim&) = delete;
    Claim& operator=(const Claim&) = delete;
    ~Claim();

private:
    /// False if the file system has no locks.
    bool take_lock(const std::filesystem::path& file);
    void sign(const std::filesystem::path& file);
    /// False if the file exists.
    [[nodiscard]] bool create_anew(const std::filesystem::path& file, const std::string& text) const;
    [[noreturn]] void refuse_unwritable(const std::filesystem::path& file, int cause) const;

    Message subject_;  ///< Begins each message.
    std::filesystem::path file_;
    int descriptor_ = -1;
};

}  // namespace lozenge
