#include "schemes/diamond/stability/later_speeds.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/eigenvalues.hpp"
#include "problem/forcing.hpp"
#include "problem/frozen_states.hpp"
#include "problem/initial_state.hpp"
#include "problem/principal_part.hpp"
#include "problem/probes.hpp"

namespace lozenge {
namespace {

struct LocalWaves {
    std::optional<PrincipalPart> part;
    double fastest = 0;  ///< 0 for a state at which the PDE is not hyperbolic.
};

LocalWaves local_waves(const Forcing& forcing, const HiddenConstraints& hidden, double x, const Vector& z) {
    ForcingAtPoints at_point(forcing);
    at_point.place(std::vector{x}, std::vector{forcing.problem().start_time});
    const Matrix jacobian = jacobian_at(at_point.jacobians(z.data()), 0);
    if (!jacobian.allFinite()) return {};
    LocalWaves waves{principal_part(forcing.problem().model->structure(), hidden, jacobian)};
    if (!waves.part) return {};
    for (const std::complex<double> speed : eigenvalues(waves.part->transport.cast<std::complex<double>>())) {
        waves.fastest = std::max(waves.fastest, std::abs(speed.real()));
    }
    return waves;
}

}  // namespace

// By d'Alembert's formula, the waves from two states a and b meet in (a + b)/2 + (transport/speed)(a − b)/2. This tries
// that for the extremes of the data, and the way there. Waves also leave, or are damped, so it tries the state 0 too.
double fastest_later_speed(const Problem& problem) {
    const Structure& structure = problem.model->structure();
    const HiddenConstraints hidden(structure);
    if (!hidden.involve(structure.nonlinear)) return 0;
    const Forcing forcing(problem, Forcing::Layers::without);
    const std::vector<double> x = probe_points(problem.mesh, 2048);
    const Matrix states = finite_or_zero(initial_state(problem, x));
    std::vector<Eigen::Index> extremes = extreme_rows(states);
    if (extremes.empty()) extremes.push_back(0);

    double fastest = 0;
    for (const Eigen::Index a : extremes) {
        const Vector state = states.row(a);
        const LocalWaves here = local_waves(forcing, hidden, x[a], state);
        if (here.fastest == 0) continue;
        // A state that the model barely admits, such as a vacuum in a gas, must not stall the run. The cap is a choice:
        // such a state shortens the step by this factor at most.
        constexpr double most_speedup = 16;
        const auto attempt = [&](const Vector& z) {
            fastest =
                std::max(fastest, std::min(local_waves(forcing, hidden, x[a], z).fastest, most_speedup * here.fastest));
        };
        attempt(Vector::Zero(state.size()));
        for (const Eigen::Index b : extremes) {
            const Vector half = (state - states.row(b).transpose()) / 2;
            const Matrix& fronts = here.part->fronts;
            const Vector swing = fronts.lazyProduct(here.part->transport.lazyProduct(least_squares(fronts, half)));
            for (const double share : {-1.0, -0.5, 0.0, 0.5, 1.0}) attempt(state - half + share / here.fastest * swing);
        }
    }
    return fastest;
}

}  // namespace lozenge
