find_package(nlohmann_json REQUIRED)

lozenge_add_layer(reports lozenge_run nlohmann_json::nlohmann_json)
# Nothing here is hot, and optimising JSON would double the time to compile it.
target_compile_options(lozenge_reports PRIVATE -O0)
