// Lagrange interpolation along one axis of a grid, through the points nearest a position.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

namespace lozenge::input {

/// The value at a position is Σ weights_k · u[points_k] + turns · jump.
struct Stencil {
    std::vector<std::size_t> points{0};
    std::vector<double> weights{1};
    double turns = 0;  ///< The weighted count of the periods by which its points lie beyond the data.
};

/// Whether ascending coordinates are evenly spaced, to round-off.
[[nodiscard]] bool is_evenly_spaced(std::span<const double> x);

class Stencils {
public:
    /// `x` ascends, and must outlive this object. Evenly spaced data have stencils of up to `widest` points, an even
    /// number. If they repeat after `period` points, their stencils run across the seam. Unevenly spaced data that are
    /// `smooth` have wider stencils than others.
    Stencils(std::span<const double> x, std::size_t widest, std::optional<std::size_t> period, bool smooth = false);

    /// On a point of the grid, to round-off, the stencil is that point alone. With an `order`, the weights are
    /// those of that derivative.
    void find(double position, Stencil& stencil, int order = 0) const;

private:
    void find_among_even(double position, Stencil& stencil, int order) const;
    void find_among_uneven(double position, Stencil& stencil, int order) const;
    /// Of `count` points about the interval that begins at point `below`, but within the data.
    [[nodiscard]] std::ptrdiff_t first_point(std::ptrdiff_t below, std::ptrdiff_t count) const;

    std::span<const double> x_;
    std::ptrdiff_t widest_;
    std::optional<std::ptrdiff_t> period_;
    bool is_smooth_;
    bool is_even_;
    double round_off_;
};

}  // namespace lozenge::input
