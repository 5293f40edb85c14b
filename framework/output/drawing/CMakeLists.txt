pkg_check_modules(PangoCairo REQUIRED IMPORTED_TARGET pangocairo>=1.44 cairo>=1.16)
find_package(fmt REQUIRED)

lozenge_add_module(drawing fmt::fmt PkgConfig::PangoCairo)
# It words its errors as the rest does, but needs none of the libraries of base/.
target_sources(lozenge_drawing PRIVATE ../../base/message.cpp)
target_include_directories(lozenge_drawing PRIVATE "${PROJECT_SOURCE_DIR}/sdk/include")
add_dependencies(lozenge_output lozenge_drawing)
