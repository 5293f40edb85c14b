// Quadrature rules and Lagrange interpolation on [0, 1], in extended precision.
#pragma once

#include <vector>

namespace lozenge {

using Nodes = std::vector<long double>;

struct QuadratureRule {
    Nodes nodes;  ///< Ascending.
    std::vector<long double> weights;
};

/// On [−1, 1].
[[nodiscard]] long double legendre_polynomial(int degree, long double x);

[[nodiscard]] QuadratureRule gauss_rule(int count);
/// The Radau IIA nodes, of which the last is 1.
[[nodiscard]] Nodes radau_nodes(int count);
/// 0, then the given nodes.
[[nodiscard]] Nodes with_origin(const Nodes& nodes);

/// Each Lagrange polynomial of `nodes` at `x`.
[[nodiscard]] std::vector<long double> lagrange_values(const Nodes& nodes, long double x);
/// The derivative of each Lagrange polynomial of `nodes` at `x`.
[[nodiscard]] std::vector<long double> lagrange_slopes(const Nodes& nodes, long double x);

}  // namespace lozenge
