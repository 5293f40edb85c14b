// The settings of one solve, and the ways in which a search may refine them.
#pragma once

#include <cmath>
#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "job/job.hpp"
#include "schemes/scheme.hpp"

namespace lozenge {

struct Settings {
    const Scheme* scheme = nullptr;
    int stages = 0;
    std::string stepper;               ///< Empty if the scheme has only one.
    std::vector<std::int64_t> counts;  ///< Of cells or points, on each axis.
    double step = 0;

    [[nodiscard]] bool operator==(const Settings&) const = default;
    [[nodiscard]] bool has_method_of(const Settings& other) const {
        return scheme == other.scheme && stepper == other.stepper;
    }
    /// The arguments of `--set` that give them to a job.
    [[nodiscard]] std::vector<std::string> assignments() const;
    /// "diamond scheme, cells 200, stages 4, step 0.25".
    [[nodiscard]] std::string text() const;
};

/// The work of a run with so many frames, in `SchemeCost::nominal_seconds`.
[[nodiscard]] double work_of(const Job& job, const Settings& settings, double frames);

/// An error that comes from a jump or a corner in the medium, and can hide under one that falls faster.
struct Roughness {
    double order = HUGE_VAL;
    /// Whether it depends on where the nodes happen to fall, so that two meshes can agree by chance.
    bool is_erratic = false;
};

/// One method, from its first settings to ever finer ones. A *direction* of refinement is an axis, or else time, which
/// comes last. Where the step follows the mesh there is only one. The *level* in a direction is the count on that axis,
/// or 1/Δt.
struct Course {
    Settings first;
    /// Below these levels the problem has detail that two solutions could both miss. There are none if that is not
    /// known.
    std::vector<double> least_levels;
    /// On each axis, the most that the data allow of the order of convergence. There are none if that is not known.
    std::vector<double> orders_of_data;
    /// In each direction, that of the erratic error from inside the domain. There are none if that is not known.
    std::vector<double> orders_of_medium;
    /// On each axis of points, that of the error from its ends, should the solution reach them.
    std::vector<double> orders_at_ends;
    bool step_follows_mesh = false;
    double step_span = 0;        ///< Unless it does, this time holds a whole number of steps.
    double longest_step = 0;     ///< Up to which a step that is needlessly short may grow.
    bool has_successor = false;  ///< Whether another course follows, to which it may give way.
    std::function<std::int64_t(std::int64_t)> count_from;  ///< The least allowed count from this one on.
    std::function<double(const Settings&)> work;
    /// It may refuse.
    std::function<Job(const Settings&)> job;

    [[nodiscard]] int axes() const { return static_cast<int>(first.counts.size()); }
    [[nodiscard]] int directions() const { return step_follows_mesh ? axes() : axes() + 1; }
    [[nodiscard]] double level(const Settings& settings, int direction) const;
    [[nodiscard]] double least_level(int direction) const {
        return direction < std::ssize(least_levels) ? least_levels[direction] : 0;
    }
    /// Whether no level is below the least.
    [[nodiscard]] bool sees_detail(const Settings& settings) const;
    /// With at least `factor` times the level in that direction.
    [[nodiscard]] Settings refined(Settings settings, int direction, double factor) const;
    /// The longest step up to `step` that fits into the span.
    [[nodiscard]] double fitted(double step) const;
};

}  // namespace lozenge
