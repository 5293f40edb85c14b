#include <nlohmann/json.hpp>

#include "base/counted.hpp"
#include "cli/console.hpp"
#include "cli/progress.hpp"
#include "cli/solving.hpp"
#include "run/reports/reports.hpp"

namespace lozenge::cli {
namespace {

std::string scan_text(const SolvedScan& solved) {
    const Job& job = solved.job;
    const ScanSummary& summary = solved.summary;
    std::string lines =
        summary_line(summary.signal != 0 ? "Stopped" : "Scanned",
                     fmt::format("{}: {} of {} done; ran {} in {} on {}", model_name(job), summary.done,
                                 counted(solved.points(), "point"), summary.run_now, format_duration(solved.seconds),
                                 describe_workers(solved.ranks, summary.threads)));
    if (job.stop) {
        lines += summary_line("Stop", fmt::format("{} of them stopped where {}", summary.stopped, job.stop->text));
    }
    for (const auto& [point, outcome] : summary.first_faults) {
        lines += summary_line(outcome.status == PointStatus::failed ? "Failed" : "Refused",
                              point_label(job, point) + ": " + outcome.message);
    }
    if (const std::size_t more = summary.faulty - summary.first_faults.size(); more > 0) {
        lines += summary_line("", fmt::format("and {} more", more));
    }
    for (std::size_t i = 0; i < job.outputs.size(); ++i) {
        lines += summary_line("Result", fmt::format("{} ({} for each point)", job.outputs[i].file.string(),
                                                    counted(solved.frames[i], "frame")));
    }
    return lines;
}

int scan_job(const Arguments& arguments) {
    const Context context = solving_context(arguments);
    return scan_and_report(job_to_solve(arguments), context, arguments);
}

const Registration scan_command({.name = "scan",
                                 .summary = "Solve a job at every point of its scan, into one result",
                                 .operands = {{"JOB", "The job, a JSON file with a \"scan\""}},
                                 .options = solving_options({"--threads", "N",
                                                             "Solve N points at a time (default: one for each core)"},
                                                            "Run only the points that the result lacks"),
                                 .run = scan_job,
                                 .rank = 4,
                                 .uses_mpi = true});

}  // namespace

int scan_and_report(const Job& job, const Context& context, const Arguments& arguments) {
    const std::optional<SolvedScan> solved = solve_scan(job, context);
    if (!solved) return exit_done;
    print_report(arguments, scan_json(*solved), scan_text(*solved));
    if (solved->summary.signal != 0) return exit_stopped_by(solved->summary.signal);
    if (solved->summary.faulty == 0) return exit_done;
    log_error(solved->error());
    return exit_failed;
}

}  // namespace lozenge::cli
