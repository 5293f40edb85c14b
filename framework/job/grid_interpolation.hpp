// The product of Lagrange interpolations along the axes of a grid. It is exact on the grid's own points.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "job/grid_data.hpp"
#include "problem/problem.hpp"

namespace lozenge::input {

struct AxisOfJob {
    Mesh mesh;
    std::optional<double> periodic_jump;  ///< The field's rise over one period, or nothing between walls.
    int order = 0;           ///< Of the derivative that is wanted. It needs data with no jump along the other axes.
    bool is_smooth = false;  ///< As for `Stencils`.
};

/// A function of space alone, with no name.
[[nodiscard]] SpaceTimeFunction grid_interpolant(std::shared_ptr<const GridData> data,
                                                 const std::vector<AxisOfJob>& axes);

}  // namespace lozenge::input
