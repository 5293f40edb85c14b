#include "cli/run_summary.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "cli/progress.hpp"
#include "cli/solving.hpp"
#include "plugins/host/plugin.hpp"
#include "problem/energy_balance.hpp"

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

double time_reached(const LoopOutcome& outcome) {
    return outcome.stopped_at.value_or(outcome.histories.front().last_time);
}

Json invariant_json(const History& history) {
    return {{"initial", history.first}, {"final", history.last}, {"largest_change", history.largest_change}};
}

Json energy_json(const History& energy, const std::vector<std::string>& causes) {
    Json object = invariant_json(energy);
    object["conserved"] = causes.empty();
    if (causes.empty()) {
        object["relative_error"] = energy.largest_change / std::abs(energy.first);
        object["drift"] = energy.trend();
        object["relative_drift"] = energy.trend() / std::abs(energy.first);
    } else {
        object["changed_by"] = causes;
    }
    return object;
}

}  // namespace

std::string RunSummary::text() const {
    const std::vector<History>& histories = recording.outcome.histories;
    std::string lines = summary_line(
        recording.outcome.finished ? "Solved" : "Stopped",
        fmt::format("{} to t = {} in {} on {}", job.plugin->description().name, time_reached(recording.outcome),
                    format_duration(seconds), describe_workers(ranks, recording.statistics.threads)));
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
            lines += summary_line(quantity.kind == Quantity::Kind::momentum ? "Momentum" : quantity.name,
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

Json RunSummary::json() const {
    const std::vector<History>& histories = recording.outcome.histories;
    const SolveStatistics& statistics = recording.statistics;
    Json object{{"status", recording.outcome.finished ? "done" : "stopped"},
                {"plugin", job.plugin->description().name},
                {"method", run.method.name()},
                {"cells", run.method.mesh.cells},
                {"stages", run.method.discretisation.stages},
                {"step", run.method.discretisation.step},
                {"max_step", run.method.max_step},
                {"time", time_reached(recording.outcome)},
                {"seconds", seconds},
                {"ranks", ranks},
                {"threads", statistics.threads},
                {"solves", statistics.solves},
                {"newton_solves", statistics.newton_solves},
                {"evaluations", statistics.evaluations},
                {"energy", energy_json(histories[0], causes_of_energy_change(job.problem))},
                {"momentum", invariant_json(histories[1])},
                {"invariants", Json::object()},
                {"errors", Json::object()},
                {"outputs", Json::array()},
                {"checkpoint", checkpoint_file(job.outputs.front().file).string()},
                {"resumed_from", resumed_from ? Json(*resumed_from) : Json()},
                {"warnings", warnings}};
    for (std::size_t q = 0; q < histories.size(); ++q) {
        const Quantity& quantity = run.meter.quantities()[q];
        if (quantity.kind == Quantity::Kind::invariant) {
            object["invariants"][quantity.name] = invariant_json(histories[q]);
        } else if (quantity.kind == Quantity::Kind::error) {
            object["errors"][quantity.name] = {{"final", histories[q].last}, {"largest", histories[q].largest}};
        }
    }
    for (std::size_t i = 0; i < job.outputs.size(); ++i) {
        object["outputs"].push_back({{"file", job.outputs[i].file.string()}, {"frames", recording.frames[i]}});
    }
    return object;
}

}  // namespace lozenge::cli
