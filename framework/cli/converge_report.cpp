#include "cli/converge_report.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "schemes/list.hpp"

namespace lozenge::cli {
namespace {

const std::string& studied_name(const Study& study, std::size_t k) {
    return field_name(study.job->problem.model->structure(), study.fields[k]);
}

std::vector<std::string> estimated_fields(const Study& study) {
    std::vector<std::string> names;
    for (std::size_t k = 0; k < study.fields.size(); ++k) {
        if (!study.has_exact(study.fields[k])) names.push_back(studied_name(study, k));
    }
    return names;
}

/// The arguments of --set that turn the job into the trial.
std::vector<std::string> settings_of(const Study& study, const TrialResult& trial) {
    const Mesh& mesh = study.job->problem.mesh;
    std::vector<std::string> settings{
        mesh.unequal ? fmt::format("mesh.faces=[{}]", fmt::join(mesh.with_cells(trial.cells).faces(), ","))
                     : fmt::format("mesh.cells={}", trial.cells),
        fmt::format("scheme.stages={}", trial.stages)};
    // On another mesh "auto" might take its first choice after all.
    if (study.job->scheme.method == nullptr && study.method.scheme != automatic_schemes().front())
        settings.push_back(fmt::format("scheme.method={}", study.method.name()));
    if (study.sets_step()) settings.push_back(fmt::format("time.step={}", trial.step));
    return settings;
}

plot::Curve error_curve(const ConvergenceReport& report, int stages, std::size_t k) {
    plot::Curve curve{.colour = plot::palette(stages - 1), .marker = static_cast<plot::Marker>(1 + (stages - 1) % 5)};
    for (const TrialResult& trial : report.found.results) {
        if (trial.stages != stages) continue;
        curve.x.push_back(trial.step);
        curve.y.push_back(trial.errors[k].error);
    }
    const SchemeTraits& traits = report.study.method.scheme->traits();
    curve.name = traits.most_stages == 1 ? std::string(traits.title) : plot::tex(fmt::format("$r = {}$", stages));
    return curve;
}

/// A dotted line of the order that the scheme should have, just below the middle of the curve.
void add_order_guide(const plot::Curve& curve, int order, plot::Panel& panel) {
    const std::size_t first = (curve.x.size() - 1) / 2;
    if (first + 1 == curve.x.size() || !(curve.y[first] > 0) || !(curve.x[first + 1] > 0)) return;
    const double high = 0.45 * curve.y[first];
    const double low = high * std::pow(curve.x[first + 1] / curve.x[first], order);
    panel.curves.push_back({.x = {curve.x[first], curve.x[first + 1]},
                            .y = {high, low},
                            .colour = curve.colour,
                            .line = plot::Line::dotted});
    panel.notes.push_back({std::sqrt(curve.x[first] * curve.x[first + 1]), std::sqrt(high * low),
                           plot::tex(fmt::format(" $Δt^{}$", order)), 0, 1, curve.colour.value_or(plot::black)});
}

}  // namespace

DataTable ConvergenceReport::table() const {
    DataTable table{{{"stages", "stages"}, {"cells", "cells", "{:.0f}"}, {"step", "step", "{:.4g}"}}};
    for (std::size_t k = 0; k < study.fields.size(); ++k) {
        table.columns.push_back({"error_" + studied_name(study, k), "error in " + studied_name(study, k), "{:.3e}"});
        table.columns.push_back({"order_" + studied_name(study, k), tolerance ? "" : "order", "{:.2f}"});
    }
    table.columns.push_back({"seconds", "seconds", "{:.3f}"});
    for (const TrialResult& trial : found.results) {
        std::vector<DataTable::Cell> row{static_cast<double>(trial.stages), static_cast<double>(trial.cells),
                                         trial.step};
        for (const ErrorAndOrder& field : trial.errors) row.insert(row.end(), {field.error, field.order});
        row.emplace_back(trial.seconds);
        table.rows.push_back(row);
    }
    return table;
}

std::string ConvergenceReport::advice() const {
    if (const std::optional<TrialResult>& best = found.cheapest) {
        return fmt::format(
            "The cheapest found to meet {:g} has {} cells and {} stage{}, with an error of {:.2e}:\n  --set {}",
            tolerance.value_or(0), best->cells, best->stages, best->stages == 1 ? "" : "s", worst_error(*best),
            fmt::join(settings_of(study, *best), " --set "));
    }
    double least = HUGE_VAL;
    for (const TrialResult& trial : found.results) least = std::min(least, worst_error(trial));
    return fmt::format(
        "--tolerance: no mesh that was tried is sure to meet {:g}; the least error was {:.2e}. If the errors are still "
        "falling, raise --levels. If not, they have met a floor, such as round-off or the tail of a wave at the ends "
        "of the domain.",
        tolerance.value_or(0), least);
}

std::vector<std::string> ConvergenceReport::warnings() const {
    std::vector<std::string> all = study.job->warnings;
    // What is said of the finest mesh, such as that the data are not periodic, is not cured by refining.
    const TrialResult& chosen = found.cheapest ? *found.cheapest : found.results.back();
    all.insert(all.end(), chosen.warnings.begin(), chosen.warnings.end());
    for (const TrialResult& trial : found.results) {
        if (trial.failure.empty() || found.cheapest) continue;
        all.push_back(
            fmt::format("No result with {} cells and {} stages: {}", trial.cells, trial.stages, trial.failure));
    }
    for (std::size_t k = 0; !tolerance && k < study.fields.size(); ++k) {
        const auto observed = std::find_if(found.results.rbegin(), found.results.rend(), [&](const TrialResult& trial) {
            return !std::isnan(trial.errors[k].order);
        });
        if (study.has_exact(study.fields[k]) || observed == found.results.rend() || observed->errors[k].order > 0.5)
            continue;
        all.push_back(
            fmt::format("The solutions for {} are not converging, so its errors are rough guesses. Unless they are "
                        "near round-off, use more cells.",
                        studied_name(study, k)));
    }
    return all;
}

std::string ConvergenceReport::text() const {
    std::string text =
        fmt::format("Errors of the {} scheme at t = {}, in the L2 norm over the {}.\n", study.method.name(),
                    study.job->time.end, study.on_corners ? "corners" : "Gauss nodes");
    if (const std::vector<std::string> names = estimated_fields(study); !names.empty()) {
        text += fmt::format("With no exact solution for {}, they are {}.\n", fmt::join(names, ", "),
                            found.cheapest ? "measured against a much finer solution"
                                           : "Richardson's estimates, extrapolated for the finest mesh");
    }
    return text + "\n" + table().text() + (found.cheapest ? "\n" + advice() : "");
}

Json ConvergenceReport::json() const {
    Json object{{"status", tolerance && !found.cheapest ? "failed" : "done"},
                {"method", study.method.name()},
                {"time", study.job->time.end},
                {"points", study.on_corners ? "corners" : "nodes"},
                {"estimated", estimated_fields(study)},
                {"rows", table().json()},
                {"warnings", warnings()}};
    for (std::size_t row = 0; row < found.results.size(); ++row) {
        if (!found.results[row].failure.empty()) object["rows"][row]["failure"] = found.results[row].failure;
    }
    if (!tolerance) return object;
    object["tolerance"] = *tolerance;
    object["cheapest"] = nullptr;
    if (const std::optional<TrialResult>& best = found.cheapest) {
        object["cheapest"] = {{"cells", best->cells},
                              {"stages", best->stages},
                              {"step", best->step},
                              {"error", worst_error(*best)},
                              {"set", settings_of(study, *best)}};
    } else {
        object["error"] = advice();
    }
    return object;
}

plot::Figure ConvergenceReport::figure() const {
    plot::Figure figure{.columns = study.fields.size() > 1 ? 2 : 1};
    for (std::size_t k = 0; k < study.fields.size(); ++k) {
        const plot::Label kind = study.has_exact(study.fields[k]) ? "error in " : "estimated error in ";
        plot::Panel panel{.x = {.label = plot::tex("$Δt$"), .log = true},
                          .y = {.label = kind + plot::symbol(studied_name(study, k)), .log = true}};
        for (int stages = 1; stages <= max_stages; ++stages) {
            const plot::Curve curve = error_curve(*this, stages, k);
            if (curve.x.empty()) continue;
            panel.curves.push_back(curve);
            // Two stage counts with one order share a guide.
            const int order = study.method.scheme->order(stages, study.on_corners);
            const bool shares = study.method.scheme->order(stages + 1, study.on_corners) == order &&
                                !error_curve(*this, stages + 1, k).x.empty();
            if (!tolerance && study.fields[k] == 0 && !shares) add_order_guide(curve, order, panel);
        }
        if (tolerance) {
            panel.curves.push_back({.x = {1e-30, 1e30},
                                    .y = {*tolerance, *tolerance},
                                    .name = "tolerance",
                                    .colour = plot::grey,
                                    .line = plot::Line::dashed,
                                    .guide = true});
        }
        figure.panels.push_back(panel);
    }
    return figure;
}

}  // namespace lozenge::cli
