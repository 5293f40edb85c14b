#include "schemes/diamond/sphere/central_cell.hpp"

#include <utility>

namespace lozenge {

// The nodes are the positive half of the Gauss nodes of the cell and its mirror image. With r + 1 of them the
// interpolation has twice the scheme's order, which makes up for the doubled width.
CentralCell::CentralCell(SphericalWave wave, double width, int stages)
    : wave_(std::move(wave)), width_(width), mean_rule_(gauss_rule(stages + 1)) {
    for (const long double node : gauss_rule(2 * (stages + 1)).nodes) {
        const long double fraction = 2 * node - 1;
        if (fraction < 0) continue;
        nodes_.push_back(static_cast<double>(fraction * width));
        squares_.push_back(fraction * fraction);
    }
    Matrix gram = wave_.G.lazyProduct(wave_.G.transpose());
    for (int f = 0; f < gram.rows(); ++f) {
        if (gram(f, f) == 0) gram(f, f) = 1;  // The rows of G that are no flux's are empty.
    }
    G_inverse_ = finite_or_zero(LuFactors(gram).solve(wave_.G).transpose());
}

Vector CentralCell::physical_state(const Matrix& plane, double x) const {
    const auto count = static_cast<int>(nodes_.size());
    const long double fraction = x / width_;
    const long double s = fraction * fraction;

    // The weights of the nodes in A/x, in the mean of W, and in the slope of that mean.
    Vector quotient(count), mean = Vector::Zero(count), slope = Vector::Zero(count);
    const std::vector<long double> at_x = lagrange_values(squares_, s);
    for (int j = 0; j < count; ++j) quotient[j] = static_cast<double>(at_x[j] / nodes_[j]);
    for (std::size_t q = 0; q < mean_rule_.nodes.size(); ++q) {
        const long double xi_squared = mean_rule_.nodes[q] * mean_rule_.nodes[q];
        const long double weight = mean_rule_.weights[q];
        const std::vector<long double> p = lagrange_values(squares_, xi_squared * s);
        const std::vector<long double> p_slope = lagrange_slopes(squares_, xi_squared * s);
        for (int j = 0; j < count; ++j) {
            mean[j] += static_cast<double>(weight * p[j]);
            slope[j] += static_cast<double>(weight * 2 * fraction * xi_squared * p_slope[j] / width_);
        }
    }

    Vector deviation = plane.transpose().lazyProduct(quotient);  // a − a₀
    const Vector shortfall = plane.transpose().lazyProduct(mean) - wave_.G.lazyProduct(deviation);
    deviation += G_inverse_.lazyProduct(shortfall);
    Vector state = wave_.vacuum + deviation;
    for (int f = 0; f < state.size(); ++f) {
        if (contains(wave_.fluxes, f)) state[f] = plane.col(f).dot(slope);
    }
    return state;
}

}  // namespace lozenge
