// The waves in which the fields are expanded: z = ramp + Σ_k ẑ_k exp(i k·(x − left)).
//
// Between mirrors a field is even or odd about each wall, so the modes k ≥ 0 tell all: ẑ_k is half the coefficient of
// cos k(x − left), or −i times half that of sin k(x − left). The equations of a mode are then those of a ring.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "numerics/linear_algebra.hpp"
#include "problem/problem.hpp"

namespace lozenge::fourier {

/// Bit a is set if the values are odd about the left wall of axis a.
using Parity = unsigned;
[[nodiscard]] constexpr bool is_odd(Parity parity, int axis) { return (parity >> axis & 1) != 0; }

struct AxisWaves {
    enum class Kind {
        periodic,       ///< k = 2πj/length.
        half_waves,     ///< k = πj/length: each field has one parity at both walls.
        quarter_waves,  ///< k = π(j + ½)/length: each is even at one wall and odd at the other.
    };

    Kind kind = Kind::periodic;
    std::int64_t points = 1;
    double left = 0;
    double length = 1;

    [[nodiscard]] bool is_periodic() const { return kind == Kind::periodic; }
    [[nodiscard]] double spacing() const { return length / static_cast<double>(points); }
    /// How far a point is from the left end.
    [[nodiscard]] double distance(std::int64_t point) const {
        return (static_cast<double>(point) + (is_periodic() ? 0 : 0.5)) * length / static_cast<double>(points);
    }
    /// The count of modes with k ≥ 0. The Nyquist mode has no derivative that is both real and skew, and is dropped.
    [[nodiscard]] std::int64_t modes() const { return is_periodic() ? (points + 1) / 2 : points; }
    /// On a ring the modes with k < 0 follow, up to `points`. The Nyquist mode, which is always 0, has a neighbour's.
    [[nodiscard]] double wavenumber(std::int64_t mode) const;
    [[nodiscard]] double nyquist_wavenumber() const;
};

/// A linear function of position for each field: offset + Σ_a slope_a (x_a − left_a).
struct Ramp {
    Vector offset;
    Matrix slopes;  ///< A column for each axis.

    [[nodiscard]] bool is_zero(int field) const { return offset[field] == 0 && slopes.row(field).isZero(0); }
};

struct Basis {
    std::vector<AxisWaves> axes;
    std::vector<Parity> parities;  ///< Of each field.
    /// For each axis, s in R K R = s K, where the diagonal R holds the signs of the fields in its left mirror.
    std::array<int, max_axes> mirror_signs{1, 1, 1};
    std::string source_on_wall;  ///< Empty, or a warning.

    [[nodiscard]] int dimensions() const { return static_cast<int>(axes.size()); }
    /// The parity of the equation in that row of K, and so of that component of F.
    [[nodiscard]] Parity parity_of_row(int row) const;
    /// Whether a field is odd about some wall, which then fixes its offset.
    [[nodiscard]] bool is_pinned(int field) const;
};

/// The points of each axis. Between walls the kind is only a guess, until `basis_of` has found the mirrors.
[[nodiscard]] std::vector<AxisWaves> axes_of(const Problem& problem);
/// Refuses walls that are not mirrors. The problem is in natural units.
[[nodiscard]] Basis basis_of(const Problem& problem);
/// What is left when this is taken from z is periodic, or even or odd about 0 at each wall. It holds the jumps and the
/// values on the walls. Refuses walls whose values no linear function has.
[[nodiscard]] Ramp ramp_of(const Problem& problem, const Basis& basis);

}  // namespace lozenge::fourier
