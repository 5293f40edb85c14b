# These see the engine as any client does. The program and the NetCDF library give what it is compared with.
find_package(nlohmann_json REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
pkg_check_modules(NetCDF REQUIRED IMPORTED_TARGET netcdf)

lozenge_add_tests(library Lozenge::engine nlohmann_json::nlohmann_json PkgConfig::NetCDF Threads::Threads)
add_dependencies(test_library lozenge)
