# One static library per folder, from all its sources. The arguments are what its headers need.
function(lozenge_add_layer name)
    file(GLOB sources CONFIGURE_DEPENDS *.cpp)
    add_library(lozenge_${name} STATIC ${sources})
    target_include_directories(lozenge_${name} PUBLIC "${PROJECT_SOURCE_DIR}/framework")
    target_compile_options(lozenge_${name} PRIVATE ${LOZENGE_WARNINGS})
    target_link_libraries(lozenge_${name} PUBLIC ${ARGN})
endfunction()

# A folder includes only from those before it.
lozenge_add_folders(base model scheme analysis job output run cli)
