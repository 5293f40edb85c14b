#include "output/result_grid.hpp"

#include <algorithm>

namespace lozenge {

ResultGrid::ResultGrid(const Mesh& mesh, const OutputPoints& points, const ResultLayout& layout)
    : mesh_(mesh),
      points_(points),
      size_(layout.points),
      per_cell_(layout.on_nodes ? size_ / mesh.cells : 1),
      rule_(static_cast<int>(per_cell_)) {}

double ResultGrid::position(std::int64_t point) const {
    using enum OutputPoints::Kind;
    if (kind() == nodes) return mesh_.position(point / per_cell_, rule_.nodes[point % per_cell_]);
    if (kind() == corners) return mesh_.position(point);
    if (kind() == listed) return points_.positions[point];
    if (point + 1 == size_) return mesh_.right;
    return mesh_.left + mesh_.length() * static_cast<double>(point) / static_cast<double>(size_ - 1);
}

std::int64_t ResultGrid::points_before(std::int64_t cell) const {
    if (kind() != OutputPoints::Kind::evenly_spaced) return cell * per_cell_;
    std::int64_t low = 0;
    for (std::int64_t high = size_; low < high;) {
        const std::int64_t middle = low + (high - low) / 2;
        if (mesh_.cell_of(position(middle)) < cell) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

std::vector<ResultGrid::Piece> ResultGrid::pieces(Strip strip) const {
    constexpr std::int64_t longest = 1 << 14;
    std::vector<Piece> found;
    if (kind() != OutputPoints::Kind::listed) {
        const std::int64_t end = points_before(strip.end());
        for (std::int64_t first = points_before(strip.first); first < end; first += longest) {
            found.push_back({first, std::min(longest, end - first)});
        }
        return found;
    }
    for (std::int64_t point = 0; point < size_; ++point) {
        if (!strip.holds(mesh_.cell_of(position(point)))) continue;
        if (found.empty() || found.back().first + found.back().count < point || found.back().count == longest) {
            found.push_back({point, 0});
        }
        ++found.back().count;
    }
    return found;
}

std::vector<double> ResultGrid::positions(Piece piece) const {
    std::vector<double> x(piece.count);
    for (std::int64_t i = 0; i < piece.count; ++i) x[i] = position(piece.first + i);
    return x;
}

std::vector<double> ResultGrid::weights(Piece piece) const {
    std::vector<double> found;
    for (std::int64_t point = piece.first; point < piece.first + piece.count; ++point) {
        found.push_back(mesh_.width(point / per_cell_) * rule_.weights[point % per_cell_]);
    }
    return found;
}

bool ResultGrid::has_positions_of(const ResultGrid& other) const {
    if (kind() != other.kind() || size_ != other.size_ || per_cell_ != other.per_cell_) return false;
    if (kind() == OutputPoints::Kind::listed) return points_.positions == other.points_.positions;
    if (kind() != OutputPoints::Kind::evenly_spaced) return mesh_.has_faces_of(other.mesh_);
    return mesh_.left == other.mesh_.left && mesh_.right == other.mesh_.right;
}

}  // namespace lozenge
