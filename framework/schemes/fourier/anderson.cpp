#include "schemes/fourier/anderson.hpp"

#include <numeric>
#include <utility>

namespace lozenge::fourier {
namespace {

void subtract_multiple(const Kernel& kernel, double factor, const Modes& taken, Modes& from) {
    for (std::size_t k = 0; k < from.size(); ++k)
        kernel.add(2 * std::ssize(from[k]), -factor, parts_of(taken[k].data()), parts_of(from[k].data()));
}

}  // namespace

// The γ that minimises |residual − Σ_j γ_j difference_j|, from the normal equations.
Vector Anderson::mixture(const Modes& residual) const {
    const auto count = std::ssize(differences_);
    const std::int64_t products = count * (count + 1), each = transform_->modes_per_panel();
    std::vector<double> by_panel(transform_->panels() * products);
    transform_->in_parallel(transform_->panels(), [&](std::int64_t panel, int) {
        for (std::int64_t j = 0; j <= count; ++j) {
            const Modes& other = j < count ? differences_[j].residual : residual;
            for (std::int64_t i = 0; i < std::min(j + 1, count); ++i) {
                double& sum = by_panel[panel * products + j * count + i];
                for (std::size_t k = 0; k < residual.size(); ++k) {
                    const double* const parts = parts_of(&differences_[i].residual[k][panel * each]);
                    sum = std::inner_product(parts, parts + 2 * each, parts_of(&other[k][panel * each]), sum);
                }
            }
        }
    });
    const std::vector<double> totals = transform_->sharing().totals(std::move(by_panel), products);
    const Eigen::Map<const Matrix> upper(totals.data(), count, count + 1);
    Matrix normal = upper.leftCols(count).selfadjointView<Eigen::Upper>();
    const Vector scales = normal.diagonal().cwiseSqrt().cwiseInverse();
    normal = scales.asDiagonal() * normal * scales.asDiagonal();
    constexpr double against_dependence = 1e-12;
    normal.diagonal().array() += against_dependence;
    return finite_or_zero(scales.asDiagonal() * LuFactors(normal).solve(scales.asDiagonal() * upper.col(count)));
}

void Anderson::improve(Modes tried, Modes& found) {
    constexpr std::size_t depth = 6;
    const Kernel& kernel = transform_->kernel();
    Turn turn{found, std::move(tried)};  // The sign of the residuals does not matter.
    subtract_multiple(kernel, 1, found, turn.residual);
    if (last_) {
        subtract_multiple(kernel, 1, turn.value, last_->value);
        subtract_multiple(kernel, 1, turn.residual, last_->residual);
        if (differences_.size() == depth) differences_.pop_front();
        differences_.push_back(std::move(*last_));
        const Vector weights = mixture(turn.residual);
        for (Eigen::Index j = 0; j < weights.size(); ++j)
            subtract_multiple(kernel, weights[j], differences_[j].value, found);
    }
    last_ = std::move(turn);
}

}  // namespace lozenge::fourier
