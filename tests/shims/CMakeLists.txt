# Libraries for LD_PRELOAD, with which the tests stand in for file systems and MPIs that this machine lacks.
function(lozenge_add_shim name)
    add_library(${name}_shim MODULE ${name}.c)
    set_target_properties(${name}_shim PROPERTIES PREFIX "" OUTPUT_NAME ${name})
    target_compile_definitions(${name}_shim PRIVATE _GNU_SOURCE)
    target_compile_options(${name}_shim PRIVATE ${LOZENGE_WARNINGS} -fno-sanitize=all)
    target_link_options(${name}_shim PRIVATE -fno-sanitize=all)
    target_link_libraries(${name}_shim PRIVATE ${ARGN})
endfunction()

lozenge_add_shim(file_system)

if(TARGET lozenge_mpi)
    find_package(MPI REQUIRED COMPONENTS C)
    lozenge_add_shim(mpi MPI::MPI_C)
endif()
