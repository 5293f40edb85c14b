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

// The unknowns are log s, and last the logarithm of the factor between s and the hints. The equations are
//
//     log s_f + log s_g = −log terms_fg,    log s_f − log factor = log hints_f,    each unknown = 0.
//
// Each kind weighs a millionth of the one before, so it settles only what those before it leave open.
Vector fitted_sizes(const Matrix& terms, const Matrix& weights, const Vector& hints) {
    constexpr double hint_weight = 1e-6;
    constexpr double default_weight = 1e-12;
    const Eigen::Index n = terms.rows(), factor = n;
    const Eigen::Index most_equations = n * (n + 1) / 2 + n + (n + 1);
    Matrix equations = Matrix::Zero(most_equations, n + 1);
    Vector targets = Vector::Zero(most_equations);
    Eigen::Index count = 0;
    // Adds weight · (unknown_a + sign · unknown_b − target)² to the sum of squares.
    const auto ask = [&](Eigen::Index a, Eigen::Index b, double sign, double target, double weight) {
        const double root = std::sqrt(weight);
        equations(count, a) += root;
        equations(count, b) += root * sign;
        targets[count++] = root * target;
    };
    for (Eigen::Index f = 0; f < n; ++f) {
        for (Eigen::Index g = f; g < n; ++g) {
            if (std::isnormal(terms(f, g))) ask(f, g, 1, -std::log(terms(f, g)), weights(f, g));
        }
        if (std::isnormal(hints[f])) ask(f, factor, -1, std::log(hints[f]), hint_weight);
    }
    for (Eigen::Index unknown = 0; unknown <= n; ++unknown) ask(unknown, unknown, 0, 0, default_weight);
    return least_squares(equations.topRows(count), targets.head(count)).topRows(n).array().exp();
}

}  // namespace lozenge
