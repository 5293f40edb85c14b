#include "problem/typical_waves.hpp"

#include <algorithm>

#include "numerics/eigenvalues.hpp"
#include "problem/plane_waves.hpp"
#include "problem/section.hpp"

namespace lozenge {

std::vector<FrozenState> states_near(const Problem& problem, const DataShape& data) {
    Problem near_data = problem;
    near_data.mesh = data.extent;
    return frozen_states(near_data);
}

double highest_frequency(const Problem& problem, const std::vector<FrozenState>& states, double wavenumber) {
    double frequency = 0;
    for (const FrozenState& state : states) {
        frequency = std::max(
            frequency, largest_magnitude(pde_frequencies(problem.model->structure(), state.jacobian, wavenumber)));
    }
    return frequency;
}

double typical_frequency(const Problem& problem) {
    double frequency = 0;
    for (int axis = 0; axis < problem.dimensions(); ++axis) {
        const Problem section = section_along(problem, axis);
        const DataShape data = shape_of_initial_data(section);
        if (data.wavenumber == 0) continue;
        frequency = std::max(frequency, highest_frequency(section, states_near(section, data), data.wavenumber));
    }
    return frequency > 0 ? frequency : 1 / problem.scales.time;
}

}  // namespace lozenge
