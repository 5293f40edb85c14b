pkg_check_modules(PangoCairo REQUIRED IMPORTED_TARGET pangocairo>=1.44 cairo>=1.16)
find_package(fmt REQUIRED)

lozenge_add_module(drawing fmt::fmt PkgConfig::PangoCairo)
add_dependencies(lozenge_output lozenge_drawing)
