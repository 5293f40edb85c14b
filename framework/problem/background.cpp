#include "problem/background.hpp"

#include <algorithm>
#include <cmath>

#include "problem/initial_state.hpp"

namespace lozenge {
namespace {

Eigen::Index nearest_to_median(const Matrix& rows) {
    Vector distances = Vector::Zero(rows.rows());
    for (Eigen::Index k = 0; k < rows.cols(); ++k) {
        Vector sorted = rows.col(k).unaryExpr([](double value) { return std::isfinite(value) ? value : HUGE_VAL; });
        const Vector column = sorted;
        std::sort(sorted.data(), sorted.data() + sorted.size());
        distances.array() += (column.array() - sorted[sorted.size() / 2]).abs();
    }
    return std::min_element(distances.data(), distances.data() + distances.size()) - distances.data();
}

/// Linearises at that one of the points whose Jacobian is nearest the median. `states` has a row for each.
Background background_of_states(const Forcing& forcing, std::span<const double> x, Matrix states) {
    const Problem& problem = forcing.problem();
    const int n = forcing.fields();
    Background background;

    // F is linear in the fields that it does not read, so with those at 0 its constant term shows without round-off.
    for (int field = 0; field < n; ++field) {
        if (!contains(forcing.reads(), field)) states.col(field).setZero();
    }
    ForcingAtPoints at_points(forcing);
    at_points.place(x, problem.start_time);
    const Matrix& jacobians = at_points.jacobians(states.data());
    const Matrix weights = jacobian_weights(problem);
    const Eigen::Index typical = nearest_to_median(jacobians * Vector(weights.reshaped()).asDiagonal());
    background.jacobian = jacobian_at(jacobians, typical);

    // The entries that vary may be anything. Dropping a soliton's faint tail keeps the vacuum's zeros and symmetry.
    // What is dropped joins the remainder, so the choice of this share can cost time, but no accuracy.
    constexpr double faint = 1e-4;
    Matrix varying = background.jacobian.cwiseAbs().cwiseProduct(weights);
    for (int f = 0; f < n; ++f) {
        if (!contains(forcing.writes(), f)) varying.row(f).setZero();
        if (!contains(forcing.reads(), f)) varying.col(f).setZero();
    }
    const auto is_faint = varying.array() > 0 && varying.array() < faint * varying.maxCoeff();
    background.jacobian = is_faint.select(0, background.jacobian);

    const Vector& values = at_points.values(states.data());
    constexpr double calm = 0.1;  // Like `faint`, this can only cost time.
    background.constant = Vector::Zero(n);
    for (int f = 0; f < n; ++f) {
        const double value = values[f * states.rows() + typical];
        const double linear_part = background.jacobian.row(f).dot(states.row(typical));
        if (!contains(forcing.writes(), f)) {
            background.constant[f] = value - linear_part;
        } else if (std::abs(value) < calm * std::abs(linear_part)) {
            background.displaced = true;
        }
    }
    return background;
}

double amplitude_of_states(const Problem& problem, const Matrix& states) {
    const bool has_size = states.allFinite() && !states.isZero(0);
    return has_size ? states.cwiseAbs().maxCoeff() : field_sizes(problem).maxCoeff();
}

Vector typical_of_states(const Forcing& forcing, std::span<const double> x, const Matrix& states) {
    const Problem& problem = forcing.problem();
    ForcingAtPoints at_points(forcing);
    at_points.place(std::vector(x.size(), x[x.size() / 2]), problem.start_time);
    const Vector weights = jacobian_weights(problem).reshaped();
    return states.row(nearest_to_median(at_points.jacobians(states.data()) * weights.asDiagonal()));
}

}  // namespace

Background find_background(const Forcing& forcing, std::span<const double> x) {
    const Matrix states = initial_state(forcing.problem(), x);
    Background background = background_of_states(forcing, x, states);
    background.amplitude = amplitude_of_states(forcing.problem(), states);
    return background;
}

Vector typical_state(const Forcing& forcing, std::span<const double> x) {
    return typical_of_states(forcing, x, initial_state(forcing.problem(), x));
}

Background vacuum_background(const Forcing& forcing, std::span<const double> x) {
    if (!forcing.depends_on_x()) return find_background(forcing, x);
    const Matrix states = initial_state(forcing.problem(), x);
    const Vector vacuum = typical_of_states(forcing, x, states);
    Background background = background_of_states(forcing, x, vacuum.transpose().replicate(states.rows(), 1));
    background.amplitude = amplitude_of_states(forcing.problem(), states);
    return background;
}

Background interior_background(const Forcing& forcing) {
    return find_background(forcing, scattered_positions(forcing.problem()));
}

}  // namespace lozenge
