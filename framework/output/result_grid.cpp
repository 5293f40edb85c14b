#include "output/result_grid.hpp"

#include <algorithm>
#include <utility>

namespace lozenge {
namespace {

/// Adds the next points, of which some may fill up the last piece.
void add_to_pieces(std::vector<PointRange>& pieces, PointRange more) {
    constexpr std::int64_t longest = 1 << 14;
    while (more.count > 0) {
        if (pieces.empty() || pieces.back().first + pieces.back().count < more.first || pieces.back().count == longest)
            pieces.push_back({more.first, 0});
        const std::int64_t taken = std::min(more.count, longest - pieces.back().count);
        pieces.back().count += taken;
        more = {more.first + taken, more.count - taken};
    }
}

}  // namespace

ResultGrid::ResultGrid(OutputPoints points, const ResultLayout& layout)
    : grid_(layout.grid),
      points_(std::move(points)),
      shape_(layout.shape.begin(), layout.shape.end()),
      meshes_(layout.meshes) {}

double ResultGrid::coordinate(int axis, std::int64_t index) const {
    using enum OutputPoints::Kind;
    const OutputPoints& along = points_.along(axis);
    if (along.kind == corners) return grid_->slab_start(index);
    if (along.kind == listed) return along.positions[index];
    if (along.kind == scattered) return along.positions[axis * along.count + index];
    // The last of a mesh's cells may end a rounding error away from the domain.
    const Mesh& mesh = meshes_[axis];
    const double left = mesh.left, right = mesh.of_points ? mesh.right : grid_->slab_start(grid_->slabs());
    if (index + 1 == along.count) return right;
    return left + (right - left) * static_cast<double>(index) / static_cast<double>(along.count - 1);
}

std::vector<double> ResultGrid::coordinates(int axis, PointRange indices) const {
    const OutputPoints& along = points_.along(axis);
    const bool on_nodes = along.kind == OutputPoints::Kind::nodes;
    if (on_nodes && along.stride == 1) return grid_->coordinates(axis, indices);
    std::vector<double> found(indices.count);
    for (std::int64_t i = 0; i < indices.count; ++i) {
        const std::int64_t index = indices.first + i;
        found[i] = on_nodes ? grid_->coordinates(axis, {index * along.stride, 1}).front() : coordinate(axis, index);
    }
    return found;
}

std::int64_t ResultGrid::slab_at(std::int64_t index) const {
    const int last = dimensions() - 1;
    const OutputPoints& along = points_.along(last);
    if (along.kind == OutputPoints::Kind::corners) return index;
    if (along.kind == OutputPoints::Kind::nodes) return index * along.stride / (grid_->shape()[last] / grid_->slabs());
    return grid_->slab_of(coordinate(last, index));
}

std::int64_t ResultGrid::indices_before(std::int64_t slab) const {
    std::int64_t low = 0;
    for (std::int64_t high = shape_.back(); low < high;) {
        const std::int64_t middle = low + (high - low) / 2;
        if (slab_at(middle) < slab) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

std::vector<PointRange> ResultGrid::pieces(Strip strip) const {
    std::int64_t layer = 1;  // The points that share an index on the last axis.
    for (std::size_t axis = 0; axis + 1 < shape_.size(); ++axis) layer *= shape_[axis];
    std::vector<PointRange> found;
    if (is_scattered() || points_.along(dimensions() - 1).kind == OutputPoints::Kind::listed) {
        for (std::int64_t index = 0; index < shape_.back(); ++index) {
            if (strip.holds(slab_at(index))) add_to_pieces(found, {index * layer, layer});
        }
    } else {
        const std::int64_t first = indices_before(strip.first);
        add_to_pieces(found, {first * layer, (indices_before(strip.end()) - first) * layer});
    }
    return found;
}

std::vector<PointRange> ResultGrid::pieces_along(int axis) const {
    std::vector<PointRange> found;
    add_to_pieces(found, {0, count_along(axis)});
    return found;
}

std::vector<double> ResultGrid::positions(PointRange piece) const {
    std::vector<double> all;
    all.reserve(dimensions() * piece.count);
    std::int64_t repeats = 1;  // The consecutive points that share an index on this axis.
    for (int axis = 0; axis < dimensions(); ++axis) {
        if (shape_.size() == 1) {
            const std::vector<double> own = coordinates(axis, piece);
            all.insert(all.end(), own.begin(), own.end());
            continue;
        }
        const std::vector<double> along = coordinates(axis, {0, shape_[axis]});
        for (std::int64_t point = piece.first; point < piece.first + piece.count; ++point)
            all.push_back(along[point / repeats % shape_[axis]]);
        repeats *= shape_[axis];
    }
    return all;
}

std::vector<std::int64_t> ResultGrid::node_numbers(PointRange piece) const {
    const std::vector<std::int64_t> nodes = grid_->shape();
    std::vector<std::int64_t> numbers(piece.count);
    std::int64_t points_apart = 1, nodes_apart = 1;  // From an index on this axis to the next.
    for (int axis = 0; axis < dimensions(); ++axis) {
        for (std::int64_t i = 0; i < piece.count; ++i) {
            const std::int64_t index = (piece.first + i) / points_apart % shape_[axis];
            numbers[i] += index * points_.along(axis).stride * nodes_apart;
        }
        points_apart *= shape_[axis];
        nodes_apart *= nodes[axis];
    }
    return numbers;
}

bool ResultGrid::has_positions_of(const ResultGrid& other) const {
    if (kind() != other.kind() || shape_ != other.shape_) return false;
    if (kind() == OutputPoints::Kind::nodes && !grid_->has_points_of(*other.grid_)) return false;
    for (int axis = 0; axis < dimensions(); ++axis) {
        for (const PointRange piece : pieces_along(axis)) {
            if (coordinates(axis, piece) != other.coordinates(axis, piece)) return false;
        }
    }
    return true;
}

}  // namespace lozenge
