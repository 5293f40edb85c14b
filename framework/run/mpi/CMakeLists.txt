option(LOZENGE_MPI "Build the module for mpirun, if MPI is found" ON)

if(LOZENGE_MPI)
    set(MPI_CXX_SKIP_MPICXX ON)
    find_package(MPI COMPONENTS CXX)
endif()
if(LOZENGE_MPI AND MPI_FOUND)
    lozenge_add_module(mpi MPI::MPI_CXX)
endif()
