// How fine the waves in some data are, and where they lie.
#pragma once

#include <functional>
#include <span>

#include "numerics/linear_algebra.hpp"
#include "problem/problem.hpp"

namespace lozenge {

/// Both wavenumbers are 0 for flat data. They come from derivatives alone, so a kink's step does not count as a wave.
struct DataShape {
    double wavenumber = 0;       ///< Of the short waves: the largest (‖z_xxx‖/‖z_x‖)^½ among the fields.
    double mean_wavenumber = 0;  ///< ‖z_xx‖/‖z_x‖ over all the fields together.
    Mesh extent;                 ///< The stretch over which the data vary.
};

/// `values` returns a row for each position. Its columns must be of comparable units.
[[nodiscard]] DataShape shape_of(const Mesh& mesh, const std::function<Matrix(std::span<const double>)>& values);

/// That of the initial data of the fields that evolve.
[[nodiscard]] DataShape shape_of_initial_data(const Problem& problem);

}  // namespace lozenge
