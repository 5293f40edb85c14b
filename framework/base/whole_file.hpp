// Whole files, and folders that last for one task.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace lozenge {

/// Refuses anything but a regular file that can be read, and names the cause.
void require_regular_file(const std::filesystem::path& file);

[[nodiscard]] std::string read_whole_file(const std::filesystem::path& file);

/// Makes the file's folder if need be. The bytes are on the disk when it returns. Refuses if it cannot write.
void write_whole_file(const std::filesystem::path& file, std::string_view bytes, bool executable = false);

/// A new hidden folder in `parent`. It is removed with all that it holds, and with any parents that it alone needed.
class TemporaryFolder {
public:
    explicit TemporaryFolder(const std::filesystem::path& parent = std::filesystem::temp_directory_path());
    TemporaryFolder(const TemporaryFolder&) = delete;
    TemporaryFolder& operator=(const TemporaryFolder&) = delete;
    ~TemporaryFolder();

    [[nodiscard]] const std::filesystem::path& path() const { return path_; }

private:
    std::filesystem::path path_;
    std::filesystem::path existing_ancestor_;
};

}  // namespace lozenge
