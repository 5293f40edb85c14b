#include "run/converge.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <lozenge/spelling.hpp>
#include <nlohmann/json.hpp>
#include <numeric>
#include <utility>

#include "analysis/fields.hpp"
#include "base/error.hpp"
#include "cli/analysis_options.hpp"
#include "cli/converge_report.hpp"
#include "cli/progress.hpp"
#include "output/figure_file.hpp"

namespace lozenge::cli {
namespace {

constexpr int most_levels = 20;

/// Those of --fields; or those with an exact solution; or all that the PDE does not fix, as it fixes w = u_x.
std::vector<int> fields_to_study(const Arguments& arguments, const Study& study) {
    const Structure& structure = study.job->problem.model->structure();
    const std::vector<std::string> named = listed_words(arguments, "--fields");
    for (const std::string& name : named) {
        if (std::count(structure.fields.begin(), structure.fields.end(), name) > 0) continue;
        refuse("--fields: the model has no field \"{}\". {}", name, suggest(name, structure.fields));
    }
    const std::vector<std::function<bool(int)>> choices{
        [&](int field) { return std::count(named.begin(), named.end(), structure.fields[field]) > 0; },
        [&](int field) { return study.has_exact(field); },
        [&](int field) { return !is_fixed_by_pde(structure, field); }, [](int /*field*/) { return true; }};
    std::vector<int> fields;
    for (auto is_wanted = choices.begin(); fields.empty(); ++is_wanted) {
        for (int field = 0; field < structure.size(); ++field) {
            if ((*is_wanted)(field)) fields.push_back(field);
        }
    }
    return fields;
}

std::vector<std::int64_t> meshes_to_study(const Arguments& arguments, const Study& study) {
    constexpr int most_cells = 1'000'000'000;
    const std::vector<int> given = listed_counts(arguments, "--cells", most_cells);
    std::vector<std::int64_t> cells(given.begin(), given.end());
    if (cells.empty()) {
        cells = {study.job->problem.mesh.cells};
        for (int level = arguments.integer("--levels", 2, most_levels).value_or(3); level > 1; --level) {
            cells.push_back(study.cells_near(2 * static_cast<double>(cells.back())));
        }
    } else if (arguments.has("--levels")) {
        refuse("--levels: --cells sets the meshes too. Keep one of the two.");
    }
    const auto has_exact = [&](int field) { return study.has_exact(field); };
    if (cells.size() < 2 && !std::all_of(study.fields.begin(), study.fields.end(), has_exact)) {
        refuse("--cells: with no exact solution an error takes two meshes, and an order three. Give more counts.");
    }
    return cells;
}

std::vector<TrialResult> refine_each(const Arguments& arguments, const Study& study) {
    const std::vector<std::int64_t> meshes = meshes_to_study(arguments, study);
    std::vector<TrialResult> results;
    for (const int stages : stage_counts(arguments, *study.job, {study.method.discretisation.stages})) {
        Refinement refinement(study, stages);
        for (const std::int64_t cells : meshes) refinement.add(cells);
        results.insert(results.end(), refinement.results().begin(), refinement.results().end());
    }
    return results;
}

Search search_for(double tolerance, const Arguments& arguments, const Study& study) {
    if (arguments.has("--cells")) refuse("--cells: --tolerance chooses the cells. Keep one of the two.");
    constexpr int most_box_stages = 5;
    const Method method = study.method.kind;
    std::vector<int> stages(method == Method::diamond ? max_stages : method == Method::box ? most_box_stages : 1);
    std::iota(stages.begin(), stages.end(), 1);
    const int levels = arguments.integer("--levels", 2, most_levels).value_or(6);
    return find_cheapest(study, stage_counts(arguments, *study.job, stages), tolerance,
                         study.job->problem.mesh.cells << (levels - 1));
}

int run_converge(const Arguments& arguments) {
    const bool as_csv = wants_csv(arguments);
    const std::optional<double> tolerance = single_real(arguments, "--tolerance", Sign::positive);
    Job job = job_to_analyse(arguments);
    job.scheme.allow_unstable = arguments.has("--allow-unstable");
    Study study{.job = &job,
                .method = assess_method(job, arguments.threads()),
                .on_corners = !tolerance && job.outputs.front().points.kind == OutputPoints::Kind::corners};
    study.fields = fields_to_study(arguments, study);
    Progress progress;
    std::string running;
    study.on_progress = [&](const TrialResult& trial, double fraction) {
        const std::string label = fmt::format("cells {}, stages {}", trial.cells, trial.stages);
        if (std::exchange(running, label) != label) progress = Progress();
        if (progress.is_due()) progress.show(fraction, label);
    };

    const ConvergenceReport report{
        study, tolerance, tolerance ? search_for(*tolerance, arguments, study) : Search{refine_each(arguments, study)}};
    const std::vector<TrialResult>& results = report.found.results;
    const auto failed =
        std::find_if(results.begin(), results.end(), [](const auto& trial) { return trial.cause != nullptr; });
    const auto is_measured = [](const TrialResult& trial) { return std::isfinite(worst_error(trial)); };
    if (failed != results.end() && std::none_of(results.begin(), results.end(), is_measured)) {
        std::rethrow_exception(failed->cause);
    }
    for (const std::string& warning : report.warnings()) log_warning(warning);
    as_csv ? print_text(report.table().csv()) : print_report(arguments, report.json(), report.text());
    if (as_csv && report.found.cheapest) log_info(report.advice());
    if (const auto file = arguments.value("--plot")) plot::save(report.figure(), *file);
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
                 {"--stages", "LIST", "Use these stage counts, as in 2,4 or 1-5 (default: the job's)"},
                 {"--fields", "LIST", "Measure these fields (default: those with an exact solution, if any)"},
                 {"--tolerance", "E", "Find the cheapest cells and stages whose errors are at most E"},
                 csv_option(),
                 {"--plot", "FILE", "Draw the errors against the step (PNG, SVG or PDF)"},
                 set_option(),
                 threads_option(),
                 {"--allow-unstable", "", "Run even if the step or the scheme is unstable"}},
     .run = run_converge,
     .rank = 1});

}  // namespace
}  // namespace lozenge::cli
