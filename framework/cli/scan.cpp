#include "run/scan.hpp"

#include <nlohmann/json.hpp>

#include "base/error.hpp"
#include "cli/console.hpp"
#include "cli/progress.hpp"
#include "cli/solving.hpp"
#include "plugins/host/plugin.hpp"
#include "run/signals.hpp"

namespace lozenge::cli {
namespace {

/// A scan may have a million points with the same fault, so only the first few of each kind are logged.
struct PointLog {
    static constexpr int most = 5;

    const Job& job;
    std::vector<std::string> warnings;
    int warned = 0;
    int faulty = 0;

    void warn(const std::string& warning) {
        warnings.push_back(warning);
        log_warning(warning);
    }

    void add(std::size_t point, const PointOutcome& outcome, const std::vector<std::string>& found) {
        const std::string label = point_label(job, point);
        if (outcome.status != PointStatus::done && ++faulty <= most) log_warning(label + ": " + outcome.message);
        if (found.empty() || ++warned > most) return;
        for (const std::string& warning : found) warn(fmt::format("{}: {}", label, warning));
    }
};

struct ScanReport {
    const ScanPlan& plan;
    const ScanSummary& summary;
    int ranks;
    double seconds;

    [[nodiscard]] std::string error() const {
        return fmt::format("{}: {} of {} failed or could not start. {} holds NaN for them, and their messages.",
                           plan.job().file.string(), summary.faulty, counted(points(), "point"),
                           plan.job().outputs.front().file.string());
    }

    [[nodiscard]] std::int64_t points() const { return static_cast<std::int64_t>(scan_size(plan.job())); }

    [[nodiscard]] std::string text() const {
        const Job& job = plan.job();
        std::string lines =
            summary_line(summary.signal != 0 ? "Stopped" : "Scanned",
                         fmt::format("{}: {} of {} done; ran {} in {} on {}", job.plugin->description().name,
                                     summary.done, counted(points(), "point"), summary.run_now,
                                     format_duration(seconds), describe_workers(ranks, summary.threads)));
        for (const auto& [point, outcome] : summary.first_faults) {
            lines += summary_line(outcome.status == PointStatus::failed ? "Failed" : "Refused",
                                  point_label(job, point) + ": " + outcome.message);
        }
        if (const std::size_t more = summary.faulty - summary.first_faults.size(); more > 0) {
            lines += summary_line("", fmt::format("and {} more", more));
        }
        for (std::size_t i = 0; i < job.outputs.size(); ++i) {
            lines += summary_line("Result", fmt::format("{} ({} for each point)", job.outputs[i].file.string(),
                                                        counted(plan.layouts()[i].frames, "frame")));
        }
        return lines;
    }

    [[nodiscard]] Json json(const std::vector<std::string>& warnings) const {
        const Job& job = plan.job();
        const bool failed = summary.signal == 0 && summary.faulty > 0;
        Json object{{"status", summary.signal != 0 ? "stopped"
                               : failed            ? "failed"
                                                   : "done"},
                    {"plugin", job.plugin->description().name},
                    {"points", points()},
                    {"done", summary.done},
                    {"failed", summary.faulty},
                    {"ran", summary.run_now},
                    {"seconds", seconds},
                    {"ranks", ranks},
                    {"threads", summary.threads},
                    {"failures", Json::array()},
                    {"outputs", Json::array()},
                    {"warnings", warnings}};
        if (failed) object["error"] = error();
        for (const auto& [point, outcome] : summary.first_faults) {
            Json place;
            const std::vector<double> values = scan_values(job, point);
            for (std::size_t k = 0; k < values.size(); ++k) place[job.scan[k].name] = values[k];
            object["failures"].push_back({{"point", place},
                                          {"status", outcome.status == PointStatus::failed ? "failed" : "refused"},
                                          {"error", outcome.message}});
        }
        for (std::size_t i = 0; i < job.outputs.size(); ++i) {
            object["outputs"].push_back({{"file", job.outputs[i].file.string()}, {"frames", plan.layouts()[i].frames}});
        }
        return object;
    }
};

int scan_job(const Arguments& arguments) {
    const int threads = arguments.threads();
    // Each worker sends its own frames, and the first rank answers them from a thread apart.
    require_mpi_threads(MpiThreads::serialized, "A scan");
    const Existing existing = existing_results(arguments);
    const Job job = job_to_solve(arguments);
    if (job.scan.empty()) {
        refuse(R"({}: has no scan. Add one, such as "scan": {{"constants.c": [0.2, 0.3]}}, or use `lozenge run`.)",
               job.file.string());
    }
    const Ranks ranks(job);
    const std::deque<Claim> claims = ranks.is_first() ? claim_outputs(job, existing) : std::deque<Claim>();
    Progress progress;
    const ScanPlan plan(job);
    const auto points = static_cast<std::int64_t>(scan_size(job));
    const bool resuming = existing == Existing::resume;
    PointLog log{job};
    if (ranks.is_first()) {
        for (const std::string& warning : thread_warnings()) log.warn(warning);
        for (const std::string& warning : check_output_sizes(job, plan.typical(), resuming, points)) log.warn(warning);
    }
    const PluginDescription& plugin = job.plugin->description();
    log_info(fmt::format("{} {}: a scan of {}", plugin.name, plugin.version, counted(points, "point")));
    for (const std::string& note : job.notes) log_info(note);

    catch_stop_signals();
    const ScanListener listener{[&](std::size_t ended, std::size_t total) {
                                    if (total == 0 || !progress.is_due()) return;
                                    progress.show(static_cast<double>(ended) / static_cast<double>(total),
                                                  fmt::format("{} of {}", ended, total));
                                },
                                [&](std::size_t point, const PointOutcome& outcome,
                                    const std::vector<std::string>& warnings) { log.add(point, outcome, warnings); }};
    const ScanSummary summary = run_scan(plan, ranks, resuming, threads, listener);
    if (!ranks.is_first()) return exit_done;
    if (log.warned > PointLog::most) log.warn(fmt::format("{} points in all had warnings.", log.warned));

    const ScanReport report{plan, summary, ranks.size(), progress.seconds()};
    print_report(arguments, report.json(log.warnings), report.text());
    if (summary.signal != 0) return exit_stopped_by(summary.signal);
    if (summary.faulty > 0) log_error(report.error());
    return summary.faulty > 0 ? exit_failed : exit_done;
}

const Registration scan_command({.name = "scan",
                                 .summary = "Solve a job at every point of its scan, into one result",
                                 .operands = {{"JOB", "The job, a JSON file with a \"scan\""}},
                                 .options = solving_options({"--threads", "N",
                                                             "Solve N points at a time (default: one for each core)"},
                                                            "Run only the points that the result lacks"),
                                 .run = scan_job,
                                 .rank = 4,
                                 .uses_mpi = true});

}  // namespace
}  // namespace lozenge::cli
