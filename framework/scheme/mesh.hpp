#pragma once

#include <algorithm>
#include <cstdint>

namespace lozenge {

/// Equal cells on [left, right].
struct Mesh {
    double left = 0;
    double right = 1;
    std::int64_t cells = 1;

    [[nodiscard]] double length() const { return right - left; }
    [[nodiscard]] double dx() const { return length() / static_cast<double>(cells); }
    /// The point at `fraction` of the way through a cell.
    [[nodiscard]] double position(std::int64_t cell, double fraction = 0) const {
        return left + (static_cast<double>(cell) + fraction) * dx();
    }
    /// The cell that holds a point of the domain.
    [[nodiscard]] std::int64_t cell_of(double x) const {
        return std::clamp<std::int64_t>(static_cast<std::int64_t>((x - left) / dx()), 0, cells - 1);
    }
};

}  // namespace lozenge
