// Small helpers for values of the fields at many points.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "scheme/integrator.hpp"
#include "scheme/problem.hpp"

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
[[nodiscard]] std::vector<double> values_at(const SpaceTimeFunction& function, std::span<const double> x, double t);
/// The array of each field, from point `offset` on.
[[nodiscard]] std::vector<const double*> field_pointers(const FieldValues& values, std::size_t offset = 0);

/// Whether column `field` of K or L is zero. If that of K is, the PDE fixes the field, as it fixes w = u_x.
[[nodiscard]] bool column_is_zero(const std::vector<double>& matrix, int size, int field);
[[nodiscard]] bool is_fixed_by_pde(const Structure& structure, int field);

}  // namespace lozenge
