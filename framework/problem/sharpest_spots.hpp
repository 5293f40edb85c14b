// Where and when a medium varies most sharply. A feature that is narrow in several coordinates at once, such as a flash
// or a small obstacle, lies on few lines, and these are the lines to look along.
#pragma once

#include <array>
#include <vector>

#include "problem/problem.hpp"

namespace lozenge {

struct Spot {
    std::array<double, max_axes> position{};
    double time = 0;
};

/// One for each function of the medium and each coordinate along which it varies. There are none if the medium has
/// only one coordinate.
[[nodiscard]] std::vector<Spot> sharpest_spots(const Problem& problem, double end_time);

}  // namespace lozenge
