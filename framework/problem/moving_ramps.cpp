#include "problem/moving_ramps.hpp"

#include <algorithm>
#include <cmath>

#include "problem/antiderivative.hpp"
#include "problem/forcing.hpp"
#include "problem/potentials.hpp"
#include "problem/probes.hpp"

namespace lozenge {
namespace {

/// NaN for a rate that varies, as it does where there are layers.
double uniform_rate_of(const Problem& problem, int field) {
    for (int axis = 0; axis < problem.dimensions(); ++axis) {
        if (problem.boundary_along(axis).has_layers()) return NAN;
    }
    if (problem.damping.empty() || !problem.damping[field]) return 0;
    const SpaceTimeFunction& rate = *problem.damping[field];
    return rate.is_constant() ? value_at(rate, problem.focus, problem.start_time) : NAN;
}

/// Whether S has a term in the potential. It can only be linear.
bool has_source_on(Problem problem, int potential) {
    problem.damping.clear();
    const Forcing forcing(problem, Forcing::Layers::without);
    if (contains(forcing.writes(), potential)) return true;
    ForcingAtPoints at_point(forcing);
    at_point.place(scattered_positions(problem, 1), problem.start_time);
    return at_point.values(generic_states(problem, 1).data())[potential] != 0;
}

/// The number with L_axis e_φ = drift · K e_φ, if there is one and L_axis leaves the flux alone.
std::optional<double> drift_of(const Structure& structure, const Potential& gauge, int axis) {
    const Matrix L = square_matrix(structure.L_along(axis));
    const Vector in_time = square_matrix(structure.K).col(gauge.field), along = L.col(gauge.field);
    const double drift = along.dot(in_time) / in_time.squaredNorm();
    constexpr double round_off = 1e-13;
    const bool is_parallel = ((along - drift * in_time).array().abs() <= round_off * along.array().abs()).all();
    return is_parallel && cancelling_product(L, *gauge.flux).isZero(0) ? std::optional(drift) : std::nullopt;
}

}  // namespace

// Damping at one rate everywhere leaves a mean of 0 as it is.
std::optional<int> field_damped_in_mean(const Problem& problem, int potential) {
    const Matrix K = square_matrix(problem.model->structure().K);
    const double jump = problem.boundary.jump.empty() ? 0 : problem.boundary.jump[potential];
    const bool has_mean = std::abs(jump) > 1e-9 * problem.scales.of(potential);
    for (int f = 0; f < std::ssize(problem.damping); ++f) {
        const std::optional<SpaceTimeFunction>& rate = problem.damping[f];
        if (!rate || K(potential, f) == 0 || !(has_mean || rate->depends_on_x)) continue;
        if (!rate->is_constant() || value_at(*rate, problem.focus, problem.start_time) != 0) return f;
    }
    return std::nullopt;
}

std::vector<MovingRamp> moving_ramps(const Problem& problem) {
    if (!problem.boundary.periodic) return {};
    const Structure& structure = problem.model->structure();
    const Matrix L = square_matrix(structure.L);
    std::vector<MovingRamp> ramps;
    for (const Potential& gauge : find_gauges(problem)) {
        if (problem.dimensions() == 1 && !field_damped_in_mean(problem, gauge.field) &&
            !has_source_on(problem, gauge.field)) {
            continue;
        }
        const std::optional<Vector> slope = slope_as_fields(problem, gauge.field, 0);
        const double damping = uniform_rate_of(problem, gauge.field);
        bool can_follow = slope && !std::isnan(damping);
        for (int f = 0; can_follow && f < structure.size(); ++f)
            can_follow = structure.evolves(f) ? (*gauge.flux)[f] == 0 : (*slope)[f] == 0;
        if (!can_follow) continue;
        ramps.push_back({gauge.field, *slope, L.col(gauge.field), cancelling_product(L, *gauge.flux), damping, {}});
        for (int axis = 1; axis < problem.dimensions(); ++axis)
            ramps.back().drift[axis] = drift_of(structure, gauge, axis);
    }
    return ramps;
}

bool source_moves_a_ramp(const Problem& problem) {
    Problem undamped = problem;
    undamped.damping.clear();
    const Forcing forcing(undamped, Forcing::Layers::without);
    for (const MovingRamp& ramp : moving_ramps(problem)) {
        if (!has_source_on(problem, ramp.field)) continue;
        const auto source = [&](std::size_t count, const double* x, const double* t, double* values) {
            ForcingAtPoints at_points(forcing);
            at_points.place({x, count * problem.dimensions()}, {t, count});
            const Matrix states = generic_states(problem, 1).replicate(static_cast<Eigen::Index>(count), 1);
            const Vector forces = finite_or_zero(at_points.values(states.data()));
            std::copy_n(forces.data() + ramp.field * count, count, values);
        };
        const Antiderivative integral = antiderivative({"", source}, problem);
        constexpr double lost_in_tails = 1e-6;
        if (std::abs(integral.rise) + integral.unevenness > lost_in_tails * integral.variation) return true;
    }
    return false;
}

bool has_moving_ramp(const std::vector<MovingRamp>& ramps, int field) {
    return std::any_of(ramps.begin(), ramps.end(), [&](const MovingRamp& ramp) { return ramp.field == field; });
}

}  // namespace lozenge
