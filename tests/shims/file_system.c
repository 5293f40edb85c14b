// A file system with the faults that these environment variables ask for:
//
//   SHIM_NO_FLOCK=1          There are no locks, as on Lustre that is mounted with noflock.
//   SHIM_FSYNC_FAILS=NAME    Writes to the file NAME succeed, and fsync then reports a full quota, as NFS does.
//   SHIM_CLOSE_FAILS=NAME    The same, but only close reports it.
#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

static int fail_with(int cause) {
    errno = cause;
    return -1;
}

/// Whether the descriptor writes to the file that the variable names. Only the writers hear of a failed write.
static bool writes_to(int descriptor, const char* variable) {
    const char* const name = getenv(variable);
    struct stat held;
    struct stat named;
    return name != NULL && (fcntl(descriptor, F_GETFL) & O_ACCMODE) != O_RDONLY && fstat(descriptor, &held) == 0 &&
           stat(name, &named) == 0 && held.st_dev == named.st_dev && held.st_ino == named.st_ino;
}

int flock(int fd, int operation) {
    return getenv("SHIM_NO_FLOCK") != NULL ? fail_with(ENOSYS) : (int)syscall(SYS_flock, fd, operation);
}

int fsync(int fd) { return writes_to(fd, "SHIM_FSYNC_FAILS") ? fail_with(EDQUOT) : (int)syscall(SYS_fsync, fd); }

int close(int fd) {
    const bool fails = writes_to(fd, "SHIM_CLOSE_FAILS");
    const int status = (int)syscall(SYS_close, fd);
    return fails ? fail_with(EDQUOT) : status;
}
