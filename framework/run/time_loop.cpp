#include "run/time_loop.hpp"

#include <algorithm>
#include <iterator>
#include <optional>

#include "base/error.hpp"
#include "base/stopwatch.hpp"

namespace lozenge {
namespace {

/// A place in one schedule.
struct Cursor {
    std::int64_t frame = 0;
    std::optional<double> time;  ///< Empty after the last frame.

    void move_to(std::int64_t next, const FrameTimes& times) {
        frame = next;
        time = frame < times.count() ? std::optional(times[frame]) : std::nullopt;
    }
};

std::optional<double> earliest(const std::vector<Cursor>& cursors) {
    std::optional<double> time;
    for (const Cursor& cursor : cursors) {
        if (cursor.time && (!time || *cursor.time < *time)) time = cursor.time;
    }
    return time;
}

/// The totals, on the first rank.
std::vector<double> measure_strips(const PreparedRun& run, const Ranks& ranks, double t, const FieldValues& nodes) {
    const std::vector<double> own = run.meter.block_sums(t, nodes, run.integrator->statistics().threads);
    std::vector<double> sums;
    ranks.collect(
        [&](const Ranks::Sink& sink) { sink(0, own); },
        [&](std::int64_t, std::span<const double> more) { sums.insert(sums.end(), more.begin(), more.end()); });
    return ranks.is_first() ? run.totals(sums) : std::vector<double>();
}

/// Hands the observer what the integrator has found since the last call.
void pass_on_warnings(PreparedRun& run, Observer& observer) {
    for (const std::string& warning : run.lookout.hear(*run.integrator)) observer.on_warning(warning);
}

/// What the integrator found on the way may explain its failure.
bool advance_and_warn(PreparedRun& run, double t, std::int64_t most_steps, Observer& observer) try {
    const bool arrived = run.integrator->advance_towards(t, most_steps);
    pass_on_warnings(run, observer);
    return arrived;
} catch (const Failure&) {
    pass_on_warnings(run, observer);
    throw;
}

/// A large frame gives up its memory once it is written, since interpolation and checkpoints need room of their own.
void release_if_large(FieldValues& nodes) {
    constexpr std::size_t most_points_kept = 1 << 18;
    if (nodes.front().size() > most_points_kept) nodes.clear();
}

}  // namespace

bool Pacer::advance(PreparedRun& run, double t, Observer& observer) {
    while (true) {
        const Stopwatch stopwatch;
        if (advance_and_warn(run, t, steps_, observer)) return true;
        const double seconds = ranks_.largest(stopwatch.seconds());
        if (seconds < 0.025) steps_ *= 2;
        if (seconds > 0.1) steps_ = (steps_ + 1) / 2;
        if (!observer.keep_going(run.integrator->time())) return false;
    }
}

void advance_heeding(Integrator& integrator, double t, const std::function<void()>& heed) {
    constexpr std::int64_t point_steps_per_burst = 400'000;
    while (!integrator.advance_towards(t, 1 + point_steps_per_burst / integrator.grid().points())) heed();
}

LoopOutcome run_time_loop(PreparedRun& run, std::span<const FrameTimes> schedules, Observer& observer) {
    LoopOutcome outcome{false, std::vector<History>(run.meter.quantities().size())};
    continue_time_loop(run, schedules, observer, Ranks(), std::vector<std::int64_t>(schedules.size()), outcome);
    if (outcome.finished && run.check != nullptr) run.check->finish(run);
    return outcome;
}

void continue_time_loop(PreparedRun& run, std::span<const FrameTimes> schedules, Observer& observer, const Ranks& ranks,
                        std::span<const std::int64_t> first_frames, LoopOutcome& outcome) {
    Integrator& integrator = *run.integrator;
    std::vector<Cursor> cursors(schedules.size());
    for (std::size_t s = 0; s < schedules.size(); ++s) cursors[s].move_to(first_frames[s], schedules[s]);
    Pacer pacer(ranks);
    FieldValues nodes;
    double looked_at = integrator.time();
    while (const std::optional<double> next = earliest(cursors)) {
        const double t = std::min(*next, run.lookout.next_after(looked_at));
        if (!pacer.advance(run, t, observer)) {
            outcome.interrupted_at = integrator.time();
            return;
        }
        integrator.sample_nodes(t, nodes);
        pass_on_warnings(run, observer);
        if (const auto warning = run.lookout.look(t, nodes, ranks)) observer.on_warning(*warning);
        looked_at = t;
        if (t < *next) continue;
        if (run.check != nullptr) run.check->look(run, t, nodes);
        const std::vector<double> measurements =
            observer.reads_measurements() ? measure_strips(run, ranks, t, nodes) : std::vector<double>();
        for (std::size_t q = 0; q < measurements.size(); ++q) {
            History& history = outcome.histories[q];
            if (history.count == 0 || t > history.last_time) history.add(t, measurements[q]);
        }
        run.lookout.weigh_energy_terms(t, outcome.histories.front(), nodes, ranks);
        const auto warn = [&](const std::string& warning) { observer.on_warning(warning); };
        if (cursors.front().time == t && run.stop.holds(t, measurements, ranks, warn)) outcome.stopped_at = t;
        const bool is_due_for_all = outcome.stopped_at && observer.takes_extra_frame();
        const auto give_frames = [&](bool from_nodes) {
            for (std::size_t s = 0; s < schedules.size(); ++s) {
                if ((cursors[s].time != t && !is_due_for_all) || observer.reads_nodes(s) != from_nodes) continue;
                observer.on_frame(s, {t, nodes, measurements, integrator});
                cursors[s].move_to(cursors[s].frame + 1, schedules[s]);
            }
        };
        give_frames(true);
        release_if_large(nodes);
        give_frames(false);
        if (outcome.stopped_at) break;
        if (earliest(cursors) && !observer.keep_going(t)) {
            outcome.interrupted_at = t;
            return;
        }
    }
    outcome.finished = true;
}

}  // namespace lozenge
