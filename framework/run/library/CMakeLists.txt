# The public library. The program links the same layers statically, so that it starts without it.
lozenge_add_folder_library(engine SHARED)
add_library(Lozenge::engine ALIAS lozenge_engine)
target_link_libraries(lozenge_engine PRIVATE lozenge_reports INTERFACE Lozenge::sdk)
target_compile_options(lozenge_engine PRIVATE -O0)  # It only passes calls on.

# It exports only what its headers declare. It is never unloaded, since OpenMP's threads outlive a call.
set(exports "${CMAKE_CURRENT_SOURCE_DIR}/exports.map")
target_link_options(lozenge_engine PRIVATE "-Wl,--version-script=${exports}" -Wl,-z,nodelete)
set_target_properties(lozenge_engine PROPERTIES LINK_DEPENDS "${exports}"
                      LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/lib")
install(TARGETS lozenge_engine LIBRARY DESTINATION lib)
