#pragma once

#include <cmath>
#include <cstdint>
#include <numbers>
#include <vector>

namespace lozenge {

/// Points spread over [from, to] by the golden ratio, which no period in the data can alias.
[[nodiscard]] inline std::vector<double> scattered_points(double from, double to, int count = 129) {
    std::vector<double> x(count);
    for (int k = 0; k < count; ++k) x[k] = from + (to - from) * std::fmod(0.5 + k * std::numbers::phi, 1.0);
    return x;
}

/// The middles of so many equal parts of an interval.
[[nodiscard]] inline std::vector<double> midpoints(double from, double to, std::int64_t count) {
    std::vector<double> x(count);
    for (std::int64_t k = 0; k < count; ++k)
        x[k] = from + (to - from) * (static_cast<double>(k) + 0.5) / static_cast<double>(count);
    return x;
}

}  // namespace lozenge
