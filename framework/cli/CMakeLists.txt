find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(spdlog REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(lozenge ${sources})
target_compile_options(lozenge PRIVATE ${LOZENGE_WARNINGS})
target_link_libraries(lozenge PRIVATE lozenge_reports lozenge_formula CLI11::CLI11 nlohmann_json::nlohmann_json spdlog::spdlog)
set_target_properties(lozenge PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${LOZENGE_BINARY_DIR}")
# Nothing here is hot, and optimising CLI11 and JSON would double the time to compile it.
target_compile_options(lozenge PRIVATE -O0)
install(TARGETS lozenge)
include(ShellFiles.cmake)
