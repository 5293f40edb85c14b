#include "problem/cell_rule.hpp"

#include "numerics/quadrature.hpp"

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

}  // namespace lozenge
