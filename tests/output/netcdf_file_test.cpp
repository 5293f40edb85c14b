#include "output/netcdf_file.hpp"

#include <doctest/doctest.h>
#include <netcdf.h>

#include <array>

namespace lozenge {
namespace {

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

}  // namespace
}  // namespace lozenge
