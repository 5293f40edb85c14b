// Whether the grid still resolves the solution, by the measure that the initial data are held to.
#pragma once

#include <optional>
#include <vector>

#include "schemes/grid.hpp"

namespace lozenge {

struct LostResolution {
    int field = 0;
    double x = 0;
    double share = 0;  ///< Of the field's range.
};

/// From `Grid::details` of each strip. `plain_loss` is the grid's.
[[nodiscard]] std::optional<LostResolution> lost_resolution(const Problem& problem,
                                                            const std::vector<std::vector<FieldDetail>>& strips,
                                                            double plain_loss);

}  // namespace lozenge
