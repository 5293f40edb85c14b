#include <fmt/format.h>
#include <fmt/ranges.h>

#include <nlohmann/json.hpp>
#include <utility>

#include "cli/analysis_options.hpp"
#include "cli/console.hpp"
#include "cli/plotter.hpp"
#include "cli/progress.hpp"
#include "cli/study_pictures.hpp"

namespace lozenge::cli {
namespace {

std::string convergence_text(const ConvergenceReport& report) {
    const Study& study = report.study;
    std::string text = fmt::format("Errors of the {} scheme at t = {}, in the L2 norm over the {}.\n",
                                   study.method.name(), study.job->time.turned(study.job->time.end),
                                   study.on_corners    ? "corners"
                                   : study.of_points() ? "points"
                                                       : "Gauss nodes");
    if (const std::vector<std::string> names = report.estimated_fields(); !names.empty()) {
        text += fmt::format("With no exact solution for {}, they are {}.\n", fmt::join(names, ", "),
                            report.found.cheapest ? "measured against a much finer solution"
                                                  : "Richardson's estimates, extrapolated for the finest mesh");
    }
    return text + "\n" + report.table().text() + (report.found.cheapest ? "\n" + report.advice() : "");
}

int run_converge(const Arguments& arguments) {
    const bool as_csv = wants_csv(arguments);
    const std::optional<double> tolerance = single_real(arguments, "--tolerance", Sign::positive);
    Job job = job_to_analyse(arguments);
    job.scheme.allow_unstable = arguments.has("--allow-unstable");
    const ConvergenceRequest request{.levels = arguments.integer("--levels", 2, most_levels),
                                     .cells = listed_counts(arguments, "--cells", most_study_cells),
                                     .stages = listed_counts(arguments, "--stages", max_stages),
                                     .fields = listed_words(arguments, "--fields"),
                                     .tolerance = tolerance,
                                     .points = listed_counts(arguments, "--points", most_study_cells)};
    Progress progress;
    std::string running;
    Context context{.threads = arguments.threads()};
    context.note = [](const std::string& note) { log_info(note); };
    context.progress = [&](double fraction, const std::string& label) {
        if (std::exchange(running, label) != label) progress = Progress();
        if (progress.is_due()) progress.show(fraction, label);
    };

    std::optional<Convergence> found = study_convergence(job, request, context);
    if (!found) return exit_failed;
    const ConvergenceReport report{std::move(*found)};
    for (const std::string& warning : report.warnings()) log_warning(warning);
    // A figure that fails must not cost the table. But under --json its error has to be the only object.
    if (as_csv) {
        print_text(report.table().csv());
        if (report.found.cheapest) log_info(report.advice());
    } else if (!arguments.has("--json")) {
        print_text(convergence_text(report));
    }
    if (const auto file = arguments.value("--plot")) draw_picture(convergence_picture(report), *file);
    if (arguments.has("--json")) print_json(report.json());
    if (!tolerance || report.found.cheapest) return exit_done;
    log_error(report.advice());
    return exit_failed;
}

const Registration converge_command(
    {.name = "converge",
     .summary = "Refine a job, and report its errors and orders",
     .operands = {{"JOB", "The job, a JSON file"}},
     .options = {{"--levels", "N", "Use N meshes, doubling from the job's (default: 3, or up to 6 with --tolerance)"},
                 {"--cells", "LIST", "Use these meshes, as in 100,200,400"},
                 {"--points", "LIST",
                  "The same for a mesh of points: the counts along x, with other axes in proportion"},
                 {"--stages", "LIST", "Use these stage counts, as in 2,4 or 1-5 (default: the job's)"},
                 {"--fields", "LIST", "Measure these fields (default: those with an exact solution, if any)"},
                 {"--tolerance", "E", "Find the cheapest mesh and stages whose errors are at most E"},
                 csv_option(),
                 {"--plot", "FILE", "Draw the errors against the step (PNG, SVG or PDF)"},
                 set_option(),
                 threads_option(),
                 allow_unstable_option()},
     .run = run_converge,
     .rank = 1});

}  // namespace
}  // namespace lozenge::cli
