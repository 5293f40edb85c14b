find_package(PkgConfig REQUIRED)
pkg_check_modules(NetCDF REQUIRED IMPORTED_TARGET netcdf)

lozenge_add_layer(output lozenge_analysis lozenge_job)
target_link_libraries(lozenge_output PRIVATE PkgConfig::NetCDF)
