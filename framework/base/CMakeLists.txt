find_package(fmt REQUIRED)

lozenge_add_layer(base fmt::fmt)
target_include_directories(lozenge_base PUBLIC "${PROJECT_SOURCE_DIR}/sdk/include")
set_property(SOURCE version.cpp PROPERTY COMPILE_DEFINITIONS LOZENGE_VERSION="${PROJECT_VERSION}")

find_library(NETTLE_LIBRARY nettle REQUIRED)
target_link_libraries(lozenge_base PRIVATE "${NETTLE_LIBRARY}")

find_package(PkgConfig REQUIRED)
pkg_check_modules(NetCDF REQUIRED IMPORTED_TARGET netcdf)
target_link_libraries(lozenge_base PRIVATE PkgConfig::NetCDF)

file(RELATIVE_PATH prefix_from_executable "${LOZENGE_BINARY_DIR}" "${PROJECT_BINARY_DIR}")
set_property(SOURCE module.cpp PROPERTY COMPILE_DEFINITIONS LOZENGE_PREFIX_FROM_EXECUTABLE="${prefix_from_executable}")
target_link_libraries(lozenge_base PRIVATE ${CMAKE_DL_LIBS})
