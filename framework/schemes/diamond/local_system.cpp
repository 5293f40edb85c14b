#include "schemes/diamond/local_system.hpp"

namespace lozenge {

void LocalSystem::couple(int row, int column, long double weight, const SparseEntries& block) {
    for (const auto& [f, g, value] : block) A.push_back({f * points() + row, g * points() + column, weight * value});
}

SparseEntries LocalSystem::linearised_entries(const Matrix& jacobian) const {
    SparseEntries result = A;
    for (const auto& [f, g, value] : entries_of(jacobian.cast<long double>())) {
        for (int p = 0; p < points(); ++p) result.push_back({f * points() + p, g * points() + p, -value});
    }
    return result;
}

PreciseMatrix LocalSystem::linearised(const Matrix& jacobian) const {
    return dense_matrix(linearised_entries(jacobian), unknowns());
}

}  // namespace lozenge
