// Where a file is to be written, without harm to anything that is already there.
#pragma once

#include <filesystem>
#include <string>

#include "base/message.hpp"
#include "job/job.hpp"

namespace lozenge {

/// Refuses a path that cannot be written, that is one of the job's inputs, or that exists and may not be replaced.
/// `key` begins the message.
void check_destination(const std::filesystem::path& file, const Message& key, const Job& job, bool replace);

/// Waits until a file, or the names in a folder, are on the disk. Fails if they cannot be written.
void flush_to_disk(const std::filesystem::path& path);

/// The same for an open file. Returns the errno of a write that failed, or 0.
[[nodiscard]] int flush_descriptor(int descriptor);

/// A hidden name beside `destination`, which is short however long that one is.
[[nodiscard]] std::filesystem::path hidden_companion(const std::filesystem::path& destination, const char* extension);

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
