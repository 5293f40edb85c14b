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

# The parts in Python lie under the prefix, where python.cpp looks for them. A wheel has them in its package itself.
set(package "${PROJECT_SOURCE_DIR}/python/lozenge")
file(GLOB python_sources CONFIGURE_DEPENDS RELATIVE "${package}"
     "${package}/_launch.py" "${package}/pictures/*.py" "${package}/symbolic/*.py")
set(python_copies "")
foreach(name IN LISTS python_sources)
    set(place "lib/lozenge/python/lozenge/${name}")
    add_custom_command(OUTPUT "${PROJECT_BINARY_DIR}/${place}" DEPENDS "${package}/${name}" VERBATIM
                       COMMAND "${CMAKE_COMMAND}" -E copy "${package}/${name}" "${PROJECT_BINARY_DIR}/${place}")
    list(APPEND python_copies "${PROJECT_BINARY_DIR}/${place}")
    if(NOT SKBUILD)
        cmake_path(GET place PARENT_PATH folder)
        install(FILES "${package}/${name}" DESTINATION "${folder}")
    endif()
endforeach()
add_custom_target(lozenge_python_parts DEPENDS ${python_copies})
add_dependencies(lozenge_base lozenge_python_parts)
