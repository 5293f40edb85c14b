// An MPI that is changed, through its profiling interface, as these environment variables ask:
//
//   SHIM_MPI_THREADS=single or funneled    It grants no more than that level.
//   SHIM_MPI_SEPARATE_NODES=1              Each rank is alone on its node.
#include <mpi.h>
#include <stdlib.h>
#include <string.h>

int MPI_Init_thread(int* argc, char*** argv, int required, int* provided) {
    const char* const level = getenv("SHIM_MPI_THREADS");
    const int status = PMPI_Init_thread(argc, argv, required, provided);
    if (level != NULL) *provided = strcmp(level, "single") == 0 ? MPI_THREAD_SINGLE : MPI_THREAD_FUNNELED;
    return status;
}

int MPI_Comm_split_type(MPI_Comm comm, int split_type, int key, MPI_Info info, MPI_Comm* newcomm) {
    if (getenv("SHIM_MPI_SEPARATE_NODES") != NULL) return PMPI_Comm_dup(MPI_COMM_SELF, newcomm);
    return PMPI_Comm_split_type(comm, split_type, key, info, newcomm);
}
