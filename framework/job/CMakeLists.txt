find_package(Boost REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
find_package(nlohmann_json REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(NetCDF REQUIRED IMPORTED_TARGET netcdf)

lozenge_add_layer(job lozenge_scheme lozenge_model)
target_link_libraries(lozenge_job PRIVATE lozenge_formula Boost::headers Eigen3::Eigen PkgConfig::NetCDF
                                          nlohmann_json::nlohmann_json)

install(FILES job.schema.json DESTINATION share/lozenge)
