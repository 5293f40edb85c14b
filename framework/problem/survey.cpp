#include "problem/survey.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "problem/natural_units.hpp"
#include "problem/plane_waves.hpp"
#include "problem/section.hpp"

namespace lozenge {

namespace {

/// An ill-posed direction makes the whole ill-posed. Otherwise the fastest direction counts.
WaveSpeeds waves_of_all_axes(const Problem& problem, const std::vector<FrozenState>& states_along_x, double end) {
    WaveSpeeds waves = find_wave_speeds(section_along(problem, 0), states_along_x, end);
    for (int axis = 1; axis < problem.dimensions() && waves.ill_posed.empty(); ++axis) {
        const Problem section = section_along(problem, axis);
        WaveSpeeds own = find_wave_speeds(section, frozen_states(section), end);
        if (!own.ill_posed.empty() || own.fastest > waves.fastest) waves = std::move(own);
    }
    return waves;
}

Irregularities irregularities_of_all_axes(const Problem& problem, double end) {
    const auto is_smooth_in_space = [](const Irregularities& found) {
        return found.in_space.empty() && !found.at_seam && !found.moving && !found.at_wall;
    };
    Irregularities all = find_irregularities(section_along(problem, 0), end);
    for (int axis = 1; axis < problem.dimensions(); ++axis) {
        Irregularities own = find_irregularities(section_along(problem, axis), end);
        if (is_smooth_in_space(all) && !is_smooth_in_space(own)) std::swap(all, own);
        if (all.in_time.empty() && !all.moving) all.in_time = own.in_time;
        all.of_wall_data.insert(all.of_wall_data.end(), own.of_wall_data.begin(), own.of_wall_data.end());
        merge_jumps(all.of_wall_data, 0);
    }
    return all;
}

}  // namespace

Survey::Survey(const Problem& own, double end)
    : problem(in_natural_units(own)),
      end_time(end),
      states(frozen_states(section_along(problem, 0))),
      waves(waves_of_all_axes(problem, states, end)),
      irregular(irregularities_of_all_axes(own, end)) {}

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
