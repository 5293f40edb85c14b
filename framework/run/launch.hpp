// This process as one of those that mpirun started, or as the only one.
//
// A rank talks only to its partners: the first rank, and those on either side. When it ends, for whatever reason, it
// sends each of them a farewell. A rank that was waiting for something else learns from that why it never came, and
// ends too. So an error anywhere reaches the first rank, which alone reports it, and nobody is left waiting.
#pragma once

#include <optional>
#include <stdexcept>
#include <string>
#include <tuple>
#include <utility>

#include "run/transport.hpp"

namespace lozenge {

struct Launch {
    int rank = 0;
    int size = 1;
    int ranks_on_node = 1;
    MpiThreads threads = MpiThreads::serialized;  ///< A process without MPI is free in its use of threads.
    bool threads_collide = false;  ///< OpenMP binds this rank's threads to cores where it binds another's too.
};

/// How a rank ended.
struct Ending {
    int status = 0;
    std::string error;

    static auto members(auto& self) { return std::tie(self.status, self.error); }
};

/// Another rank met an error.
class EndedElsewhere : public std::runtime_error {
public:
    explicit EndedElsewhere(const Ending& ending) : std::runtime_error(ending.error), status(ending.status) {}
    int status;
};

/// Before `start_ranks`, as far as the launcher's environment variables tell.
[[nodiscard]] const Launch& launch();

/// Starts MPI if there are other ranks, and lowers the default number of threads to this rank's share of the cores.
void start_ranks();
/// Refuses a process that Slurm's srun started as one of several tasks with no means to reach each other. Each would
/// solve the whole job, into the same result.
void refuse_unlinked_tasks();
/// Refuses if MPI grants less than `needed`. `purpose` is what needs it, as in "A scan".
void require_mpi_threads(MpiThreads needed, const std::string& purpose);
/// Takes leave of the other ranks, and waits for them. Returns an error of theirs that has not been thrown here.
std::optional<Ending> end_ranks(const Ending& ending);

void send_to_rank(int rank, std::string bytes);
/// Throws `EndedElsewhere` if nothing will come.
[[nodiscard]] std::string receive_from_rank(int rank);
/// For the first rank: the next message and its sender, or nothing once all the others have ended. It sleeps as it
/// waits.
[[nodiscard]] std::optional<std::pair<int, std::string>> receive_from_any_rank();

}  // namespace lozenge
