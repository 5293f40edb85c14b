#include <cmath>
#include <nlohmann/json.hpp>

#include "plugins/host/plugin.hpp"
#include "problem/energy_balance.hpp"
#include "problem/radial.hpp"
#include "run/reports/reports.hpp"
#include "run/set_up_log.hpp"
#include "run/tolerance/shortfall.hpp"

namespace lozenge {
namespace {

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

Json trial_json(const Rung& rung) {
    const Settings& settings = rung.settings;
    Json object{{"method", settings.scheme->traits().name},
                {settings.scheme->traits().takes_points ? "points" : "cells", counts_json(settings.counts)},
                {"stages", settings.stages},
                {"step", settings.step},
                {"work", rung.work},
                {"difference", rung.is_compared() ? Json(rung.differences.largest()) : Json()}};
    if (!settings.stepper.empty()) object["stepper"] = settings.stepper;
    if (rung.end != Rung::End::finished && !rung.trouble.empty()) object["failure"] = rung.trouble;
    return object;
}

void add_tolerance(const SolvedRun& solved, const SearchOutcome& search, Json& object) {
    object["tolerance"] = search.goal.error;
    object["tolerance_fields"] = search.goal.fields;
    object["tolerance_met"] = search.finding.is_met() && solved.recording.outcome.finished;
    object["tolerance_holds_until"] = search.accuracy.holds_until;
    object["tolerance_limited_by"] = solved.falls_short() ? Json(name_of(search.finding.obstacle)) : Json();
    object["estimated_error"] = search.accuracy.estimated_error;
    object["settings"] = solved.job.settings;
    for (const Rung& rung : search.rungs) object["trials"].push_back(trial_json(rung));
    if (!solved.falls_short()) return;
    object["status"] = "failed";
    object["error"] = describe_shortfall(solved.job, search);
}

}  // namespace

Json stopped_search_json() { return {{"status", "stopped"}}; }

Json file_json(const std::filesystem::path& file, Storage storage) {
    return storage == Storage::disk ? Json(file.string()) : Json();
}

Json counts_json(const std::vector<std::int64_t>& counts) {
    return counts.size() == 1 ? Json(counts[0]) : Json(counts);
}

Json mesh_member(const Job& job, const MethodChoice& method) {
    if (!method.mesh.of_points) return Json::array({"cells", method.mesh.cells});
    return Json::array({"points", counts_json(mesh_counts(job.problem))});
}

Json run_json(const SolvedRun& solved) {
    const Job& job = solved.job;
    const PreparedRun& run = solved.run;
    const Recording& recording = solved.recording;
    const std::vector<History>& histories = recording.outcome.histories;
    const SolveStatistics& statistics = recording.statistics;
    Json object{{"status", recording.outcome.finished ? "done" : "stopped"},
                {"plugin", job.plugin->description().name},
                {"method", run.method.name()},
                mesh_member(job, run.method),
                {"stages", run.method.discretisation.stages},
                {"step", run.method.discretisation.step},
                {"max_step", run.method.max_step},
                {"time", solved.time_reached()},
                {"seconds", solved.seconds},
                {"ranks", solved.ranks},
                {"threads", statistics.threads},
                {"solves", statistics.solves},
                {"newton_solves", statistics.newton_solves},
                {"evaluations", statistics.evaluations},
                {"energy", energy_json(histories[0], causes_of_energy_change(job.problem))},
                {"momentum", Json()},
                {"invariants", Json::object()},
                {"errors", Json::object()},
                {"outputs", Json::array()},
                {"checkpoint", file_json(checkpoint_file(job.outputs.front().file), solved.storage)},
                {"resumed_from", solved.resumed_from ? Json(*solved.resumed_from) : Json()},
                {"warnings", solved.warnings}};
    if (job.problem.geometry.is_radial()) {
        object.erase("momentum");
        object["geometry"] = geometry_names.at(job.problem.geometry.power);
    }
    if (!run.method.stepper.empty()) {
        object["stepper"] = run.method.stepper;
        object["substeps"] = statistics.substeps;
    }
    for (std::size_t q = 0; q < histories.size(); ++q) {
        const Quantity& quantity = run.meter.quantities()[q];
        if (quantity.kind == Quantity::Kind::momentum) {
            object[quantity.name] = invariant_json(histories[q]);
        } else if (quantity.kind == Quantity::Kind::invariant) {
            object["invariants"][quantity.name] = invariant_json(histories[q]);
        } else if (quantity.kind == Quantity::Kind::integral) {
            object["integrals"][quantity.name] = {
                {"initial", histories[q].first}, {"final", histories[q].last}, {"largest", histories[q].largest}};
        } else if (quantity.kind == Quantity::Kind::error) {
            object["errors"][quantity.name] = {{"final", histories[q].last}, {"largest", histories[q].largest}};
        }
    }
    for (std::size_t i = 0; i < job.outputs.size(); ++i) {
        object["outputs"].push_back(
            {{"file", file_json(job.outputs[i].file, solved.storage)}, {"frames", recording.frames[i]}});
    }
    if (job.stop) object["stopped_at"] = solved.stopped_at() ? Json(solved.time_reached()) : Json();
    if (solved.search) add_tolerance(solved, *solved.search, object);
    if (job.derivations) object["equation"] = job.typed_equation;
    return object;
}

}  // namespace lozenge
