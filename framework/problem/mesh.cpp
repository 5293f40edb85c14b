#include "problem/mesh.hpp"

#include <cmath>
#include <numeric>
#include <utility>

namespace lozenge {

Mesh Mesh::with_faces(std::vector<double> faces) {
    std::vector<double> widths(faces.size());
    std::adjacent_difference(faces.begin(), faces.end(), widths.begin());
    widths.erase(widths.begin());
    const auto median = widths.begin() + std::ssize(widths) / 2;
    std::nth_element(widths.begin(), median, widths.end());
    Mesh mesh{faces.front(), faces.back(), std::ssize(widths)};
    mesh.unequal = std::make_shared<UnequalCells>(UnequalCells{std::move(faces), *median});
    return mesh;
}

std::int64_t Mesh::nearest_face(double x) const {
    const std::int64_t cell = cell_of(x);
    return x < position(cell, 0.5) ? cell : cell + 1;
}

std::vector<double> Mesh::faces() const {
    std::vector<double> found(cells + 1, right);
    for (std::int64_t face = 0; face < cells; ++face) found[face] = position(face);
    return found;
}

bool Mesh::has_faces_of(const Mesh& other) const {
    if (left != other.left || right != other.right || cells != other.cells) return false;
    return unequal == other.unequal || faces() == other.faces();
}

Mesh Mesh::with_cells(std::int64_t count) const {
    if (!unequal) return {.left = left, .right = right, .cells = count, .of_points = of_points};
    std::vector<double> found(count + 1, right);
    for (std::int64_t face = 0; face < count; ++face) {
        const auto [cell, rest] = std::div(face * cells, count);
        found[face] = position(cell, static_cast<double>(rest) / static_cast<double>(count));
    }
    return with_faces(std::move(found));
}

bool Mesh::has_face_at(double x) const {
    constexpr double share_of_cell = 1e-9;  // The error that a jump causes is in proportion to its distance.
    return std::abs(position(nearest_face(x)) - x) <= share_of_cell * width(cell_of(x));
}

Mesh Mesh::fitted_to(std::span<const double> points) const {
    if (std::all_of(points.begin(), points.end(), [this](double x) { return has_face_at(x); })) return *this;
    // Even a chosen face moves by this share of a cell, since a thinner sliver would only add round-off.
    constexpr double sliver = 1e-3;
    std::vector<double> found = faces();
    std::vector<bool> taken(found.size());
    taken.front() = taken.back() = true;
    for (const double x : points) {
        const std::int64_t face = nearest_face(x);
        const bool may_move = !unequal || std::abs(position(face) - x) <= sliver * width(cell_of(x));
        if (may_move && !taken[face]) {
            found[face] = x;
            taken[face] = true;
        } else {
            found.push_back(x);
        }
    }
    std::sort(found.begin(), found.end());
    found.erase(std::unique(found.begin(), found.end()), found.end());
    return with_faces(std::move(found));
}

}  // namespace lozenge
