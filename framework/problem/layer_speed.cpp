#include "problem/layer_speed.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "problem/data_shape.hpp"
#include "problem/forcing.hpp"
#include "problem/frozen_states.hpp"
#include "problem/natural_units.hpp"
#include "problem/plane_waves.hpp"
#include "problem/probes.hpp"
#include "problem/wave_speeds.hpp"

namespace lozenge {
namespace {

/// The greatest |dω/dk| among the branches.
double group_speed(const Structure& structure, const Matrix& jacobian, double wavenumber) {
    constexpr double nudge = 1e-3;
    const Frequencies below = pde_frequencies(structure, jacobian, (1 - nudge) * wavenumber);
    const Frequencies above = pde_frequencies(structure, jacobian, (1 + nudge) * wavenumber);
    double speed = 0;
    for (std::size_t branch = 0; branch < std::min(below.size(), above.size()); ++branch) {
        speed = std::max(speed, std::abs((above[branch] - below[branch]).real()) / (2 * nudge * wavenumber));
    }
    return speed;
}

/// Flat data will hold whatever drives them, up to the waves that a cell resolves well. No layer absorbs waves longer
/// than itself, so those set a floor.
double short_wavenumber(const Problem& problem, double width) {
    const double found = shape_of_initial_data(problem).wavenumber;
    return std::max(found > 0 ? found : 1 / problem.mesh.dx(), 2 * std::numbers::pi / width);
}

}  // namespace

double layer_speed(const Problem& problem, Side side) {
    Problem undamped = in_natural_units(problem);
    undamped.damping.clear();
    const Structure& structure = undamped.model->structure();
    const double wall = problem.mesh.end(side);
    const double width = problem.boundary.layer(side).width;
    const std::vector<double> x = scattered_points(wall, wall + inward(side) * width, 5);
    const Matrix jacobians = initial_jacobians(undamped, x);
    double fastest = 0;
    for (Eigen::Index p = 0; p < jacobians.rows(); ++p) {
        const Matrix jacobian = jacobian_at(jacobians, p);
        const WaveSpeeds waves = speeds_at(structure, HiddenConstraints(structure), {x[p], jacobian});
        fastest =
            std::max(fastest, waves.hyperbolic ? waves.fastest
                                               : group_speed(structure, jacobian, short_wavenumber(problem, width)));
    }
    return fastest > 0 ? fastest : problem.scales.speed();
}

}  // namespace lozenge
