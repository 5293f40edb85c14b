// Initial data for potentials: functions whose slope, or whose Laplacian, is given.
#pragma once

#include "problem/problem.hpp"

namespace lozenge {

struct Antiderivative {
    SpaceTimeFunction function;  ///< Of place alone, with no name.
    double rise = 0;             ///< Across the domain. It is exactly 0 where it is lost in round-off.
    double variation = 0;        ///< The integral of |slope|.
    /// How far the rise differs from line to line. If that is over a thousandth of `variation`, then `rise` is 0.
    double unevenness = 0;

    [[nodiscard]] bool is_uneven() const { return unevenness > 1e-3 * variation; }
};

/// The integral of `slope` at time t from the left end, to round-off for data that the mesh resolves. It is a
/// continuous piecewise polynomial, whose pieces meet at the ends of the cells. Refuses a slope that is not finite.
[[nodiscard]] Antiderivative antiderivative(const SpaceTimeFunction& slope, const Mesh& mesh, double t);

/// The same along x at the problem's start, in any dimension. Only the meshes, the start and whether x is periodic are
/// read. With further axes and a periodic x it has the mean 0 on each line, as the Kadomtsev–Petviashvili equation
/// demands, and `variation` is that of the liveliest line. An uneven rise is right for a gauge potential, whose ramp
/// the Fourier scheme follows line by line. For any other it is no jump.
[[nodiscard]] Antiderivative antiderivative(const SpaceTimeFunction& slope, const Problem& problem);

/// The f with Δf = `source` at the problem's start, in any dimension, with no name. It is periodic where the domain is.
/// Refuses a source that is not finite, or whose mean over a periodic domain is not 0. In one dimension between walls,
/// f and its slope are 0 at the left end, and Δ is that of the geometry. In more, walls are refused unless the source
/// is 0.
[[nodiscard]] SpaceTimeFunction inverse_laplacian(const SpaceTimeFunction& source, const Problem& problem);

}  // namespace lozenge
