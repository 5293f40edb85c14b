#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "base/counted.hpp"
#include "cli/console.hpp"
#include "cli/progress.hpp"
#include "cli/solving.hpp"
#include "run/reports/reports.hpp"

namespace lozenge::cli {
namespace {

std::string measured_line(const SolvedRelaxation& solved, const Quantity& quantity, double value) {
    const Relaxation& found = solved.state.found;
    if (quantity.kind == Quantity::Kind::energy) {
        const std::string at_walls =
            fmt::format("{:.12g} more, in forces and springs; the sum, {:.12g}, is what is least", found.wall_energy,
                        value + found.wall_energy);
        return summary_line("Energy",
                            fmt::format("{:.12g}; the initial data had {:.6g}", value, found.initial_energy)) +
               (found.wall_energy != 0 ? summary_line("At the walls", at_walls) : "");
    }
    if (quantity.kind == Quantity::Kind::error)
        return summary_line("Error in " + quantity.name, fmt::format("{:.3e} (L2 norm)", value));
    std::string text = fmt::format("{:.12g}", value);
    const std::vector<RelaxSettings::Held>& held = solved.job.relax.held;
    for (std::size_t j = 0; j < held.size(); ++j) {
        if (held[j].name == quantity.name)
            text += fmt::format(", held by the multiplier {:.12g}", found.multipliers[j]);
    }
    return summary_line(quantity_label(quantity), text);
}

std::string relax_text(const SolvedRelaxation& solved) {
    const RelaxedState& state = solved.state;
    const Relaxation& found = state.found;
    std::string lines =
        summary_line(state.is_finished() ? "Relaxed" : "Stopped",
                     fmt::format("{}: {} in {} on {}", model_name(solved.job), counted(found.iterations, "iteration"),
                                 format_duration(solved.seconds), describe_workers(1, found.threads)));
    lines += summary_line("Residual", fmt::format("{:.1e}", found.residual));
    if (!state.is_finished()) return lines + summary_line("Result", "none, since the state had not come to rest");
    const std::vector<Quantity> quantities = measured_quantities(solved.job.problem);
    for (std::size_t q = 0; q < quantities.size(); ++q)
        lines += measured_line(solved, quantities[q], state.measurements[q]);
    for (const OutputSettings& output : solved.job.outputs)
        lines += summary_line("Result", output.file.string() + " (1 frame)");
    return lines;
}

int relax_job(const Arguments& arguments) {
    const Context context = solving_context(arguments);
    const Job job = job_to_solve(arguments, true);
    if (!job.scan.empty()) return scan_and_report(job, context, arguments);
    const SolvedRelaxation solved = solve_relaxation(job, context);
    print_report(arguments, relax_json(solved), relax_text(solved));
    return solved.state.is_finished() ? exit_done : exit_stopped_by(solved.signal);
}

std::vector<Option> relax_options() {
    std::vector<Option> options = solving_options(threads_option(), "Relax only the points that a scan's result lacks");
    std::erase_if(options, [](const Option& option) { return option.name == "--allow-unstable"; });
    options.front().help = "Write the state to FILE";
    return options;
}

const Registration relax_command({.name = "relax",
                                  .summary = "Find the state of least energy near a job's initial data",
                                  .operands = {{"JOB", "The job, a JSON file"}},
                                  .options = relax_options(),
                                  .run = relax_job,
                                  .rank = 4,
                                  .uses_mpi = true});

}  // namespace
}  // namespace lozenge::cli
