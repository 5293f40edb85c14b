#include <nlohmann/json.hpp>

#include "plugins/host/plugin.hpp"
#include "run/reports/reports.hpp"

namespace lozenge {

Json scan_json(const SolvedScan& solved) {
    const Job& job = solved.job;
    const ScanSummary& summary = solved.summary;
    const bool failed = summary.signal == 0 && summary.faulty > 0;
    Json object{{"status", summary.signal != 0 ? "stopped"
                           : failed            ? "failed"
                                               : "done"},
                {"plugin", job.plugin->description().name},
                {"points", solved.points()},
                {"done", summary.done},
                {"failed", summary.faulty},
                {"ran", summary.run_now},
                {"seconds", solved.seconds},
                {"ranks", solved.ranks},
                {"threads", summary.threads},
                {"failures", Json::array()},
                {"outputs", Json::array()},
                {"warnings", solved.warnings}};
    if (failed) object["error"] = solved.error();
    for (const auto& [point, outcome] : summary.first_faults) {
        Json place;
        const std::vector<double> values = scan_values(job, point);
        for (std::size_t k = 0; k < values.size(); ++k) place[job.scan[k].name] = values[k];
        object["failures"].push_back({{"point", place},
                                      {"status", outcome.status == PointStatus::failed ? "failed" : "refused"},
                                      {"error", outcome.message}});
    }
    for (std::size_t i = 0; i < job.outputs.size(); ++i) {
        object["outputs"].push_back(
            {{"file", file_json(job.outputs[i].file, solved.storage)}, {"frames", solved.frames[i]}});
    }
    if (job.stop) object["stopped"] = summary.stopped;
    if (job.derivations) object["equation"] = job.typed_equation;
    return object;
}

}  // namespace lozenge
