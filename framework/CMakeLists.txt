# The target lozenge_NAME from all the sources of the current folder. The other arguments are the libraries it needs.
function(lozenge_add_folder_library name kind)
    file(GLOB sources CONFIGURE_DEPENDS *.cpp)
    add_library(lozenge_${name} ${kind} ${sources})
    target_include_directories(lozenge_${name} PUBLIC "${PROJECT_SOURCE_DIR}/framework")
    target_compile_options(lozenge_${name} PRIVATE ${LOZENGE_WARNINGS})
    target_link_libraries(lozenge_${name} PUBLIC ${ARGN})
endfunction()

function(lozenge_add_layer name)
    lozenge_add_folder_library(${name} STATIC ${ARGN})
endfunction()

# A module loads on demand: see base/module.hpp.
function(lozenge_add_module name)
    lozenge_add_folder_library(${name} MODULE ${ARGN})
    set_target_properties(lozenge_${name} PROPERTIES PREFIX "" OUTPUT_NAME ${name} CXX_VISIBILITY_PRESET hidden
                          LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/lib/lozenge/modules")
    install(TARGETS lozenge_${name} LIBRARY DESTINATION lib/lozenge/modules)
endfunction()

# A folder includes only from those before it.
lozenge_add_folders(base numerics plugins problem schemes analysis relax job output run cli)
set_target_properties(lozenge_formula lozenge_base lozenge_plugin_host lozenge_symbolic lozenge_plugin_tools lozenge_job
                      PROPERTIES LOZENGE_READS_INPUT ON)
