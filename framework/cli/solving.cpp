#include "cli/solving.hpp"

#include "base/error.hpp"
#include "run/launch.hpp"

namespace lozenge::cli {

std::vector<Option> solving_options(const Option& threads, const std::string& resume_help) {
    return {{"--output", "FILE", "Write the job's first output to FILE", "-o"},
            set_option(),
            threads,
            {"--resume", "", resume_help},
            {"--force", "", "Replace results that exist"},
            {"--allow-unstable", "", "Run even if the step or the scheme is unstable"}};
}

Job job_to_solve(const Arguments& arguments) {
    Job job = load_job(arguments.operand("JOB"), arguments.values("--set"), arguments.values("--plugin-path"));
    if (const auto file = arguments.nonempty_value("--output")) job.outputs.front().file = *file;
    job.scheme.allow_unstable = arguments.has("--allow-unstable");
    return job;
}

Existing existing_results(const Arguments& arguments) {
    if (!arguments.has("--resume")) return arguments.has("--force") ? Existing::replace : Existing::refuse;
    if (arguments.has("--force")) refuse("--resume keeps a result, and --force replaces it. Give one or the other.");
    return Existing::resume;
}

std::vector<std::string> thread_warnings() {
    std::vector<std::string> warnings;
    if (launch().threads == MpiThreads::single) {
        warnings.emplace_back("This MPI allows no threads, so each rank has one. Start a rank for each core.");
    }
    if (launch().threads_collide) {
        warnings.emplace_back(
            "The ranks share their cores, so OpenMP binds the threads of several to the same ones. Unset "
            "OMP_PROC_BIND and OMP_PLACES, or have the launcher bind each rank to cores of its own.");
    }
    return warnings;
}

std::string counted(std::int64_t count, const std::string& noun) {
    return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string describe_workers(int ranks, int threads) {
    return (ranks > 1 ? counted(ranks, "rank") + " of " : "") + counted(threads, "thread");
}

std::string summary_line(const std::string& label, const std::string& text) {
    return fmt::format("{:<12} {}\n", label, text);
}

}  // namespace lozenge::cli
