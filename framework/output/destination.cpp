#include "output/destination.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <random>

#include "base/error.hpp"
#include "base/sha256.hpp"
#include "plugins/host/plugin.hpp"

namespace lozenge {
namespace fs = std::filesystem;

void check_destination(const fs::path& file, const Message& key, const Job& job, bool replace) {
    const auto reject = [&](const Message& reason) { refuse("{}: \"{}\" {}", key, file.string(), reason); };
    const auto require_access = [&](const fs::path& path, int mode) {
        if (access(path.c_str(), mode) == 0) return;
        reject(Message::of("cannot be written: {}: {}. Choose another place.", path.string(), std::strerror(errno)));
    };
    std::error_code error;
    const fs::file_status status = fs::status(file, error);
    if (!file.has_filename() || (fs::exists(status) && !fs::is_regular_file(status))) {
        reject(Message::of("is not the name of an ordinary file. Give one such as result.nc."));
    }
    if (!fs::status_known(status)) reject(Message::of("cannot be written: {}. Choose another place.", error.message()));
    const fs::path folder = fs::weakly_canonical(fs::absolute(file), error).parent_path();
    if (!fs::is_directory(folder, error)) {
        reject(Message::of("cannot be written: there is no folder {}. Make it, or choose another.", folder.string()));
    }

    const auto protect = [&](const fs::path& input, const std::string& role) {
        if (fs::equivalent(file, input, error))
            reject(Message::of("is {}, which would be lost. Choose another name.", role));
    };
    protect(job.file, "the job itself");
    protect(job.plugin->description().file, "the plugin");
    for (const DataFile& data : job.data_files) protect(data.path, "the input of " + data.key);

    if (fs::exists(status)) {
        if (!replace && job.is_to_relax && job.scan.empty())
            reject(Message::of("already exists. Replace it with --force, or choose another name with -o."));
        if (!replace)
            reject(Message::of(
                "already exists. Go on with --resume, replace it with --force, or choose another name with -o."));
        require_access(file, W_OK);
    }
    require_access(folder, W_OK | X_OK);
}

void flush_to_disk(const fs::path& path) {
    const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) return;  // A folder that can be written but not read.
    const int cause = flush_descriptor(descriptor);
    close(descriptor);
    if (cause == 0) return;
    fail("{}: cannot be written: {}. Free some space, or choose another place.", path.string(), std::strerror(cause));
}

int flush_descriptor(int descriptor) {
    const int cause = fsync(descriptor) == 0 ? 0 : errno;
    return cause == EINVAL || cause == ENOTSUP ? 0 : cause;  // Some file systems have no way to wait.
}

fs::path hidden_companion(const fs::path& destination, const char* extension) {
    const fs::path place = fs::weakly_canonical(fs::absolute(destination));
    return place.parent_path() / fmt::format(".lozenge-{:.16}.{}", sha256(place.filename().string()), extension);
}

StagedFile::StagedFile(const fs::path& destination, bool is_claimed)
    : destination_(fs::weakly_canonical(fs::absolute(destination))), path_(hidden_companion(destination, "tmp")) {
    if (is_claimed) {
        unlink(path_.c_str());
        return;
    }
    std::random_device random;
    path_.replace_filename(fmt::format(".lozenge-{:08x}{:08x}.tmp", random(), random()));
}

StagedFile::~StagedFile() {
    std::error_code ignored;
    if (path_ != destination_) fs::remove(path_, ignored);
}

void StagedFile::publish() {
    std::error_code error;
    fs::rename(path_, destination_, error);
    if (error) fail("{}: cannot be written: {}.", destination_.string(), error.message());
    path_ = destination_;
}

}  // namespace lozenge
