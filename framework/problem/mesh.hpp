#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

namespace lozenge {

enum class Side { left, right };
inline constexpr std::array both_sides{Side::left, Side::right};
/// The direction from that end into the domain.
[[nodiscard]] constexpr int inward(Side side) { return side == Side::left ? 1 : -1; }
[[nodiscard]] constexpr const char* name_of(Side side) { return side == Side::left ? "left" : "right"; }

/// Cells on [left, right]. They are equal unless the mesh was made `with_faces`.
struct Mesh {
    struct UnequalCells {
        std::vector<double> faces;
        double median_width = 0;
    };

    double left = 0;
    double right = 1;
    std::int64_t cells = 1;
    std::shared_ptr<const UnequalCells> unequal;
    /// Whether the job gave `points`. Each cell then holds one: at its start, or between walls at its middle.
    bool of_points = false;

    /// `faces` increase, and include both ends.
    [[nodiscard]] static Mesh with_faces(std::vector<double> faces);

    [[nodiscard]] double length() const { return right - left; }
    [[nodiscard]] double end(Side side) const { return side == Side::left ? left : right; }
    /// The width of a typical cell.
    [[nodiscard]] double dx() const { return unequal ? unequal->median_width : length() / static_cast<double>(cells); }
    [[nodiscard]] double width(std::int64_t cell) const {
        return unequal ? unequal->faces[cell + 1] - unequal->faces[cell] : dx();
    }
    /// The point at `fraction` of the way through a cell. The cell after the last begins at the right end.
    [[nodiscard]] double position(std::int64_t cell, double fraction = 0) const {
        if (unequal) return unequal->faces[cell] + (fraction == 0 ? 0 : fraction * width(cell));
        return left + (static_cast<double>(cell) + fraction) * dx();
    }
    /// The cell that holds a point of the domain.
    [[nodiscard]] std::int64_t cell_of(double x) const {
        const std::int64_t cell =
            unequal ? std::upper_bound(unequal->faces.begin(), unequal->faces.end(), x) - unequal->faces.begin() - 1
                    : static_cast<std::int64_t>((x - left) / dx());
        return std::clamp<std::int64_t>(cell, 0, cells - 1);
    }
    /// The face nearest a point of the domain, from 0 to `cells`.
    [[nodiscard]] std::int64_t nearest_face(double x) const;

    [[nodiscard]] std::vector<double> faces() const;
    [[nodiscard]] bool has_faces_of(const Mesh& other) const;
    /// The same grading with another count. A whole multiple of the count splits each cell evenly.
    [[nodiscard]] Mesh with_cells(std::int64_t count) const;
    /// With a face at each of `points`, which increase. Of equal cells the nearest face moves there, so that the count
    /// stays. Faces that were chosen one by one stay where they are, and a cell is split instead.
    [[nodiscard]] Mesh fitted_to(std::span<const double> points) const;
    /// Whether a face is so near that a jump there costs no accuracy.
    [[nodiscard]] bool has_face_at(double x) const;
};

}  // namespace lozenge
