#include "run/memory.hpp"

#include <doctest/doctest.h>

#include <fstream>

namespace lozenge {
namespace {

TEST_CASE("the tightest of the machine and its control groups limits memory") {
    const std::filesystem::path root = LOZENGE_BUILD_DIR "/tests/run/machine";
    std::filesystem::remove_all(root);
    const auto write = [&](const char* file, const char* text) {
        std::filesystem::create_directories((root / file).parent_path());
        std::ofstream(root / file) << text;
    };
    write("proc/meminfo", "MemTotal: 9000 kB\nMemAvailable:   3000 kB\nSwapFree: 1000 kB\n");
    CHECK(available_memory(root).bytes == 4000 * 1024);

    write("proc/self/cgroup", "0::/batch/job/step\n");
    write("sys/fs/cgroup/batch/job/step/memory.max", "max\n");
    write("sys/fs/cgroup/batch/job/memory.max", "2000000\n");
    CHECK(available_memory(root).bytes == 2000000);

    write("proc/self/cgroup", "5:cpu:/other\n4:memory:/container\n");
    write("sys/fs/cgroup/memory/memory.limit_in_bytes", "1000000\n");
    CHECK(available_memory(root).bytes == 1000000);
}

}  // namespace
}  // namespace lozenge
