// All that Lozenge asks of MPI. The module in mpi/ provides it, so that only runs under mpirun load the library.
#pragma once

#include <sched.h>

#include <span>
#include <string>

#include "schemes/strip.hpp"

namespace lozenge {

/// What MPI lets a process do with threads. Each level includes those before it.
enum class MpiThreads {
    single,      ///< The process has one thread.
    funneled,    ///< Only the main thread calls MPI.
    serialized,  ///< Any thread calls MPI, one at a time.
};

/// Messages between two ranks arrive in the order of sending. One thread at a time may call, as far as `threads`
/// allows.
class Transport {
public:
    static constexpr int anyone = -1;

    /// Waits for the messages that were sent to be taken, and shuts MPI down.
    virtual ~Transport() = default;

    /// Returns at once.
    virtual void send(int to, std::string bytes) = 0;
    /// Waits, and keeps its core busy meanwhile.
    virtual std::string receive(int from) = 0;
    /// The rank whose message is waiting, or −1. `from` may be `anyone`.
    virtual int waiting(int from) = 0;
    /// Sends `out[q]` to each other rank q that it lists, fills `in[q]` from it, and waits for all of that. Nothing
    /// ends the wait for a rank that never calls. The sizes of a slice must each fit in an int.
    virtual void trade(std::span<const Slice> out, std::span<const Slice> in) = 0;

    int rank = 0;
    int size = 1;
    int ranks_on_node = 1;
    int cores = 1;              ///< This rank's share of the cores that it may use.
    bool shares_cores = false;  ///< Another rank may use some of the same.
    MpiThreads threads = MpiThreads::single;
};

/// The module's `lozenge_start_mpi`. It takes the cores that this rank may use. The caller owns the result.
using StartMpi = Transport*(const cpu_set_t&);

}  // namespace lozenge
