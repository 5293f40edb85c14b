#include "problem/layer_speed.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "numerics/eigenvalues.hpp"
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

/// That of the data's short waves once they are in a layer with this Jacobian. A wave keeps its frequency as it
/// travels, so it shortens where it falls down a potential.
double wavenumber_in_layer(const Problem& problem, const Matrix& jacobian, double width) {
    const Structure& structure = problem.model->structure();
    const DataShape data = shape_of_initial_data(problem);
    // Flat data will hold whatever drives them, up to the waves that a cell resolves well. No layer absorbs waves
    // longer than itself, so those set a floor.
    double wavenumber =
        std::max(data.wavenumber > 0 ? data.wavenumber : 1 / problem.mesh.dx(), 2 * std::numbers::pi / width);
    if (data.wavenumber == 0) return wavenumber;
    const Matrix at_data =
        jacobian_at(initial_jacobians(problem, std::array{data.extent.position(0) + data.extent.length() / 2}), 0);
    const double frequency = largest_magnitude(pde_frequencies(structure, at_data, data.wavenumber));
    // With K and L swapped, the roots are the wavenumbers of that frequency.
    const double shortest = 2 * std::numbers::pi / problem.mesh.dx();
    for (const std::complex<double> root :
         pde_frequencies({structure.fields, structure.L, structure.K}, jacobian, frequency)) {
        if (std::abs(root.imag()) <= 1e-6 * std::abs(root))
            wavenumber = std::max(wavenumber, std::min(std::abs(root), shortest));
    }
    return wavenumber;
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
        fastest = std::max(fastest, waves.hyperbolic ? waves.fastest
                                                     : group_speed(structure, jacobian,
                                                                   wavenumber_in_layer(undamped, jacobian, width)));
    }
    return fastest > 0 ? fastest : problem.scales.speed();
}

}  // namespace lozenge
