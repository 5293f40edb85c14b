#include "numerics/balance.hpp"

#include <cmath>

namespace lozenge {

Vector balanced_sizes(const Matrix& terms, Vector sizes) {
    constexpr int most_passes = 400;  // Far from balance, a pass gains a factor of about √2.
    constexpr double tolerance = 0.01;
    for (int pass = 0; pass < most_passes; ++pass) {
        Vector sums = sizes.cwiseProduct(Vector(terms * sizes));
        for (double& sum : sums) sum = std::isnormal(sum) ? sum : 1;
        if ((sums.array() - 1).abs().maxCoeff() < tolerance) break;
        sizes.array() /= sums.array().sqrt();
    }
    return sizes;
}

// The unknowns are log s, and last the logarithm of the factor between s and the hints.
Vector fitted_sizes(const Matrix& terms, const Matrix& weights, const Vector& hints) {
    constexpr double hint_weight = 1e-6;
    constexpr double ridge = 1e-12;  // It leaves a size at 1 if nothing else fixes it.
    const Eigen::Index n = terms.rows();
    Matrix normal = ridge * Matrix::Identity(n + 1, n + 1);
    Vector right_side = Vector::Zero(n + 1);
    // Adds weight · (unknown_a + sign · unknown_b − target)² to the sum of squares.
    const auto ask = [&](Eigen::Index a, Eigen::Index b, double sign, double target, double weight) {
        normal(a, a) += weight;
        normal(b, b) += weight;
        normal(a, b) += weight * sign;
        normal(b, a) += weight * sign;
        right_side[a] += weight * target;
        right_side[b] += weight * sign * target;
    };
    for (Eigen::Index f = 0; f < n; ++f) {
        for (Eigen::Index g = f; g < n; ++g) {
            if (std::isnormal(terms(f, g))) ask(f, g, 1, -std::log(terms(f, g)), weights(f, g));
        }
        if (std::isnormal(hints[f])) ask(f, n, -1, std::log(hints[f]), hint_weight);
    }
    return LuFactors(normal).solve(right_side).topRows(n).array().exp();
}

}  // namespace lozenge
