find_package(PkgConfig REQUIRED)
pkg_check_modules(Cairo REQUIRED IMPORTED_TARGET cairo)

lozenge_add_tests(drawing lozenge_output PkgConfig::Cairo)
target_sources(test_drawing PRIVATE "${PROJECT_SOURCE_DIR}/framework/output/drawing/scale.cpp")
# The drawing module is found from the executable's folder.
set_target_properties(test_drawing PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${LOZENGE_BINARY_DIR}")
