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

# A module (see module.hpp) from all the sources of the current folder. The arguments are the libraries it needs.
function(lozenge_add_module name)
    file(GLOB sources CONFIGURE_DEPENDS *.cpp)
    add_library(lozenge_${name} MODULE ${sources})
    target_include_directories(lozenge_${name} PRIVATE "${PROJECT_SOURCE_DIR}/framework")
    target_compile_options(lozenge_${name} PRIVATE ${LOZENGE_WARNINGS})
    target_link_libraries(lozenge_${name} PRIVATE ${ARGN})
    set_target_properties(lozenge_${name} PROPERTIES PREFIX "" OUTPUT_NAME ${name} CXX_VISIBILITY_PRESET hidden
                          LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/lib/lozenge/modules")
    install(TARGETS lozenge_${name} LIBRARY DESTINATION lib/lozenge/modules)
endfunction()
