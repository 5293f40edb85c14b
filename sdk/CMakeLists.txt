lozenge_add_folders(formula)

add_library(lozenge_sdk INTERFACE)
add_library(Lozenge::sdk ALIAS lozenge_sdk)
add_library(Lozenge::formula ALIAS lozenge_formula)
target_include_directories(lozenge_sdk INTERFACE include)
include(cmake/LozengePlugin.cmake)

# The build tree has the layout of an install prefix, so `lozenge plugin build` works from either.
set_target_properties(lozenge_formula PROPERTIES ARCHIVE_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/lib/lozenge")
file(GLOB headers CONFIGURE_DEPENDS include/lozenge/* formula/include/lozenge/*)
file(MAKE_DIRECTORY "${PROJECT_BINARY_DIR}/include/lozenge" "${PROJECT_BINARY_DIR}/share/lozenge")
foreach(header IN LISTS headers)
    cmake_path(GET header FILENAME name)
    file(CREATE_LINK "${header}" "${PROJECT_BINARY_DIR}/include/lozenge/${name}" SYMBOLIC)
endforeach()
file(CREATE_LINK "${CMAKE_CURRENT_SOURCE_DIR}/template" "${PROJECT_BINARY_DIR}/share/lozenge/template" SYMBOLIC)

set(package "${PROJECT_BINARY_DIR}/share/lozenge/cmake")
foreach(name LozengeConfig.cmake LozengePlugin.cmake exports.map)
    configure_file(cmake/${name} "${package}/${name}" COPYONLY)
endforeach()
include(CMakePackageConfigHelpers)
write_basic_package_version_file("${package}/LozengeConfigVersion.cmake" COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)

install(DIRECTORY include/ DESTINATION include)
install(DIRECTORY "${package}" template DESTINATION share/lozenge)
install(TARGETS lozenge_formula ARCHIVE DESTINATION lib/lozenge)
