// Steps a scheme from frame to frame. It knows nothing of files or logs: an observer does what it likes with a frame.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "analysis/history.hpp"
#include "analysis/meter.hpp"
#include "run/frame_times.hpp"
#include "run/prepare.hpp"
#include "run/ranks.hpp"
#include "schemes/integrator.hpp"

namespace lozenge {

struct Frame {
    double time;
    const FieldValues& nodes;              ///< Of this rank's strip.
    std::span<const double> measurements;  ///< In the order of `Meter::quantities`. Only the first rank has them.
    Integrator& integrator;                ///< To sample other points at `time`.
};

class Observer {
public:
    virtual ~Observer() = default;
    /// Called for each schedule that has a frame at this time.
    virtual void on_frame(std::size_t /*schedule*/, const Frame& /*frame*/) {}
    /// Whether a schedule can take a last frame between its own, where the job's `stop` holds.
    [[nodiscard]] virtual bool takes_extra_frame() const { return true; }
    /// If not, that schedule's frames may come with no nodes.
    [[nodiscard]] virtual bool reads_nodes(std::size_t /*schedule*/) const { return true; }
    /// If not, nothing is measured, and the job must have no `stop`.
    [[nodiscard]] virtual bool reads_measurements() const { return true; }
    /// Called on every rank, for a fault that shows only as the run goes on.
    virtual void on_warning(const std::string& /*warning*/) {}
    /// Called after each frame but the last, and many times a second between frames, at the same rows on every rank.
    /// False stops the run, and must do so on them all.
    virtual bool keep_going(double /*time*/) { return true; }
};

/// Steps in bursts that each take some hundredths of a second, whatever the mesh. Their length affects no result.
class Pacer {
public:
    explicit Pacer(const Ranks& ranks) : ranks_(ranks) {}

    /// False if the observer stopped the run first.
    bool advance(PreparedRun& run, double t, Observer& observer);

private:
    const Ranks& ranks_;
    std::int64_t steps_ = 4;
};

/// Steps a scheme that writes nothing up to `t`. It calls `heed`, which may throw, many times a second.
void advance_heeding(Integrator& integrator, double t, const std::function<void()>& heed);

struct LoopOutcome {
    bool finished = false;
    std::vector<History> histories;  ///< Of each quantity, over the frames of all the schedules.
    /// The time reached, if the observer broke the run off. It may lie between frames.
    std::optional<double> interrupted_at;
    /// The time at which the job's `stop` held. Such a run is `finished`.
    std::optional<double> stopped_at;
};

[[nodiscard]] LoopOutcome run_time_loop(PreparedRun& run, std::span<const FrameTimes> schedules, Observer& observer);

/// Goes on from the given frame of each schedule, and adds to `outcome` as it goes.
void continue_time_loop(PreparedRun& run, std::span<const FrameTimes> schedules, Observer& observer, const Ranks& ranks,
                        std::span<const std::int64_t> first_frames, LoopOutcome& outcome);

}  // namespace lozenge
