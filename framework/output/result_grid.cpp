#include "output/result_grid.hpp"

#include <algorithm>

namespace lozenge {

ResultGrid::ResultGrid(const OutputPoints& points, const ResultLayout& layout)
    : grid_(layout.grid), points_(points), size_(layout.points) {}

double ResultGrid::position(std::int64_t point) const {
    using enum OutputPoints::Kind;
    if (kind() == corners) return grid_->slab_start(point);
    if (kind() == listed) return points_.positions[point];
    const double left = grid_->slab_start(0), right = grid_->slab_start(grid_->slabs());
    if (point + 1 == size_) return right;
    return left + (right - left) * static_cast<double>(point) / static_cast<double>(size_ - 1);
}

std::int64_t ResultGrid::points_before(std::int64_t slab) const {
    if (kind() == OutputPoints::Kind::nodes) return grid_->points_of({0, slab}).count;
    if (kind() == OutputPoints::Kind::corners) return slab;
    std::int64_t low = 0;
    for (std::int64_t high = size_; low < high;) {
        const std::int64_t middle = low + (high - low) / 2;
        if (grid_->slab_of(position(middle)) < slab) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

std::vector<PointRange> ResultGrid::pieces(Strip strip) const {
    constexpr std::int64_t longest = 1 << 14;
    std::vector<PointRange> found;
    if (kind() != OutputPoints::Kind::listed) {
        const std::int64_t end = points_before(strip.end());
        for (std::int64_t first = points_before(strip.first); first < end; first += longest) {
            found.push_back({first, std::min(longest, end - first)});
        }
        return found;
    }
    for (std::int64_t point = 0; point < size_; ++point) {
        if (!strip.holds(grid_->slab_of(position(point)))) continue;
        if (found.empty() || found.back().first + found.back().count < point || found.back().count == longest) {
            found.push_back({point, 0});
        }
        ++found.back().count;
    }
    return found;
}

std::vector<double> ResultGrid::positions(PointRange piece) const {
    if (kind() == OutputPoints::Kind::nodes) return grid_->coordinates(0, piece);
    std::vector<double> x(piece.count);
    for (std::int64_t i = 0; i < piece.count; ++i) x[i] = position(piece.first + i);
    return x;
}

bool ResultGrid::has_positions_of(const ResultGrid& other) const {
    if (kind() != other.kind() || size_ != other.size_) return false;
    if (kind() == OutputPoints::Kind::nodes) return grid_->has_points_of(*other.grid_);
    return positions({0, size_}) == other.positions({0, size_});
}

}  // namespace lozenge
