// What a search for a tolerance has learnt from one trial.
#pragma once

#include <cmath>
#include <span>
#include <string>
#include <vector>

#include "run/tolerance/course.hpp"

namespace lozenge {

/// The L2 norms of the difference between two solutions, frame after frame. Times are the run's own.
struct Differences {
    /// The largest up to a time, in any field.
    struct Record {
        double time = 0;
        double largest = 0;
    };
    std::vector<Record> records;   ///< The last before each rise by a twentieth, and the last of all.
    std::vector<double> by_field;  ///< The largest in each.

    void add(double t, std::span<const double> norms);
    [[nodiscard]] double largest() const { return records.empty() ? NAN : records.back().largest; }
    [[nodiscard]] double reached() const { return records.empty() ? -HUGE_VAL : records.back().time; }
    /// The time up to which they are at most `level`. NaN if the first is not.
    [[nodiscard]] double within(double level) const;
    /// The same, counted from the first frame, and 0 in place of NaN.
    [[nodiscard]] double duration_within(double level) const;
};

struct Rung {
    enum class End {
        open,      ///< It is under way, or was broken off.
        finished,  ///< At the end of the run, or at the job's `stop`.
        failed,
        refused
    };

    Settings settings;
    int partner = -1;          ///< The earlier rung with which it is compared, if any.
    bool may_be_last = false;  ///< If so, it is solved as the caller's own run.
    End end = End::open;
    std::string trouble{};  ///< Why it failed or was refused, or why its scheme doubts its step.
    double work = 0;        ///< In nominal seconds.
    Differences differences{};
    bool partner_failed = false;  ///< If so, the differences end there.
    double size = 0;              ///< The largest L2 norm of any of its fields.
    /// For each axis, the largest norm that a field would have if it were everywhere as it is at that axis's ends.
    std::vector<double> sizes_at_ends{};
    bool starts_rough = false;      ///< Whether its set-up drew a warning.
    bool loses_resolution = false;  ///< Whether the run did.
    bool is_outdated = false;       ///< Whether it ran before the job's times were changed.

    [[nodiscard]] bool is_compared() const { return end == End::finished && partner >= 0 && !partner_failed; }
};

}  // namespace lozenge
