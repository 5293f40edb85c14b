// This process as one of those that mpirun started, or as the only one.
//
// A rank talks only to its partners: the first rank, and those on either side. When it ends, for whatever reason, it
// sends each of them a farewell. A rank that was waiting for something else learns from that why it never came, and
// ends too. So an error anywhere reaches the first rank, which alone reports it, and nobody is left waiting.
// Slices alone go between any two ranks, and only once all are known to be ready for them.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "run/transport.hpp"

namespace lozenge {

struct Launch {
    int rank = 0;
    int size = 1;
    int ranks_on_node = 1;
    MpiThreads threads = MpiThreads::serialized;  ///< A process without MPI is free in its use of threads.
    bool threads_collide = false;  ///< OpenMP binds this rank's threads to cores where it binds another's too.
    int cores = 0;                 ///< This rank's share of them, or 0 without MPI.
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

/// MPI starts once in a process, so a program makes one of these, and passes it to the engine in a `Context`.
class Processes {
public:
    Processes();

    /// Before `start`, as far as the launcher's environment variables tell.
    [[nodiscard]] const Launch& launch() const { return launch_; }

    /// Starts MPI if there are other ranks.
    void start();
    /// Refuses if MPI grants less than `needed`. `purpose` is what needs it, as in "A scan".
    void require_threads(MpiThreads needed, const std::string& purpose) const;
    /// Takes leave of the other ranks, and waits for them. Returns an error of theirs that has not been thrown here.
    std::optional<Ending> end(const Ending& ending);

    void send(int rank, std::string bytes);
    /// Throws `EndedElsewhere` if nothing will come.
    [[nodiscard]] std::string receive(int rank);
    /// For the first rank: the next message and its sender, or nothing once all the others have ended. It sleeps as it
    /// waits.
    [[nodiscard]] std::optional<std::pair<int, std::string>> receive_from_any();
    /// As `Transport::trade`, so every rank that takes part must be sure to call it.
    void trade(std::span<const Slice> out, std::span<const Slice> in) { transport_->trade(out, in); }

private:
    /// Nothing for a farewell.
    std::optional<std::string> take(int from);
    [[nodiscard]] int await(int from) const;
    [[nodiscard]] bool is_partner(int other) const;

    Launch launch_;
    std::unique_ptr<Transport> transport_;
    std::map<int, Ending> farewells_;
};

/// Where MPI or OpenMP keeps this rank from the cores that it has.
[[nodiscard]] std::vector<std::string> thread_warnings(const Launch& launch);

/// Refuses a process that Slurm's srun started as one of several tasks with no means to reach each other. Each would
/// solve the whole job, into the same result.
void refuse_unlinked_tasks();

}  // namespace lozenge
