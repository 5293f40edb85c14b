#include "numerics/lost_detail.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "numerics/quadrature.hpp"

namespace lozenge {
namespace {

double weighted_sum(const std::vector<double>& weights, const double* samples) {
    return std::inner_product(weights.begin(), weights.end(), samples, 0.0);
}

}  // namespace

// The coefficient of degree d is (2d + 1) ∫ z(s) P_d(2s − 1) ds over [0, 1].
DetailGauge::DetailGauge(int stages) {
    const QuadratureRule rule = gauss_rule(stages + 3);
    nodes_.assign(rule.nodes.begin(), rule.nodes.end());
    for (const int k : {0, 1}) {
        const int degree = stages + 1 + k;
        for (std::size_t i = 0; i < nodes_.size(); ++i) {
            const long double polynomial = legendre_polynomial(degree, 2 * rule.nodes[i] - 1);
            legendre_[k].push_back(static_cast<double>((2 * degree + 1) * rule.weights[i] * polynomial));
        }
        const std::vector<long double> values = lagrange_values(rule.nodes, k);
        at_ends_[k].assign(values.begin(), values.end());
    }
}

double DetailGauge::in_cell(const double* samples) const {
    return std::max(std::abs(weighted_sum(legendre_[0], samples)), std::abs(weighted_sum(legendre_[1], samples)));
}

double DetailGauge::at_end(int end, const double* samples) const { return weighted_sum(at_ends_[end], samples); }

// The divided difference is the coefficient of s^d, and that of P_d(2s − 1) is the binomial coefficient (2d choose d).
std::vector<double> detail_weights(std::span<const double> positions) {
    const auto degree = static_cast<int>(positions.size()) - 1;
    double leading = 1;
    for (int k = 1; k <= degree; ++k) leading *= static_cast<double>(degree + k) / k;
    std::vector<double> weights(positions.size(), 1 / leading);
    for (int i = 0; i <= degree; ++i) {
        for (int j = 0; j <= degree; ++j) weights[i] /= i == j ? 1 : positions[i] - positions[j];
    }
    return weights;
}

}  // namespace lozenge
