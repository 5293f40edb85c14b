#include "run/memory.hpp"

#include <doctest/doctest.h>

#include <fstream>

namespace lozenge {
namespace {

/// A folder that stands for the root of a machine with 4000 KiB free.
struct MockMachine {
    const std::filesystem::path root = LOZENGE_BUILD_DIR "/tests/run/machine";

    MockMachine() {
        std::filesystem::remove_all(root);
        write("proc/meminfo", "MemTotal: 9000 kB\nMemAvailable:   3000 kB\nSwapFree: 1000 kB\n");
    }

    void write(const char* file, const char* text) const {
        std::filesystem::create_directories((root / file).parent_path());
        std::ofstream(root / file) << text;
    }
};

TEST_CASE_FIXTURE(MockMachine, "the tightest of the machine and its control groups limits memory") {
    CHECK(available_memory(root).bytes == 4000 * 1024);

    write("proc/self/cgroup", "0::/batch/job/step\n");
    write("sys/fs/cgroup/batch/job/step/memory.max", "max\n");
    write("sys/fs/cgroup/batch/job/memory.max", "2000000\n");
    CHECK(available_memory(root).bytes == 2000000);

    write("proc/self/cgroup", "5:cpu:/other\n4:memory:/container\n");
    write("sys/fs/cgroup/memory/memory.limit_in_bytes", "1000000\n");
    CHECK(available_memory(root).bytes == 1000000);
}

TEST_CASE_FIXTURE(MockMachine, "what a control group holds is not available, but its cached files are") {
    write("proc/self/cgroup", "0::/job/step\n");
    write("sys/fs/cgroup/job/step/memory.max", "2000000\n");
    write("sys/fs/cgroup/job/step/memory.current", "1500000\n");
    CHECK(available_memory(root).bytes == 500000);
    write("sys/fs/cgroup/job/step/memory.stat", "anon 700000\nfile 800000\ninactive_file 400000\nactive_file 300000\n");
    CHECK(available_memory(root).bytes == 1200000);
    CHECK(available_memory(root, 4).bytes == 300000);

    // Another step of the job has taken most of a limit that is looser than this step's.
    write("sys/fs/cgroup/job/memory.max", "3000000\n");
    write("sys/fs/cgroup/job/memory.current", "2900000\n");
    CHECK(available_memory(root).bytes == 100000);
    write("sys/fs/cgroup/job/memory.current", "3000001\n");
    CHECK(available_memory(root).bytes == 0);

    write("proc/self/cgroup", "4:memory:/job\n");
    write("sys/fs/cgroup/memory/job/memory.limit_in_bytes", "1000000\n");
    write("sys/fs/cgroup/memory/job/memory.usage_in_bytes", "900000\n");
    write("sys/fs/cgroup/memory/job/memory.stat",
          "inactive_file 1\ntotal_inactive_file 200000\ntotal_active_file 50000\n");
    CHECK(available_memory(root).bytes == 350000);
}

}  // namespace
}  // namespace lozenge
