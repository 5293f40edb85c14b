#pragma once

#include <cstdint>

namespace lozenge {

/// What one quantity has done over a run, in memory that does not grow. A NaN, once met, stays in the extremes.
struct History {
    void add(double t, double value);

    /// The change over the run of the least-squares line through the values. An error that only oscillates, as that
    /// of the energy should, leaves this far below `largest_change`.
    [[nodiscard]] double trend() const;

    std::int64_t count = 0;
    double first_time = 0;
    double last_time = 0;
    double first = 0;
    double last = 0;
    double largest = 0;         ///< In magnitude.
    double largest_change = 0;  ///< From `first`, in magnitude.

    // Welford's running moments of the time and the change since the first value.
    double mean_time = 0;
    double mean_change = 0;
    double time_moment = 0;
    double cross_moment = 0;
};

}  // namespace lozenge
