// Whether the diamond scheme will blow up, from the spectral radius of its symbol at the wavenumbers of the mesh.
#pragma once

#include <cmath>
#include <optional>
#include <vector>

#include "problem/frozen_states.hpp"
#include "problem/wave_speeds.hpp"

namespace lozenge {

/// The fastest exponential growth of small waves about one frozen state, in the scheme.
struct SchemeGrowth {
    double spectral_radius = 1;  ///< Of the symbol of half a step.
    double rate = 0;             ///< What this amounts to, or 0 if it is within round-off of 1.

    /// The rate where the PDE's own does not explain it, and otherwise 0.
    [[nodiscard]] double added_to(double pde_rate) const { return rate > 2 * pde_rate ? rate : 0; }
};

/// Below the Courant limit, growth that the scheme adds matters if it multiplies an error by e this often in a run.
inline constexpr double most_e_foldings = 10;

/// The simple scheme counts as one stage: the two have the same dispersion relation.
class Stability {
public:
    /// Nothing here does work that grows with the mesh.
    Stability(const Problem& problem, double end_time);

    /// In natural units, as the states are.
    [[nodiscard]] const Problem& problem() const { return problem_; }
    [[nodiscard]] const WaveSpeeds& waves() const { return waves_; }
    [[nodiscard]] const std::vector<FrozenState>& states() const { return states_; }
    /// Δx over the fastest speed. It is infinite if nothing moves, and 0 if the PDE is not hyperbolic.
    [[nodiscard]] double courant_limit() const {
        return waves_.fastest > 0 ? problem_.mesh.dx() / waves_.fastest : HUGE_VAL;
    }

    /// The PDE's own rate of growth, over the wavenumbers that so many stages can hold.
    [[nodiscard]] double pde_growth(const FrozenState& state, int stages) const;
    /// Over at most `wavenumbers` of those that the mesh holds. Nothing if the equations of a diamond are singular.
    [[nodiscard]] std::optional<SchemeGrowth> scheme_growth(const FrozenState& state, int stages, double step,
                                                            int wavenumbers) const;

    enum class Verdict {
        stable,
        ill_posed,  ///< The PDE is, whatever the scheme.
        singular,   ///< The equations of a diamond have no unique solution.
        outrun,     ///< The PDE is hyperbolic, and the step is above `courant_limit`.
        parasitic,  ///< The scheme has a growing wave that the PDE has not.
    };
    struct Finding {
        Verdict verdict = Verdict::stable;
        double added_growth = 0;  ///< The rate of the parasitic wave, even if it is too slow to matter in this run.
        double max_step = 0;      ///< Infinite if there is no limit, and 0 if no step is stable.
    };
    /// The largest stable step takes a search, unless it is `courant_limit`.
    [[nodiscard]] Finding judge(int stages, double step) const;

private:
    /// From one symbol, and without `max_step`.
    [[nodiscard]] Finding test(int stages, double step) const;
    [[nodiscard]] std::vector<double> phases(int most) const;
    [[nodiscard]] double search_limit(int stages, double step) const;

    Problem problem_;
    double duration_;
    std::vector<FrozenState> states_;
    WaveSpeeds waves_;
};

}  // namespace lozenge
