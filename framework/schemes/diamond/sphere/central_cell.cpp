#include "schemes/diamond/sphere/central_cell.hpp"

#include <utility>

namespace lozenge {
namespace {

/// The positive half of a Gauss rule on [−1, 1]. It takes the mean of an even function.
QuadratureRule positive_half_rule(int count) {
    const QuadratureRule whole = gauss_rule(2 * count);
    QuadratureRule half{Nodes(count), std::vector<long double>(count)};
    for (int k = 0; k < count; ++k) {
        half.nodes[k] = 2 * whole.nodes[count + k] - 1;
        half.weights[k] = 2 * whole.weights[count + k];
    }
    return half;
}

}  // namespace

// Fewer terms would cut off the solution, and more would follow the scheme's error, which is rough. On Bessel modes
// this count gave about the least error. The nodes are many more, so that they average that error.
CentralCell::CentralCell(SphericalWave wave, double width, int stages) : wave_(std::move(wave)), width_(width) {
    const int terms = 3 * stages / 4 + 1;
    const int count = 2 * (stages + 1);
    const QuadratureRule rule = positive_half_rule(count);
    const Nodes eta = positive_half_rule(terms).nodes;
    nodes_.resize(count);
    knots_.resize(terms);
    projection_.resize(terms, count);
    for (int m = 0; m < count; ++m) nodes_[m] = static_cast<double>(rule.nodes[m] * width);
    // At x = η · width the projection is Σ_l (2l + 1) P_l(η) · mean(P_l A), over the odd degrees l.
    for (int j = 0; j < terms; ++j) {
        knots_[j] = eta[j] * eta[j];
        for (int m = 0; m < count; ++m) {
            long double sum = 0;
            for (int l = 1; l < 2 * terms; l += 2)
                sum += (2 * l + 1) * legendre_polynomial(l, eta[j]) * legendre_polynomial(l, rule.nodes[m]);
            projection_(j, m) = static_cast<double>(sum * rule.weights[m] / (eta[j] * width));
        }
    }
}

Vector CentralCell::physical_state(const Matrix& plane, double x) const {
    const long double xi = x / width_;
    const std::vector<long double> values = lagrange_values(knots_, xi * xi);
    const std::vector<long double> slopes = lagrange_slopes(knots_, xi * xi);
    const Matrix p = projection_.lazyProduct(plane);
    Vector deviation = Vector::Zero(p.cols());  // a − a₀
    Vector slope = Vector::Zero(p.cols());      // a_x
    for (int j = 0; j < p.rows(); ++j) {
        deviation += static_cast<double>(values[j]) * p.row(j).transpose();
        slope += static_cast<double>(2 * xi * slopes[j] / width_) * p.row(j).transpose();
    }
    Vector state = wave_.vacuum + deviation;
    for (int f = 0; f < state.size(); ++f) {
        if (contains(wave_.fluxes, f)) state[f] = wave_.G.row(f).dot(slope);
    }
    return state;
}

}  // namespace lozenge
