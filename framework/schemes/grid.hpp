// The points at which a scheme holds the solution, with the quadrature and the derivatives that belong to them. Meters,
// results and checkpoints see a scheme's space through this alone.
#pragma once

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "problem/problem.hpp"
#include "schemes/strip.hpp"

namespace lozenge {

/// values[field][point].
using FieldValues = std::vector<std::vector<double>>;

/// Consecutive points of a grid.
struct PointRange {
    std::int64_t first = 0;
    std::int64_t count = 0;
};

/// How well one field is resolved on one strip.
struct FieldDetail {
    double low = 0;
    double high = 0;
    double lost = 0;  ///< The most detail that the grid loses, ...
    double x = 0;     ///< ... and where it does.
};

/// A product of one to three axes, of which x is the first, and varies fastest in the numbering of points.
///
/// The last axis is cut into *slabs*, which are never split between processes: a cell's nodes, or a plane of points.
/// Each process holds a strip of them. Sums are taken over fixed blocks of slabs and then added in order, so that they
/// do not depend on who took which.
class Grid {
public:
    virtual ~Grid() = default;

    /// The number of points on each axis.
    [[nodiscard]] virtual std::vector<std::int64_t> shape() const = 0;
    /// Of some of the points of one axis.
    [[nodiscard]] virtual std::vector<double> coordinates(int axis, PointRange points) const = 0;
    /// Of the quadrature over the whole domain.
    [[nodiscard]] virtual std::vector<double> weights(PointRange points) const = 0;
    /// The counts that define it, such as "cells", for the attributes of a result.
    [[nodiscard]] virtual std::vector<std::pair<std::string, std::int64_t>> counts() const = 0;

    [[nodiscard]] virtual std::int64_t slabs() const = 0;
    [[nodiscard]] virtual std::int64_t slabs_per_block() const = 0;
    /// Where a slab begins on the last axis. The one after the last begins at the end of the domain.
    [[nodiscard]] virtual double slab_start(std::int64_t slab) const = 0;
    [[nodiscard]] virtual std::int64_t slab_of(double position) const = 0;
    /// This process's slabs. They begin where a block does.
    [[nodiscard]] virtual Strip strip() const = 0;

    // In the next two, `values` are those at the points of the strip. Every process must make the same calls.

    /// For each block of the strip, its part of ∫ zᵀM ∂z/∂x_axis, for a skew M that is stored row by row. With M = L
    /// that is part of the energy, and with M = K it is the momentum. The terms at the ends of the domain that make
    /// those conserved are included.
    [[nodiscard]] virtual std::vector<double> skew_sums(const Problem& problem, const std::vector<double>& matrix,
                                                        int axis, double t, const FieldValues& values,
                                                        int threads) const = 0;
    /// For each of the given fields. The others are left at 0.
    [[nodiscard]] virtual std::vector<FieldDetail> details(FieldSet fields, const FieldValues& values) const = 0;
    /// The share of a field's range beyond which a loss of detail is plain. It is infinite if the integrator keeps
    /// its own watch, and then `details` tell nothing.
    [[nodiscard]] virtual double plain_loss() const = 0;

    [[nodiscard]] std::int64_t points() const;
    /// The x of these points, then their y, and then their z.
    [[nodiscard]] std::vector<double> positions(PointRange points) const;
    [[nodiscard]] PointRange points_of(Strip slabs) const;
    /// The number of blocks in the strip, and the slabs of each.
    [[nodiscard]] std::int64_t blocks() const;
    [[nodiscard]] Strip block(std::int64_t index) const;
    [[nodiscard]] bool has_points_of(const Grid& other) const;
};

/// Calls `task` for each block of the strip, on threads if there are enough blocks to pay for that.
void for_each_block(const Grid& grid, int threads, const std::function<void(std::int64_t block)>& task);

}  // namespace lozenge
