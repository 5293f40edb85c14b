#include "numerics/quadrature.hpp"

#include <doctest/doctest.h>

#include <cmath>

namespace lozenge {

TEST_CASE("Gauss and Radau nodes integrate polynomials of their full degree") {
    for (int count = 1; count <= 11; ++count) {
        const QuadratureRule gauss = gauss_rule(count);
        const Nodes radau = radau_nodes(count);
        std::vector<long double> radau_weights(count);
        for (int i = 0; i < count; ++i) {
            const std::vector<long double> values = lagrange_values(radau, gauss.nodes[i]);
            for (int k = 0; k < count; ++k) radau_weights[k] += gauss.weights[i] * values[k];
        }
        for (int degree = 0; degree < 2 * count; ++degree) {
            long double by_gauss = -1.0L / (degree + 1);
            long double by_radau = by_gauss;
            for (int k = 0; k < count; ++k) {
                by_gauss += gauss.weights[k] * std::pow(gauss.nodes[k], degree);
                by_radau += radau_weights[k] * std::pow(radau[k], degree);
            }
            CHECK(std::abs(by_gauss) < 1e-15L);
            if (degree < 2 * count - 1) CHECK(std::abs(by_radau) < 1e-15L);
        }
    }
}

}  // namespace lozenge
