// A periodic function of place, known by its values on a grid.
#pragma once

#include <vector>

#include "problem/mesh.hpp"

namespace lozenge {

struct PeriodicTable {
    std::vector<Mesh> axes;      ///< A point lies at the start of each cell.
    std::vector<double> values;  ///< With x running fastest.

    /// Divides each Fourier mode by −|k|², and drops the mean.
    void invert_laplacian();
    /// The table's own value at a point of the grid, and between them a polynomial through the nearest on each axis.
    void interpolate(std::size_t count, const double* positions, double* results) const;
};

}  // namespace lozenge
