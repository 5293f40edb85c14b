#include "run/reports/converge_report.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/counted.hpp"
#include "run/reports/reports.hpp"
#include "run/set_up_log.hpp"
#include "schemes/list.hpp"

namespace lozenge {
namespace {

std::vector<std::string> settings_on_points(const Study& study, const TrialResult& trial) {
    const std::vector<std::int64_t> counts = study.counts_with(trial.cells);
    double spacing = HUGE_VAL;  // A Courant number is that of the finest axis.
    for (int axis = 0; axis < std::ssize(counts); ++axis)
        spacing = std::min(spacing, study.job->problem.mesh_along(axis).with_cells(counts[axis]).dx());
    return {"mesh.points=" + counts_json(counts).dump(), fmt::format("scheme.stages={}", trial.stages),
            "scheme.stepper=" + trial.stepper,
            study.job->time.courant ? fmt::format("time.courant={}", trial.step / spacing)
                                    : fmt::format("time.step={}", trial.step)};
}

/// The arguments of --set that turn the job into the trial.
std::vector<std::string> settings_of(const Study& study, const TrialResult& trial) {
    if (study.of_points()) return settings_on_points(study, trial);
    const Mesh& mesh = study.job->problem.mesh;
    std::vector<std::string> settings{
        mesh.unequal ? fmt::format("mesh.faces=[{}]", fmt::join(mesh.with_cells(trial.cells).faces(), ","))
                     : fmt::format("mesh.cells={}", trial.cells),
        fmt::format("scheme.stages={}", trial.stages)};
    // On another mesh "auto" might take its first choice after all.
    if ((study.job->scheme.method == nullptr || study.job->tolerance) &&
        study.method.scheme != automatic_schemes().front())
        settings.push_back(fmt::format("scheme.method={}", study.method.name()));
    if (study.sets_step()) settings.push_back(fmt::format("time.step={}", trial.step));
    return settings;
}

}  // namespace

const std::string& ConvergenceReport::studied_name(std::size_t k) const { return study.fields[k].name; }

std::vector<std::string> ConvergenceReport::estimated_fields() const {
    std::vector<std::string> names;
    for (std::size_t k = 0; k < study.fields.size(); ++k) {
        if (!study.has_exact(study.fields[k])) names.push_back(studied_name(k));
    }
    return names;
}

DataTable ConvergenceReport::table() const {
    DataTable table{{{"stages", "stages"}}};
    if (study.of_points()) table.columns.push_back({"stepper", "stepper"});
    const int dimensions = study.job->problem.dimensions();
    for (int axis = 0; axis < dimensions; ++axis) {
        const std::string key = dimensions == 1 ? study.mesh_key() : fmt::format("points_{}", axis_names[axis]);
        table.columns.push_back({key, key, "{:.0f}"});
    }
    table.columns.push_back({"step", "step", "{:.4g}"});
    for (std::size_t k = 0; k < study.fields.size(); ++k) {
        table.columns.push_back({"error_" + studied_name(k), "error in " + studied_name(k), "{:.3e}"});
        table.columns.push_back({"order_" + studied_name(k), tolerance ? "" : "order", "{:.2f}"});
    }
    table.columns.push_back({"seconds", "seconds", "{:.3f}"});
    for (const TrialResult& trial : found.results) {
        std::vector<DataTable::Cell> row{static_cast<double>(trial.stages)};
        if (study.of_points()) row.emplace_back(trial.stepper);
        for (const std::int64_t count : study.counts_with(trial.cells)) row.emplace_back(static_cast<double>(count));
        row.emplace_back(trial.step);
        for (const ErrorAndOrder& field : trial.errors) row.insert(row.end(), {field.error, field.order});
        row.emplace_back(trial.seconds);
        table.rows.push_back(row);
    }
    return table;
}

std::string ConvergenceReport::advice() const {
    if (const std::optional<TrialResult>& best = found.cheapest) {
        return fmt::format("The cheapest found to meet {:g} has {} {} and {}, with an error of {:.2e}:\n  {}",
                           tolerance.value_or(0), study.counts_text(best->cells), study.mesh_key(),
                           counted(best->stages, "stage"), worst_error(*best),
                           as_set_options(settings_of(study, *best)));
    }
    double least = HUGE_VAL;
    for (const TrialResult& trial : found.results) least = std::min(least, worst_error(trial));
    return Message::of(
               "--tolerance: no mesh that was tried is sure to meet {:g}; the least error was {:.2e}. If the errors "
               "are still falling, raise --levels. If not, they have met a floor, such as round-off or the tail of a "
               "wave at the ends of the domain.",
               tolerance.value_or(0), least)
        .text(wording);
}

std::vector<std::string> ConvergenceReport::warnings() const {
    std::vector<std::string> all = study.job->warnings;
    // What is said of the finest mesh, such as that the data are not periodic, is not cured by refining.
    const TrialResult& chosen = found.cheapest ? *found.cheapest : found.results.back();
    all.insert(all.end(), chosen.warnings.begin(), chosen.warnings.end());
    for (const TrialResult& trial : found.results) {
        if (trial.failure.empty() || found.cheapest) continue;
        all.push_back(fmt::format("No result with {} {} and {} stages: {}", study.counts_text(trial.cells),
                                  study.mesh_key(), trial.stages, trial.failure.text(wording)));
    }
    for (std::size_t k = 0; !tolerance && k < study.fields.size(); ++k) {
        const auto observed = std::find_if(found.results.rbegin(), found.results.rend(), [&](const TrialResult& trial) {
            return !std::isnan(trial.errors[k].order);
        });
        if (study.has_exact(study.fields[k]) || observed == found.results.rend() || observed->errors[k].order > 0.5)
            continue;
        all.push_back(
            fmt::format("The solutions for {} are not converging, so its errors are rough guesses. Unless they are "
                        "near round-off, use more {}.",
                        studied_name(k), study.mesh_key()));
    }
    return all;
}

Json ConvergenceReport::json() const {
    Json object{{"status", tolerance && !found.cheapest ? "failed" : "done"},
                {"method", study.method.name()},
                {"time", study.job->time.turned(study.job->time.end)},
                {"points", study.on_corners ? "corners" : "nodes"},
                {"estimated", estimated_fields()},
                {"rows", table().json()},
                {"warnings", warnings()}};
    for (std::size_t row = 0; row < found.results.size(); ++row) {
        if (!found.results[row].failure.empty())
            object["rows"][row]["failure"] = found.results[row].failure.text(wording);
    }
    if (!tolerance) return object;
    object["tolerance"] = *tolerance;
    object["cheapest"] = nullptr;
    if (const std::optional<TrialResult>& best = found.cheapest) {
        object["cheapest"] = {{study.mesh_key(), counts_json(study.counts_with(best->cells))},
                              {"stages", best->stages},
                              {"step", best->step},
                              {"error", worst_error(*best)},
                              {"set", settings_of(study, *best)}};
    } else {
        object["error"] = advice();
    }
    return object;
}

}  // namespace lozenge
