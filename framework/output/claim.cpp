#include "output/claim.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/utsname.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstring>
#include <fstream>
#include <optional>

#include "base/error.hpp"
#include "output/destination.hpp"

namespace lozenge {
namespace fs = std::filesystem;
namespace {

bool is_file_at(int descriptor, const fs::path& path) {
    struct stat held {};
    struct stat named {};
    return fstat(descriptor, &held) == 0 && stat(path.c_str(), &named) == 0 && held.st_ino == named.st_ino;
}

/// A process, as another can know it from a file.
struct Claimant {
    pid_t process = 0;
    std::string host;
    std::string
        numbering;  ///< Its PID namespace: containers may share a host's name, and yet number their own processes.

    static Claimant of_this_process() {
        utsname system{};
        uname(&system);
        std::error_code unknown;
        const fs::path numbering = fs::read_symlink("/proc/self/ns/pid", unknown);
        return {getpid(), system.nodename, unknown ? "unknown" : numbering.string()};
    }

    /// Nothing if the file has gone, or is not yet whole.
    static std::optional<Claimant> named_in(const fs::path& file) {
        Claimant found;
        std::ifstream stream(file);
        stream >> found.process >> found.host >> found.numbering;
        return stream.good() && found.process > 0 ? std::optional(found) : std::nullopt;
    }

    [[nodiscard]] std::string text() const { return fmt::format("{} {} {}\n", process, host, numbering); }

    [[nodiscard]] bool is_known_to_be_dead() const {
        const Claimant self = of_this_process();
        return host == self.host && numbering == self.numbering && kill(process, 0) != 0 && errno == ESRCH;
    }
};

}  // namespace

// The claim is on a file of its own, since the destination may not exist yet, or may be replaced.
Claim::Claim(const fs::path& destination, const Message& key)
    : subject_(Message::of("{}: \"{}\"", key, destination.string())) {
    if (!take_lock(hidden_companion(destination, "lock"))) sign(hidden_companion(destination, "owner"));
}

Claim::~Claim() {
    unlink(file_.c_str());
    if (descriptor_ >= 0) close(descriptor_);
}

bool Claim::take_lock(const fs::path& file) {
    while (true) {
        const int descriptor = open(file.c_str(), O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0666);
        if (descriptor < 0) refuse_unwritable(file, errno);
        const int cause = flock(descriptor, LOCK_EX | LOCK_NB) == 0 ? 0 : errno;
        if (cause == 0 && is_file_at(descriptor, file)) {
            file_ = file;
            descriptor_ = descriptor;
            return true;
        }
        close(descriptor);
        if (cause == 0) continue;  // The last holder has just removed the file.
        if (cause == EWOULDBLOCK) {
            refuse("{} is being written by another run. Wait for it, stop it, or choose another name with -o.",
                   subject_);
        }
        unlink(file.c_str());
        return false;
    }
}

void Claim::sign(const fs::path& file) {
    const std::string signature = Claimant::of_this_process().text();
    while (!create_anew(file, signature)) {
        const std::optional<Claimant> other = Claimant::named_in(file);
        // Several runs may find the same dead claimant. Only the one that makes the guard removes its file, and it
        // looks again first, since another may have done so and signed in the meantime.
        const fs::path guard = fmt::format("{}.{}", file.string(), other ? other->process : 0);
        if (!other || !other->is_known_to_be_dead() || !create_anew(guard, signature)) {
            refuse(
                "{} is being written by another run{}. Wait for it, stop it, or choose another name with -o. This "
                "file system has no locks, so if that run was killed, remove {}.",
                subject_, other ? fmt::format(", process {} on {}", other->process, other->host) : "", file.string());
        }
        const std::optional<Claimant> now = Claimant::named_in(file);
        const int cause = now && now->text() == other->text() && unlink(file.c_str()) != 0 ? errno : 0;
        unlink(guard.c_str());
        if (cause != 0) refuse_unwritable(file, cause);
    }
    file_ = file;
}

bool Claim::create_anew(const fs::path& file, const std::string& text) const {
    const int descriptor = open(file.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor < 0 && errno == EEXIST) return false;
    if (descriptor < 0) refuse_unwritable(file, errno);
    errno = ENOSPC;  // A write that is cut short sets none.
    const bool is_written = write(descriptor, text.data(), text.size()) == std::ssize(text);
    if (close(descriptor) == 0 && is_written) return true;
    const int cause = errno;
    unlink(file.c_str());
    refuse_unwritable(file, cause);
}

void Claim::refuse_unwritable(const fs::path& file, int cause) const {
    refuse("{} cannot be written: {}: {}. Choose another place.", subject_, file.string(), std::strerror(cause));
}

}  // namespace lozenge
