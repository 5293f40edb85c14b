#include "output/netcdf_file.hpp"

#include <doctest/doctest.h>
#include <netcdf.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <numeric>
#include <vector>

#include "base/error.hpp"

namespace lozenge {
namespace {

TEST_CASE("stretches of any length fill an array of several dimensions in order") {
    std::vector<double> values(4 * 3 * 5);
    std::iota(values.begin(), values.end(), 1);
    for (std::size_t length = 1; length <= values.size(); ++length) {
        NetcdfFile file({}, values.size(), Storage::memory);
        const int u = file.define_variable("u", {file.define_dimension("t", 4), file.define_dimension("z", 3),
                                                 file.define_dimension("y", 1), file.define_dimension("x", 5)});
        file.end_definitions(true);
        for (std::size_t first = 0; first < values.size(); first += length)
            file.write_stretch(u, {}, {4, 3, 1, 5}, first,
                               std::span(values).subspan(first, std::min(length, values.size() - first)));
        CHECK(file.contents().variables.at("u").values == values);
    }
}

TEST_CASE("a record that was begun but not ended is dropped, in both formats") {
    const std::filesystem::path path = LOZENGE_BUILD_DIR "/tests/output/unfinished.nc";
    for (const int format : {NC_FORMAT_64BIT_OFFSET, NC_FORMAT_64BIT_DATA}) {
        std::filesystem::remove(path);
        {
            NetcdfFile file(path, format == NC_FORMAT_64BIT_DATA ? std::size_t{1} << 29 : 2);
            const int time = file.define_dimension("time", NetcdfFile::grows);
            const int space = file.define_dimension("x", 2);
            const int x = file.define_variable("x", {space});
            const int u = file.define_variable("u", {time, space});
            file.end_definitions();
            file.write_fixed(x, 0, std::array{0.0, 1.0});
            file.begin_records();
            CHECK_FALSE(std::filesystem::exists(path));
            file.publish();
            file.write_to_record(u, 0, std::array{3.0, 4.0});
            file.end_record();
            file.write_to_record(u, 0, std::array{5.0});
        }
        int id = 0, found_format = 0;
        std::size_t records = 0;
        std::array<double, 4> values{};
        REQUIRE(nc_open(path.c_str(), NC_NOWRITE, &id) == NC_NOERR);
        nc_inq_format(id, &found_format);
        nc_inq_dimlen(id, 0, &records);
        nc_get_var_double(id, 1, values.data());
        nc_close(id);
        CHECK(found_format == format);
        CHECK(records == 1);
        CHECK(values == std::array{3.0, 4.0, 0.0, 0.0});
    }
}

TEST_CASE("a name that the format cannot hold is refused, and not blamed on the disk") {
    NetcdfFile file(LOZENGE_BUILD_DIR "/tests/output/names.nc", 1);
    const std::string too_long(NetcdfFile::longest_name + 1, 'a');
    CHECK_THROWS_AS(file.define_dimension(too_long, 1), Refusal);
    CHECK_THROWS_AS(file.define_variable(too_long, {}), Refusal);
    CHECK_THROWS_AS(file.define_variable("a/b", {}), Refusal);
}

/// A limit on the size of files cuts a write short, as a kill does, and its signal then ends the process.
[[noreturn]] void write_ones_until_killed(const std::filesystem::path& path, std::size_t points, rlim_t bytes) try {
    const rlimit limit{bytes, bytes};
    setrlimit(RLIMIT_FSIZE, &limit);
    std::signal(SIGXFSZ, [](int) { _exit(0); });
    NetcdfFile file(path, points);
    const int time = file.define_dimension("time", NetcdfFile::grows);
    const int u = file.define_variable("u", {time, file.define_dimension("x", points)});
    file.end_definitions();
    file.begin_records();
    file.publish();
    while (true) {
        file.write_to_record(u, 0, std::vector(points, 1.0));
        file.end_record();
        file.sync();
    }
} catch (...) {
    _exit(1);
}

TEST_CASE("a writer that dies within a write leaves no record that is not whole") {
    const std::filesystem::path path = LOZENGE_BUILD_DIR "/tests/output/killed.nc";
    constexpr std::size_t points = 1000;
    for (const rlim_t bytes : {20'000, 70'000, 130'000, 140'000, 300'000}) {
        CAPTURE(bytes);
        const pid_t writer = fork();
        if (writer == 0) write_ones_until_killed(path, points, bytes);
        int status = -1;
        waitpid(writer, &status, 0);
        REQUIRE(status == 0);
        const auto records = static_cast<std::size_t>(NetcdfFile(path).records());
        CHECK(records == bytes / (points * sizeof(double)));
    }
}

}  // namespace
}  // namespace lozenge
