#include "schemes/diamond/walls/wall_remainder.hpp"

#include <array>
#include <utility>

#include "schemes/diamond/newton.hpp"

namespace lozenge {
namespace {

/// A central difference of fourth order, in x and then in t.
constexpr std::array<double, 4> probe_offsets{-2, -1, 1, 2};
constexpr std::array<double, 4> probe_weights{1.0 / 12, -8.0 / 12, 8.0 / 12, -1.0 / 12};
constexpr int probe_count = 8;

}  // namespace

WallRemainder::WallRemainder(const WallEquations& equations, Matrix jacobian, const DiamondShape& shape,
                             const LocalSystem& diamond, const Forcing& forcing)
    : equations_(&equations),
      diamond_(&diamond),
      jacobian_(std::move(jacobian)),
      r_(shape.stages),
      n_(shape.fields()),
      x_spacing_(shape.dx / 128),
      t_spacing_(shape.dt / 128),
      hidden_constraints_vary_(equations.hidden.involve(forcing.writes())),
      stages_(forcing),
      on_wall_(forcing),
      probes_(forcing),
      values_(diamond.unknowns() + equations.hidden.count() * r_),
      wall_state_(n_ * r_),
      probe_state_(probe_count * n_ * r_),
      times_(r_) {}

void WallRemainder::place(double x, double t) {
    place_at_stages(*diamond_, x, t, stages_);
    positions_.assign(r_, x);
    for (int i = 0; i < r_; ++i) times_[i] = t + diamond_->t_offsets[i * r_ + i];
    if (!hidden_constraints_vary_) return;
    on_wall_.place(positions_, times_);
    std::vector<double> probe_x(probe_count * r_);
    std::vector<double> probe_t(probe_count * r_);
    for (int k = 0; k < probe_count * r_; ++k) {
        const int probe = k / r_;
        probe_x[k] = x + (probe < 4 ? probe_offsets[probe] * x_spacing_ : 0);
        probe_t[k] = times_[k % r_] + (probe < 4 ? 0 : probe_offsets[probe - 4] * t_spacing_);
    }
    probes_.place(probe_x, probe_t);
}

const Vector& WallRemainder::values(const Vector& state) {
    const int points = r_ * r_;
    values_.head(n_ * points) = stages_.values(state.data());
    values_.tail(equations_->hidden.count() * r_).setZero();
    for (int k = 0; k < n_ * n_; ++k) {
        if (jacobian_(k) != 0)
            values_.segment(k % n_ * points, points) -= jacobian_(k) * state.segment(k / n_ * points, points);
    }
    if (hidden_constraints_vary_) add_hidden_values(state);
    return values_;
}

Matrix WallRemainder::derivative(const Vector& state) {
    Matrix excess = stages_.jacobians(state.data());
    for (int k = 0; k < n_ * n_; ++k) excess.col(k).array() -= jacobian_(k / n_, k % n_);
    Matrix result = Matrix::Zero(equations_->unknowns(), equations_->unknowns());
    subtract_jacobians(-excess, r_ * r_, result);
    if (hidden_constraints_vary_) add_hidden_derivative(state, result);
    return result;
}

void WallRemainder::read_wall_stages(const Vector& state) {
    for (int k = 0; k < n_ * r_; ++k) wall_state_[k] = state[k / r_ * r_ * r_ + k % r_ * (r_ + 1)];
    for (int k = 0; k < probe_count * n_; ++k)
        probe_state_.segment(k * r_, r_) = wall_state_.segment(k / probe_count * r_, r_);
}

double WallRemainder::explicit_derivative(const double* probed, int in_t, int i) const {
    const double* const values = probed + 4 * in_t * r_ + i;
    double sum = 0;
    for (int probe = 1; probe < 4; ++probe) sum += probe_weights[probe] * (values[probe * r_] - values[0]);
    return sum / (in_t == 1 ? t_spacing_ : x_spacing_);
}

// dF/dx = J z_x + ∂F/∂x, of which the linear part has J₀ z_x; and likewise in t.
void WallRemainder::add_hidden_values(const Vector& state) {
    read_wall_stages(state);
    const Matrix& jacobians = on_wall_.jacobians(wall_state_.data());
    const Vector& probed = probes_.values(probe_state_.data());
    for (const int in_t : {0, 1}) {
        const Vector derivatives = (in_t == 1 ? equations_->z_t : equations_->z_x) * state;
        const Matrix& weights = in_t == 1 ? equations_->hidden.b : equations_->hidden.a;
        for (int k = 0; k < n_ * r_; ++k) {
            const int f = k / r_;
            const int i = k % r_;
            double rest = explicit_derivative(&probed[f * probe_count * r_], in_t, i);
            for (int g = 0; g < n_; ++g) rest += (jacobians(i, f * n_ + g) - jacobian_(f, g)) * derivatives[g * r_ + i];
            for (int h = 0; h < weights.rows(); ++h) values_[n_ * r_ * r_ + h * r_ + i] -= weights(h, f) * rest;
        }
    }
}

void WallRemainder::add_hidden_derivative(const Vector& state, Matrix& derivative) {
    read_wall_stages(state);
    const Matrix& jacobians = on_wall_.jacobians(wall_state_.data());
    const Matrix& probed = probes_.jacobians(probe_state_.data());
    for (const int in_t : {0, 1}) {
        const Matrix& z_derivative = in_t == 1 ? equations_->z_t : equations_->z_x;
        const Matrix& weights = in_t == 1 ? equations_->hidden.b : equations_->hidden.a;
        for (int k = 0; k < n_ * n_ * r_; ++k) {
            const int i = k % r_;
            const int f = k / r_ / n_;
            const int g = k / r_ % n_;
            Vector rest =
                (jacobians(i, f * n_ + g) - jacobian_(f, g)) * z_derivative.row(g * r_ + i).head(derivative.cols());
            rest[g * r_ * r_ + i * (r_ + 1)] += explicit_derivative(&probed(0, f * n_ + g), in_t, i);
            for (int h = 0; h < weights.rows(); ++h) derivative.row(n_ * r_ * r_ + h * r_ + i) -= weights(h, f) * rest;
        }
    }
}

}  // namespace lozenge
