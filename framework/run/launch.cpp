#include "run/launch.hpp"

#include <omp.h>

#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <limits>
#include <map>
#include <memory>
#include <thread>

#include "base/error.hpp"
#include "base/module.hpp"
#include "base/packing.hpp"
#include "run/transport.hpp"

namespace lozenge {
namespace {

// The last byte of each message.
constexpr char data_mark = 'd';
constexpr char farewell_mark = 'f';

Launch launch_from_environment() {
    const char* const wish = std::getenv("LOZENGE_MPI");
    if (wish != nullptr && std::string_view(wish) == "off") return {};
    // Open MPI; then MPICH, Intel MPI and srun --mpi=pmi2; then srun --mpi=pmix.
    for (const auto& [rank_name, size_name] : {std::pair{"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"},
                                               {"PMI_RANK", "PMI_SIZE"},
                                               {"PMIX_RANK", "SLURM_STEP_NUM_TASKS"}}) {
        const char* const rank = std::getenv(rank_name);
        const char* const size = std::getenv(size_name);
        if (rank == nullptr || size == nullptr) continue;
        const Launch found{std::atoi(rank), std::atoi(size)};
        return found.rank >= 0 && found.rank < found.size ? found : Launch{};
    }
    return {};
}

struct Post {
    Launch launch = launch_from_environment();
    std::unique_ptr<Transport> transport;
    std::map<int, Ending> farewells;

    /// Nothing for a farewell.
    std::optional<std::string> take(int from) {
        std::string bytes = transport->receive(from);
        const char mark = bytes.back();
        bytes.pop_back();
        if (mark == data_mark) return bytes;
        farewells[from] = unpack<Ending>(bytes);
        return std::nullopt;
    }

    /// MPI's own waiting would take a core from ranks that have work.
    [[nodiscard]] int await(int from) const {
        using namespace std::chrono_literals;
        for (auto pause = 50us;; pause = std::min(pause + 10us, 2000us)) {
            if (const int sender = transport->waiting(from); sender >= 0) return sender;
            std::this_thread::sleep_for(pause);
        }
    }

    [[nodiscard]] bool is_partner(int other) const {
        return other != launch.rank && (launch.rank == 0 || other == 0 || std::abs(other - launch.rank) == 1);
    }
};

Post& post() {
    static Post instance;
    return instance;
}

}  // namespace

const Launch& launch() { return post().launch; }

void start_ranks() {
    Launch& launched = post().launch;
    if (launched.size == 1) return;
    if (!exists(module_file("mpi"))) {
        refuse(
            "This Lozenge was built without MPI, and was started as {} processes. Start it without mpirun, or install "
            "MPI and build it again.",
            launched.size);
    }
    std::unique_ptr<Transport> transport(module_function<StartMpi>("mpi", "lozenge_start_mpi", true)());
    if (transport->size != launched.size) {
        refuse("The launcher started {} processes, but MPI sees {}. Use the mpirun of the MPI that built Lozenge.",
               launched.size, transport->size);
    }
    launched = {transport->rank, transport->size, transport->ranks_on_node};
    if (std::getenv("OMP_NUM_THREADS") == nullptr) omp_set_num_threads(transport->cores);
    post().transport = std::move(transport);
}

std::optional<Ending> end_ranks(const Ending& ending) {
    Post& own = post();
    if (!own.transport) return std::nullopt;
    for (int other = 0; other < own.launch.size; ++other) {
        if (own.is_partner(other)) own.transport->send(other, pack(ending) + farewell_mark);
    }
    for (int other = 0; other < own.launch.size; ++other) {
        while (own.is_partner(other) && !own.farewells.contains(other)) own.take(own.await(other));
    }
    own.transport.reset();
    for (const auto& [rank, theirs] : own.farewells) {
        if (ending.error.empty() && !theirs.error.empty()) return theirs;
    }
    return std::nullopt;
}

void send_to_rank(int rank, std::string bytes) {
    if (bytes.size() >= std::numeric_limits<int>::max()) fail("A frame is too large for MPI. Write fewer points.");
    bytes += data_mark;
    post().transport->send(rank, std::move(bytes));
}

std::string receive_from_rank(int rank) {
    if (!post().farewells.contains(rank)) {
        if (std::optional<std::string> bytes = post().take(rank)) return std::move(*bytes);
    }
    const Ending& ending = post().farewells.at(rank);
    if (ending.error.empty()) fail("Rank {} ended too soon. Give every rank the same command.", rank);
    throw EndedElsewhere(ending);
}

std::optional<std::pair<int, std::string>> receive_from_any_rank() {
    Post& own = post();
    while (std::ssize(own.farewells) + 1 < own.launch.size) {
        const int sender = own.await(Transport::anyone);
        if (std::optional<std::string> bytes = own.take(sender)) return std::pair{sender, std::move(*bytes)};
        if (const Ending& ending = own.farewells.at(sender); !ending.error.empty()) throw EndedElsewhere(ending);
    }
    return std::nullopt;
}

}  // namespace lozenge
