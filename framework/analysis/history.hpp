#pragma once

#include <cstdint>
#include <tuple>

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

    /// What a checkpoint holds, in its order. A change here needs a new `checkpoint_version`.
    static auto members(auto& self) {
        return std::tie(self.count, self.first_time, self.last_time, self.first, self.last, self.largest,
                        self.largest_change, self.mean_time, self.mean_change, self.time_moment, self.cross_moment);
    }
};

}  // namespace lozenge
