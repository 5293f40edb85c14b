// Linear equations in extended precision whose matrix is mostly zeros, as that of the stages of many fields is.
#pragma once

#include <optional>
#include <vector>

#include "numerics/linear_algebra.hpp"

namespace lozenge {

struct SparseEntry {
    int row = 0;
    int column = 0;
    long double value = 0;
};
/// A square matrix. Entries in the same place add up.
using SparseEntries = std::vector<SparseEntry>;

[[nodiscard]] SparseEntries entries_of(const PreciseMatrix& matrix);
[[nodiscard]] PreciseMatrix dense_matrix(const SparseEntries& entries, int size);

/// a⁻¹ b by iterative refinement, or nothing if a is singular to working precision. Unknowns that no equation ties
/// together are solved apart, and the zeros between them stay exact.
[[nodiscard]] std::optional<PreciseMatrix> solve_sparse(const SparseEntries& a, PreciseMatrix b);

}  // namespace lozenge
