#include "base/whole_file.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <fstream>

#include "base/error.hpp"

namespace lozenge {

namespace fs = std::filesystem;

void require_regular_file(const fs::path& file) {
    if (access(file.c_str(), R_OK) != 0) refuse("{}: {}. Check the path.", file.string(), std::strerror(errno));
    if (fs::is_directory(file)) refuse("{}: this is a folder, and a file is needed.", file.string());
    if (!fs::is_regular_file(file)) refuse("{}: this is not a regular file.", file.string());
}

std::string read_whole_file(const fs::path& file) {
    require_regular_file(file);
    std::string bytes(fs::file_size(file), '\0');
    if (!std::ifstream(file, std::ios::binary).read(bytes.data(), static_cast<std::streamsize>(bytes.size()))) {
        refuse("{}: cannot read it: {}.", file.string(), std::strerror(errno));
    }
    return bytes;
}

void write_whole_file(const fs::path& file, std::string_view bytes, bool executable) {
    std::error_code error;
    if (file.has_parent_path()) fs::create_directories(file.parent_path(), error);
    if (error) refuse("{}: cannot make its folder: {}.", file.string(), error.message());
    const int descriptor = open(file.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, executable ? 0777 : 0666);
    bool good = descriptor >= 0;
    while (good && !bytes.empty()) {
        const ssize_t written = write(descriptor, bytes.data(), bytes.size());
        good = written > 0;
        if (good) bytes.remove_prefix(written);
    }
    good = good && fsync(descriptor) == 0;
    const int cause = errno;
    if (descriptor >= 0) close(descriptor);
    if (!good) refuse("{}: cannot write it: {}.", file.string(), std::strerror(cause));
}

TemporaryFolder::TemporaryFolder(const fs::path& parent) {
    const fs::path place = fs::absolute(parent / "").lexically_normal().parent_path();
    std::error_code error;
    existing_ancestor_ = place;
    while (!fs::exists(existing_ancestor_, error)) existing_ancestor_ = existing_ancestor_.parent_path();
    fs::create_directories(place, error);
    std::string name = place / ".lozenge-XXXXXX";
    if (error || mkdtemp(name.data()) == nullptr) {
        refuse("{}: cannot write in this folder: {}.", place.string(), error ? error.message() : std::strerror(errno));
    }
    path_ = name;
}

TemporaryFolder::~TemporaryFolder() {
    std::error_code ignored;
    fs::remove_all(path_, ignored);
    fs::path folder = path_.parent_path();
    while (folder != existing_ancestor_ && rmdir(folder.c_str()) == 0) folder = folder.parent_path();
}

}  // namespace lozenge
