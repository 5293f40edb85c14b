#include "run/solve_scan.hpp"

#include <deque>

#include "base/counted.hpp"
#include "base/error.hpp"
#include "base/stopwatch.hpp"
#include "run/loading.hpp"
#include "run/outputs.hpp"
#include "run/set_up_log.hpp"

namespace lozenge {
namespace {

/// A scan may have a million points with the same fault, so only the first few of each kind are logged.
struct PointLog {
    static constexpr int most = 5;

    const Job& job;
    const Context& context;
    std::vector<std::string> warnings;
    int warned = 0;
    int faulty = 0;

    void warn(const std::string& warning) {
        warnings.push_back(warning);
        context.warn(warning);
    }

    void add(std::size_t point, const PointOutcome& outcome, const std::vector<std::string>& found) {
        const std::string label = point_label(job, point);
        if (outcome.status != PointStatus::done && ++faulty <= most) context.warn(label + ": " + outcome.message);
        if (found.empty() || ++warned > most) return;
        for (const std::string& warning : found) warn(fmt::format("{}: {}", label, warning));
    }
};

}  // namespace

std::string SolvedScan::error() const {
    const std::string result = storage == Storage::disk ? job.outputs.front().file.string() : "The result";
    if (job.tolerance) {
        return fmt::format(
            "{}: {} of {} failed, could not start, or did not meet the tolerance. {} holds their messages, and the "
            "values of those that ran to the end.",
            job.file.string(), summary.faulty, counted(points(), "point"), result);
    }
    return fmt::format("{}: {} of {} failed or could not start. {} holds NaN for them, and their messages.",
                       job.file.string(), summary.faulty, counted(points(), "point"), result);
}

std::optional<SolvedScan> solve_scan(const Job& job, const Context& context) {
    // Each worker sends its own frames, and the first rank answers them from a thread apart.
    if (context.processes != nullptr) context.processes->require_threads(MpiThreads::serialized, "A scan");
    if (job.scan.empty()) {
        refuse(R"({}: has no scan. Add one, such as "scan": {{"constants.c": [0.2, 0.3]}}, or use `lozenge run`.)",
               job.file.string());
    }
    const Ranks ranks(context.processes, job);
    const std::deque<Claim> claims = claim_outputs(job, ranks, context);
    const Stopwatch stopwatch;
    share_forms_of_scan(job, ranks);
    const bool resuming = context.existing == Existing::resume;
    const bool has_old_mesh = ranks.is_first() && resuming && job.tolerance && exists(job.outputs.front().file);
    const ScanPlan plan(job, ranks.share(has_old_mesh ? shared_settings_of(job.outputs.front().file) : ""));
    const auto points = static_cast<std::int64_t>(scan_size(job));
    PointLog log{job, context};
    if (ranks.is_first()) {
        for (const std::string& warning : thread_warnings(ranks.launch())) log.warn(warning);
        for (const std::string& warning : check_output_sizes(job, plan.typical(), context, resuming, points))
            log.warn(warning);
    }
    context.note(fmt::format("{}: a scan of {}", model_in_log(job), counted(points, "point")));
    for (const std::string& note : job.notes) context.note(note);

    context.on_start();
    ScanSummary summary = run_scan(plan, ranks, context, [&](const auto&... point) { log.add(point...); });
    if (!ranks.is_first()) return std::nullopt;
    if (log.warned > PointLog::most) log.warn(fmt::format("{} points in all had warnings.", log.warned));
    std::vector<std::int64_t> frames;
    for (const ScanLayout& layout : plan.layouts()) frames.push_back(layout.frames);
    return SolvedScan{job,          std::move(summary), frames, log.warnings, stopwatch.seconds(),
                      ranks.size(), context.storage};
}

}  // namespace lozenge
