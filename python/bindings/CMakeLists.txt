# The module lozenge._engine. In the build tree it lies in python/lozenge, among links to the package's sources.
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 REQUIRED CONFIG)
find_package(OpenMP REQUIRED COMPONENTS CXX)

set(package "${PROJECT_BINARY_DIR}/python/lozenge")
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
pybind11_add_module(_engine NO_EXTRAS ${sources})
target_link_libraries(_engine PRIVATE Lozenge::engine OpenMP::OpenMP_CXX)
target_compile_definitions(_engine PRIVATE LOZENGE_VERSION="${PROJECT_VERSION}")
target_compile_options(_engine PRIVATE ${LOZENGE_WARNINGS} -O0)  # It only passes calls on.
set_target_properties(_engine PROPERTIES LIBRARY_OUTPUT_DIRECTORY "${package}" INSTALL_RPATH "$ORIGIN/lib")

if(SKBUILD)
    install(TARGETS _engine LIBRARY DESTINATION .)
else()
    file(MAKE_DIRECTORY "${package}")
    file(GLOB parts CONFIGURE_DEPENDS LIST_DIRECTORIES true "${PROJECT_SOURCE_DIR}/python/lozenge/*")
    list(FILTER parts EXCLUDE REGEX "/__pycache__$")
    foreach(part IN LISTS parts)
        cmake_path(GET part FILENAME name)
        file(CREATE_LINK "${part}" "${package}/${name}" SYMBOLIC)
    endforeach()
endif()
