#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "base/counted.hpp"
#include "cli/console.hpp"
#include "cli/progress.hpp"
#include "cli/solving.hpp"
#include "problem/energy_balance.hpp"
#include "run/reports/reports.hpp"
#include "run/set_up_log.hpp"
#include "run/tolerance/shortfall.hpp"

namespace lozenge::cli {
namespace {

std::string describe_energy(const History& energy, const std::vector<std::string>& causes) {
    if (!causes.empty()) {
        return fmt::format("{:.10g} at the start, {:.10g} at the end; changed by {}", energy.first, energy.last,
                           fmt::join(causes, ", "));
    }
    const bool relative = std::abs(energy.first) > energy.largest_change;
    const double scale = relative ? std::abs(energy.first) : 1;
    return fmt::format("{:.10g}; largest error {:.1e}, drift (trend over the run) {:.1e}, both {}", energy.first,
                       energy.largest_change / scale, energy.trend() / scale, relative ? "relative" : "absolute");
}

std::string tolerance_lines(const SolvedRun& solved, const SearchOutcome& search) {
    const Accuracy& accuracy = search.accuracy;
    std::string verdict = "met in every frame";
    if (!search.finding.is_met() || !solved.recording.outcome.finished) {
        verdict = solved.falls_short() ? "NOT met" : "the run is not finished";
        if (!std::isnan(accuracy.holds_until))
            verdict += fmt::format("; it holds up to t = {:.6g}", accuracy.holds_until);
    }
    std::string lines = summary_line(
        "Tolerance", fmt::format("{:g} in {}: {}", search.goal.error, fmt::join(search.goal.fields, ", "), verdict));
    if (!std::isnan(accuracy.estimated_error)) {
        lines +=
            summary_line("Estimate", fmt::format("an error of about {:.1e} (L2 norm), from {}",
                                                 accuracy.estimated_error, counted(std::ssize(search.rungs), "trial")));
    }
    return lines + summary_line("Settings", as_set_options(solved.job.settings));
}

std::string run_text(const SolvedRun& solved) {
    const Job& job = solved.job;
    const PreparedRun& run = solved.run;
    const Recording& recording = solved.recording;
    const std::vector<History>& histories = recording.outcome.histories;
    std::string lines = summary_line(
        recording.outcome.finished ? "Solved" : "Stopped",
        fmt::format("{} to t = {} in {} on {}", model_name(job), solved.time_reached(), format_duration(solved.seconds),
                    describe_workers(solved.ranks, recording.statistics.threads)));
    if (solved.search) lines += tolerance_lines(solved, *solved.search);
    if (job.stop && recording.outcome.finished) {
        lines += summary_line("Stop", solved.stopped_at() ? fmt::format("stopped at t = {}, where {}",
                                                                        solved.time_reached(), job.stop->text)
                                                          : fmt::format("{} held at no frame", job.stop->text));
    }
    if (const std::int64_t parts = recording.statistics.substeps; parts > 1) {
        lines += summary_line("Step", fmt::format("{:.6g}, which came to be cut into {} parts for accuracy",
                                                  run.method.discretisation.step, parts));
    }
    for (std::size_t q = 0; q < histories.size() && histories[q].count > 0; ++q) {
        const Quantity& quantity = run.meter.quantities()[q];
        const History& history = histories[q];
        if (quantity.kind == Quantity::Kind::energy) {
            lines += summary_line("Energy", describe_energy(history, causes_of_energy_change(job.problem)));
        } else if (quantity.kind == Quantity::Kind::error) {
            lines +=
                summary_line("Error in " + quantity.name,
                             fmt::format("{:.3e} at the end, {:.3e} at most (L2 norm)", history.last, history.largest));
        } else {
            lines += summary_line(quantity_label(quantity),
                                  fmt::format("{:.6g} at the start, {:.6g} at the end", history.first, history.last));
        }
    }
    for (std::size_t i = 0; i < job.outputs.size(); ++i) {
        lines += summary_line(
            "Result", fmt::format("{} ({})", job.outputs[i].file.string(), counted(recording.frames[i], "frame")));
    }
    if (!recording.outcome.finished) {
        lines +=
            summary_line("Checkpoint", checkpoint_file(job.outputs.front().file).string() + "; go on with --resume");
    }
    return lines;
}

int run_job(const Arguments& arguments) try {
    const Context context = solving_context(arguments);
    Job job = job_to_solve(arguments);
    const std::optional<SolvedRun> solved = solve_job(job, context);
    if (!solved) return exit_done;
    print_report(arguments, run_json(*solved), run_text(*solved));
    if (!solved->recording.outcome.finished) return exit_stopped_by(solved->recording.signal);
    if (!solved->falls_short()) return exit_done;
    log_error(describe_shortfall(job, solved->search.value()));
    return exit_failed;
} catch (const SearchStopped& stopped) {
    print_report(arguments, stopped_search_json(),
                 summary_line("Stopped", "in the search for the mesh; go on with --resume"));
    return exit_stopped_by(stopped.signal);
}

const Registration run_command({.name = "run",
                                .summary = "Solve a job and write its result",
                                .operands = {{"JOB", "The job, a JSON file"}},
                                .options = solving_options(threads_option(),
                                                           "Go on from the checkpoint, if there is one"),
                                .run = run_job,
                                .rank = 0,
                                .uses_mpi = true});

}  // namespace
}  // namespace lozenge::cli
