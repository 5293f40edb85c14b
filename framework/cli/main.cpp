#include <omp.h>

#include <algorithm>
#include <cstdlib>
#include <new>
#include <nlohmann/json.hpp>
#include <string_view>

#include "base/error.hpp"
#include "cli/console.hpp"
#include "cli/parse.hpp"
#include "cli/signals.hpp"
#include "run/launch.hpp"

namespace lozenge::cli {
namespace {

/// Under MPI the default number of threads is this rank's share of the cores.
void limit_threads(const Launch& launch) {
    if (launch.cores > 0 && std::getenv("OMP_NUM_THREADS") == nullptr) omp_set_num_threads(launch.cores);
    if (launch.threads == MpiThreads::single) omp_set_num_threads(1);
}

int run_command_line(Processes& processes, int count, const char* const* words) {
    fill_closed_streams();
    survive_file_size_limit();
    if (processes.launch().rank > 0) silence_console();
    processes.start();
    limit_threads(processes.launch());
    std::optional<Invocation> invocation = parse_command_line(count, words);
    if (!invocation) return exit_done;
    if (invocation->arguments.has("--quiet")) make_log_quiet();
    if (processes.launch().size > 1 && !invocation->command.uses_mpi) {
        refuse("`lozenge {}` runs in one process. Start it without mpirun, or set LOZENGE_MPI=off to run {} copies.",
               invocation->command.name, processes.launch().size);
    }
    if (invocation->command.uses_mpi) refuse_unlinked_tasks();
    invocation->arguments.processes = &processes;
    return invocation->command.run(invocation->arguments);
}

Ending attempt_command_line(Processes& processes, int count, const char* const* words) {
    const auto here = [&](int status, const std::string& error) {
        return Ending{status,
                      processes.launch().rank > 0 ? fmt::format("rank {}: {}", processes.launch().rank, error) : error};
    };
    try {
        return {run_command_line(processes, count, words)};
    } catch (const EndedElsewhere& other) {
        return {other.status, other.what()};
    } catch (const Refusal& refusal) {
        return here(exit_refused, refusal.what());
    } catch (const std::bad_alloc&) {
        return here(exit_failed, "Out of memory. Use fewer cells, stages or output points.");
    } catch (const std::exception& error) {
        return here(exit_failed, error.what());
    } catch (...) {
        return here(exit_failed, "An exception of unknown type was thrown.");
    }
}

int report_error(int status, const std::string& message, bool as_json) noexcept {
    try {
        log_error(message);
        if (as_json) print_json({{"status", status == exit_refused ? "refused" : "failed"}, {"error", message}});
    } catch (...) {
        return exit_failed;  // There is nowhere left to say more.
    }
    return status;
}

}  // namespace
}  // namespace lozenge::cli

int main(int count, char** words) {
    using namespace lozenge::cli;
    // Read before parsing, so that a faulty command line is answered in JSON too.
    const bool as_json = std::find(words, words + count, std::string_view("--json")) != words + count;
    lozenge::Processes processes;
    lozenge::Ending ending = attempt_command_line(processes, count, words);
    if (!ending.error.empty()) ending.status = report_error(ending.status, ending.error, as_json);
    if (const auto late = processes.end(ending)) ending.status = report_error(late->status, late->error, false);
    // A launcher kills every rank as soon as one fails, so the first, which has the message, fails for them all.
    return processes.launch().rank == 0 ? ending.status : exit_done;
}
