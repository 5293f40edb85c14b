#pragma once

#include "problem/problem.hpp"

namespace lozenge {

struct Antiderivative {
    SpaceTimeFunction function;  ///< Of x alone, with no name.
    double rise = 0;             ///< Across the domain. It is exactly 0 where it is lost in round-off.
    double variation = 0;        ///< The integral of |slope|.
};

/// The integral of `slope` at time t from the left end, to round-off for data that the mesh resolves. It is a
/// continuous piecewise polynomial, whose pieces meet at the ends of the cells. Refuses a slope that is not finite.
[[nodiscard]] Antiderivative antiderivative(const SpaceTimeFunction& slope, const Mesh& mesh, double t);

}  // namespace lozenge
