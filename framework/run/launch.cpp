#include "run/launch.hpp"

#include <omp.h>
#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <limits>
#include <map>
#include <memory>
#include <thread>
#include <vector>

#include "base/error.hpp"
#include "base/module.hpp"
#include "base/packing.hpp"

namespace lozenge {
namespace {

// The last byte of each message.
constexpr char data_mark = 'd';
constexpr char farewell_mark = 'f';

bool is_mpi_turned_off() {
    const char* const wish = std::getenv("LOZENGE_MPI");
    return wish != nullptr && std::string_view(wish) == "off";
}

std::optional<int> number_in_environment(const char* name) {
    const char* const text = std::getenv(name);
    return text != nullptr ? std::optional(std::atoi(text)) : std::nullopt;
}

/// Nothing unless the environment shows a launcher through which MPI can start.
std::optional<Launch> launch_from_environment() {
    if (is_mpi_turned_off()) return std::nullopt;
    // Open MPI; then MPICH, Intel MPI and srun --mpi=pmi2; then srun --mpi=pmix.
    for (const auto& [rank_name, size_name] : {std::pair{"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"},
                                               {"PMI_RANK", "PMI_SIZE"},
                                               {"PMIX_RANK", "SLURM_STEP_NUM_TASKS"}}) {
        const std::optional<int> rank = number_in_environment(rank_name);
        const std::optional<int> size = number_in_environment(size_name);
        if (rank && size) return *rank >= 0 && *rank < *size ? Launch{*rank, *size} : Launch{};
    }
    return std::nullopt;
}

/// The cores that this process was given. Under OMP_PROC_BIND or OMP_PLACES, OpenMP binds the main thread to the first
/// of its places before `main` begins, and only its list of places still has them all.
cpu_set_t cores_of_process() {
    cpu_set_t cores{};
    sched_getaffinity(0, sizeof cores, &cores);
    for (int place = 0; place < omp_get_num_places(); ++place) {
        std::vector<int> members(omp_get_place_num_procs(place));
        omp_get_place_proc_ids(place, members.data());
        for (const int core : members) CPU_SET(core, &cores);
    }
    return cores;
}

}  // namespace

Processes::Processes() : launch_(launch_from_environment().value_or(Launch{})) {}

std::optional<std::string> Processes::take(int from) {
    std::string bytes = transport_->receive(from);
    const char mark = bytes.back();
    bytes.pop_back();
    if (mark == data_mark) return bytes;
    farewells_[from] = unpack<Ending>(bytes);
    return std::nullopt;
}

/// MPI's own waiting would take a core from ranks that have work.
int Processes::await(int from) const {
    using namespace std::chrono_literals;
    for (auto pause = 50us;; pause = std::min(pause + 10us, 2000us)) {
        if (const int sender = transport_->waiting(from); sender >= 0) return sender;
        std::this_thread::sleep_for(pause);
    }
}

bool Processes::is_partner(int other) const {
    return other != launch_.rank && (launch_.rank == 0 || other == 0 || std::abs(other - launch_.rank) == 1);
}

void Processes::start() {
    if (launch_.size == 1) return;
    if (!exists(module_file("mpi"))) {
        refuse(
            "This Lozenge was built without MPI, and was started as {} processes. Start it without mpirun, or install "
            "MPI and build it again.",
            launch_.size);
    }
    std::unique_ptr<Transport> transport(
        module_function<StartMpi>("mpi", "lozenge_start_mpi", true)(cores_of_process()));
    if (transport->size != launch_.size) {
        refuse("The launcher started {} processes, but MPI sees {}. Use the mpirun of the MPI that built Lozenge.",
               launch_.size, transport->size);
    }
    launch_ = {transport->rank,
               transport->size,
               transport->ranks_on_node,
               transport->threads,
               transport->shares_cores && omp_get_proc_bind() != omp_proc_bind_false,
               transport->cores};
    transport_ = std::move(transport);
}

// A batch script has SLURM_NTASKS and SLURM_PROCID too, but only a task of srun has SLURM_STEP_NUM_TASKS. Where that
// task is a script or a shell, it may well give each Lozenge a job of its own, so only the claim on the result judges.
void refuse_unlinked_tasks() {
    const int tasks = number_in_environment("SLURM_STEP_NUM_TASKS").value_or(1);
    const bool is_the_task = number_in_environment("SLURM_TASK_PID").value_or(getpid()) == getpid();
    if (tasks <= 1 || !is_the_task || is_mpi_turned_off() || launch_from_environment()) return;
    refuse(
        "srun started {} tasks without MPI, so each would solve the whole job into the same result. Give srun "
        "--mpi=pmix or --mpi=pmi2 to share the work, or -n 1. If each task has a result of its own, set "
        "LOZENGE_MPI=off.",
        tasks);
}

std::vector<std::string> thread_warnings(const Launch& launch) {
    std::vector<std::string> warnings;
    if (launch.threads == MpiThreads::single) {
        warnings.emplace_back("This MPI allows no threads, so each rank has one. Start a rank for each core.");
    }
    if (launch.threads_collide) {
        warnings.emplace_back(
            "The ranks share their cores, so OpenMP binds the threads of several to the same ones. Unset "
            "OMP_PROC_BIND and OMP_PLACES, or have the launcher bind each rank to cores of its own.");
    }
    return warnings;
}

void Processes::require_threads(MpiThreads needed, const std::string& purpose) const {
    if (launch_.threads >= needed) return;
    const auto name = [](MpiThreads level) {
        return level == MpiThreads::single ? "SINGLE" : level == MpiThreads::funneled ? "FUNNELED" : "SERIALIZED";
    };
    refuse(
        "{} needs MPI_THREAD_{}, and this MPI grants only MPI_THREAD_{}. Use an MPI that was built with threads, or "
        "start Lozenge as one process.",
        purpose, name(needed), name(launch_.threads));
}

std::optional<Ending> Processes::end(const Ending& ending) {
    if (!transport_) return std::nullopt;
    for (int other = 0; other < launch_.size; ++other) {
        if (is_partner(other)) transport_->send(other, pack(ending) + farewell_mark);
    }
    for (int other = 0; other < launch_.size; ++other) {
        while (is_partner(other) && !farewells_.contains(other)) take(await(other));
    }
    transport_.reset();
    for (const auto& [rank, theirs] : farewells_) {
        if (ending.error.empty() && !theirs.error.empty()) return theirs;
    }
    return std::nullopt;
}

void Processes::send(int rank, std::string bytes) {
    if (bytes.size() >= std::numeric_limits<int>::max()) fail("A frame is too large for MPI. Write fewer points.");
    bytes += data_mark;
    transport_->send(rank, std::move(bytes));
}

std::string Processes::receive(int rank) {
    if (!farewells_.contains(rank)) {
        if (std::optional<std::string> bytes = take(rank)) return std::move(*bytes);
    }
    const Ending& ending = farewells_.at(rank);
    if (ending.error.empty()) fail("Rank {} ended too soon. Give every rank the same command.", rank);
    throw EndedElsewhere(ending);
}

std::optional<std::pair<int, std::string>> Processes::receive_from_any() {
    while (std::ssize(farewells_) + 1 < launch_.size) {
        const int sender = await(Transport::anyone);
        if (std::optional<std::string> bytes = take(sender)) return std::pair{sender, std::move(*bytes)};
        if (const Ending& ending = farewells_.at(sender); !ending.error.empty()) throw EndedElsewhere(ending);
    }
    return std::nullopt;
}

}  // namespace lozenge
