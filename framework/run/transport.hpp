// All that Lozenge asks of MPI. The module in mpi/ provides it, so that only runs under mpirun load the library.
#pragma once

#include <string>

namespace lozenge {

/// Messages between two ranks arrive in the order of sending. One thread at a time may call.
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

    int rank = 0;
    int size = 1;
    int ranks_on_node = 1;
    int cores = 1;  ///< This rank's share of the cores that it may use.
};

/// The module's `lozenge_start_mpi`. The caller owns the result.
using StartMpi = Transport*();

}  // namespace lozenge
