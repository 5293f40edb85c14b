// Where a file is to be written, without harm to anything that is already there.
#pragma once

#include <filesystem>
#include <string>

#include "job/job.hpp"

namespace lozenge {

/// Refuses a path that cannot be written, that is one of the job's inputs, or that exists and may not be replaced.
/// `key` begins the message.
void check_destination(const std::filesystem::path& file, const std::string& key, const Job& job, bool replace);

/// Waits until a file, or the names in a folder, are on the disk. Fails if they cannot be written.
void flush_to_disk(const std::filesystem::path& path);

/// While it lives no other process can claim the same destination. The claim ends with the process, even after a kill.
class Claim {
public:
    /// Refuses a destination that is claimed. `key` begins the message.
    Claim(const std::filesystem::path& destination, const std::string& key);
    Claim(const Claim&) = delete;
    Claim& operator=(const Claim&) = delete;
    ~Claim();

private:
    std::filesystem::path lock_;
    int descriptor_ = -1;
};

/// A hidden file beside its destination, which takes that name only on `publish` and is removed otherwise.
class StagedFile {
public:
    /// Under a `Claim` the hidden name is always the same, so that what a killed run left does not pile up.
    explicit StagedFile(const std::filesystem::path& destination, bool is_claimed = false);
    StagedFile(const StagedFile&) = delete;
    StagedFile& operator=(const StagedFile&) = delete;
    ~StagedFile();

    /// Where the file is now. Absolute.
    [[nodiscard]] const std::filesystem::path& path() const { return path_; }
    void publish();

private:
    std::filesystem::path destination_;
    std::filesystem::path path_;
};

}  // namespace lozenge
