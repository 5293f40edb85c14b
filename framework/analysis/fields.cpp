#include "analysis/fields.hpp"

#include "scheme/quadrature.hpp"

namespace lozenge {

CellRule::CellRule(int count) {
    const QuadratureRule rule = gauss_rule(count);
    nodes.assign(rule.nodes.begin(), rule.nodes.end());
    weights.assign(rule.weights.begin(), rule.weights.end());
}

std::vector<double> cell_points(const Mesh& mesh, std::span<const double> fractions, std::int64_t first,
                                std::int64_t last) {
    std::vector<double> x;
    x.reserve((last - first) * fractions.size());
    for (std::int64_t cell = first; cell < last; ++cell) {
        for (const double fraction : fractions) x.push_back(mesh.position(cell, fraction));
    }
    return x;
}

std::vector<double> values_at(const SpaceTimeFunction& function, std::span<const double> x, double t) {
    const std::vector<double> times(x.size(), t);
    std::vector<double> values(x.size());
    function.evaluate(x.size(), x.data(), times.data(), values.data());
    return values;
}

std::vector<const double*> field_pointers(const FieldValues& values, std::size_t offset) {
    std::vector<const double*> pointers;
    pointers.reserve(values.size());
    for (const std::vector<double>& field : values) pointers.push_back(field.data() + offset);
    return pointers;
}

bool column_is_zero(const std::vector<double>& matrix, int size, int field) {
    for (int row = 0; row < size; ++row) {
        if (matrix[row * size + field] != 0) return false;
    }
    return true;
}

bool is_fixed_by_pde(const Structure& structure, int field) {
    return column_is_zero(structure.K, structure.size(), field);
}

}  // namespace lozenge
