#include "analysis/layer_warnings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "analysis/frozen_states.hpp"
#include "scheme/initial_state.hpp"
#include "scheme/potentials.hpp"
#include "scheme/principal_part.hpp"

namespace lozenge {

std::vector<std::string> layer_warnings(const Problem& problem) {
    if (problem.boundary.absorb == 0) return {};
    const Structure& structure = problem.model->structure();
    const std::vector<double> x = probe_points(problem.mesh, 4096);
    const Matrix state = initial_state(problem, x);
    const auto part = principal_part(structure, HiddenConstraints(structure), background_jacobian(problem));
    const double speed = part ? part->rough_speed() : 0;
    std::vector<std::string> warnings;
    for (const Potential& potential : find_potentials(problem)) {
        // By d'Alembert's formula, the step that the waves leave behind is half the difference of the ends, and half
        // the integral of the potential's rate over the speed. Each point has a share of that integral.
        const Vector values = state.col(potential.field);
        Vector shares = Vector::Zero(values.size());
        if (speed > 0) {
            const double spacing = problem.mesh.length() / static_cast<double>(x.size());
            shares = state.lazyProduct(part->rates.row(potential.field).transpose()) * (spacing / speed);
        }
        const double step = std::abs(values[values.size() - 1] - values[0]) + std::abs(shares.sum());
        if (!(step > 0.05 * (values.maxCoeff() - values.minCoeff() + shares.lpNorm<1>()))) continue;
        warnings.push_back(fmt::format(
            "boundary.absorb: the layers pull the potential {} back to its initial value at each end, but these data "
            "leave it with a step or a slope. The layers will then reflect, and create fields of their own. Use "
            "damping that rises towards the walls, or an impedance such as \"v - w\" on the left wall.",
            structure.fields[potential.field]));
    }
    return warnings;
}

}  // namespace lozenge
