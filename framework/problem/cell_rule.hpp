// Quadrature nodes within the cells of a mesh.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "problem/mesh.hpp"

namespace lozenge {

/// The Gauss rule on [0, 1], rounded to double.
struct CellRule {
    explicit CellRule(int count);
    std::vector<double> nodes;
    std::vector<double> weights;
};

/// The points at each of `fractions` in each of the cells from `first` up to `last`.
[[nodiscard]] std::vector<double> cell_points(const Mesh& mesh, std::span<const double> fractions, std::int64_t first,
                                              std::int64_t last);

}  // namespace lozenge
