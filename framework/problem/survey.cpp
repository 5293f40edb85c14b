#include "problem/survey.hpp"

#include <algorithm>
#include <cmath>

#include "problem/natural_units.hpp"
#include "problem/plane_waves.hpp"

namespace lozenge {

Survey::Survey(const Problem& own, double end)
    : problem(in_natural_units(own)),
      end_time(end),
      states(frozen_states(problem)),
      waves(find_wave_speeds(problem, states, end)),
      irregular(find_irregularities(own, end)) {}

double Survey::pde_growth(const FrozenState& state, double highest_wavenumber) const {
    const auto rate_at = [&](double wavenumber) {
        return growth_rate(pde_frequencies(problem.model->structure(), state.jacobian, wavenumber));
    };
    // A band of growing waves may be narrow, so this goes down from the shortest wave in small ratios.
    constexpr int count = 48;
    const double lowest = std::min(highest_wavenumber, 1 / problem.mesh.length());
    double rate = rate_at(0);
    for (int k = 0; k <= count; ++k) {
        rate = std::max(
            rate, rate_at(highest_wavenumber * std::pow(lowest / highest_wavenumber, static_cast<double>(k) / count)));
    }
    return rate;
}

}  // namespace lozenge
