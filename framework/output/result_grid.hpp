// The positions at which an output holds the fields. They are made as needed, so that no process holds them all.
#pragma once

#include <cstdint>
#include <vector>

#include "job/job.hpp"
#include "output/result_layout.hpp"

namespace lozenge {

/// Points are numbered as in the file, with x varying fastest.
class ResultGrid {
public:
    /// Evenly spaced points include both ends of the domain.
    ResultGrid(OutputPoints points, const ResultLayout& layout);

    [[nodiscard]] OutputPoints::Kind kind() const { return points_.kind; }
    /// The points that lie in a strip, in their order, some thousands at a time.
    [[nodiscard]] std::vector<PointRange> pieces(Strip strip) const;
    /// The same for the indices along one axis. Scattered points have an index each, on every axis.
    [[nodiscard]] std::vector<PointRange> pieces_along(int axis) const;
    [[nodiscard]] std::vector<double> coordinates(int axis, PointRange indices) const;
    /// The x of these points, then their y, and then their z.
    [[nodiscard]] std::vector<double> positions(PointRange piece) const;
    /// Where the points are nodes, their numbers in the scheme's grid.
    [[nodiscard]] std::vector<std::int64_t> node_numbers(PointRange piece) const;

    [[nodiscard]] bool has_positions_of(const ResultGrid& other) const;

private:
    [[nodiscard]] bool is_scattered() const { return kind() == OutputPoints::Kind::scattered; }
    [[nodiscard]] int dimensions() const { return static_cast<int>(meshes_.size()); }
    [[nodiscard]] std::int64_t count_along(int axis) const { return shape_[is_scattered() ? 0 : axis]; }
    /// Unless the axis has nodes.
    [[nodiscard]] double coordinate(int axis, std::int64_t index) const;
    /// That of an index on the last axis.
    [[nodiscard]] std::int64_t slab_at(std::int64_t index) const;
    /// The number of indices on the last axis that come before a slab, if they are in order.
    [[nodiscard]] std::int64_t indices_before(std::int64_t slab) const;

    std::shared_ptr<const Grid> grid_;
    OutputPoints points_;
    std::vector<std::int64_t> shape_;
    std::vector<Mesh> meshes_;
};

}  // namespace lozenge
