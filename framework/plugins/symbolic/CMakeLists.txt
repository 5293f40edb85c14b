lozenge_add_layer(symbolic lozenge_plugin_host)
target_link_libraries(lozenge_symbolic PRIVATE nlohmann_json::nlohmann_json)
target_compile_options(lozenge_symbolic PRIVATE -O0)  # Nothing here is hot, and JSON is slow to optimise.
