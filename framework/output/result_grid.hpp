// The positions at which an output holds the fields. They are made as needed, so that no process holds them all.
#pragma once

#include <cstdint>
#include <vector>

#include "job/job.hpp"
#include "output/result_layout.hpp"

namespace lozenge {

class ResultGrid {
public:
    /// Evenly spaced points include both ends of the domain.
    ResultGrid(const OutputPoints& points, const ResultLayout& layout);

    [[nodiscard]] OutputPoints::Kind kind() const { return points_.kind; }
    /// The points that lie in a strip, in their order, some thousands at a time.
    [[nodiscard]] std::vector<PointRange> pieces(Strip strip) const;
    /// The same for the whole domain.
    [[nodiscard]] std::vector<PointRange> pieces() const { return pieces({0, grid_->slabs()}); }
    [[nodiscard]] std::vector<double> positions(PointRange piece) const;
    /// For the nodes.
    [[nodiscard]] std::vector<double> weights(PointRange piece) const { return grid_->weights(piece); }

    [[nodiscard]] bool has_positions_of(const ResultGrid& other) const;

private:
    /// Unless they are the nodes.
    [[nodiscard]] double position(std::int64_t point) const;
    /// The number of points before a slab, unless they are listed.
    [[nodiscard]] std::int64_t points_before(std::int64_t slab) const;

    std::shared_ptr<const Grid> grid_;
    OutputPoints points_;
    std::int64_t size_;
};

}  // namespace lozenge
