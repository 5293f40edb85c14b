#include "run/converge.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <lozenge/spelling.hpp>
#include <nlohmann/json.hpp>
#include <numeric>
#include <set>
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

/// Those of --fields, in the model's order.
std::vector<int> named_fields(const Arguments& arguments, const Structure& structure) {
    std::vector<std::string> known(count_with_derived(structure));
    for (int field = 0; field < std::ssize(known); ++field) known[field] = field_name(structure, field);
    std::set<int> fields;
    for (const std::string& name : listed_words(arguments, "--fields")) {
        const auto found = std::find(known.begin(), known.end(), name);
        if (found == known.end()) refuse("--fields: the model has no field \"{}\". {}", name, suggest(name, known));
        fields.insert(static_cast<int>(found - known.begin()));
    }
    return {fields.begin(), fields.end()};
}

/// Those with an exact solution; or else those that the PDE does not fix, as it fixes w = u_x; or else all.
std::vector<int> default_fields(const Problem& problem) {
    const Structure& structure = problem.model->structure();
    const auto those_below = [](int count, const auto& is_wanted) {
        std::vector<int> fields;
        for (int field = 0; field < count; ++field) {
            if (is_wanted(field)) fields.push_back(field);
        }
        return fields;
    };
    std::vector<int> fields = those_below(count_with_derived(structure),
                                          [&](int field) { return exact_solution(problem, field) != nullptr; });
    if (fields.empty()) fields = those_below(structure.size(), [&](int field) { return structure.evolves(field); });
    if (fields.empty()) fields = those_below(structure.size(), [](int /*field*/) { return true; });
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
    if (cells.size() < 2 && !study.has_every_exact()) {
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
    std::vector<int> stages(study.method.scheme->traits().most_useful_stages);
    std::iota(stages.begin(), stages.end(), 1);
    const int levels = arguments.integer("--levels", 2, most_levels).value_or(6);
    return find_cheapest(study, stage_counts(arguments, *study.job, stages), tolerance,
                         study.job->problem.mesh.cells << (levels - 1));
}

/// A study with no error to show ends as its first failed trial did.
void rethrow_if_nothing_measured(const std::vector<TrialResult>& results) {
    const auto is_measured = [](const TrialResult& trial) { return std::isfinite(worst_error(trial)); };
    if (std::any_of(results.begin(), results.end(), is_measured)) return;
    for (const TrialResult& trial : results) {
        if (trial.cause) std::rethrow_exception(trial.cause);
    }
}

int run_converge(const Arguments& arguments) {
    const bool as_csv = wants_csv(arguments);
    const std::optional<double> tolerance = single_real(arguments, "--tolerance", Sign::positive);
    Job job = job_to_analyse(arguments);
    job.scheme.allow_unstable = arguments.has("--allow-unstable");
    Study study{.job = &job,
                .method = assess_method(job, arguments.threads()),
                .on_corners = !tolerance && job.outputs.front().points.kind == OutputPoints::Kind::corners};
    study.fields = arguments.has("--fields") ? named_fields(arguments, job.problem.model->structure())
                                             : default_fields(job.problem);
    Progress progress;
    std::string running;
    study.on_progress = [&](const TrialResult& trial, double fraction) {
        const std::string label = fmt::format("cells {}, stages {}", trial.cells, trial.stages);
        if (std::exchange(running, label) != label) progress = Progress();
        if (progress.is_due()) progress.show(fraction, label);
    };

    const ConvergenceReport report{
        study, tolerance, tolerance ? search_for(*tolerance, arguments, study) : Search{refine_each(arguments, study)}};
    rethrow_if_nothing_measured(report.found.results);
    for (const std::string& warning : report.warnings()) log_warning(warning);
    // A figure that fails must not cost the table. But under --json its error has to be the only object.
    if (as_csv) {
        print_text(report.table().csv());
        if (report.found.cheapest) log_info(report.advice());
    } else if (!arguments.has("--json")) {
        print_text(report.text());
    }
    if (const auto file = arguments.value("--plot")) plot::save(report.figure(), *file);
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
