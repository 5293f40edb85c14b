// Whether the diamond scheme will blow up, from the spectral radius of its symbol at the wavenumbers of the mesh.
#pragma once

#include <cmath>
#include <optional>
#include <vector>

#include "analysis/frozen_states.hpp"
#include "analysis/wave_speeds.hpp"

namespace lozenge {

/// The fastest exponential growth of small waves about one frozen state.
struct Growth {
    double spectral_radius = 1;  ///< Of the symbol of half a step.
    double scheme = 0;           ///< The rate that this amounts to, or 0 if it is within round-off of 1.
    double pde = 0;              ///< The PDE's own rate.

    /// The scheme's rate where the PDE's does not explain it, and otherwise 0.
    [[nodiscard]] double added() const { return scheme > 2 * pde ? scheme : 0; }
};

/// The simple scheme counts as one stage: the two have the same dispersion relation.
class Stability {
public:
    /// The problem must outlive this object. Nothing here does work that grows with the mesh.
    Stability(const Problem& problem, double end_time);

    [[nodiscard]] const WaveSpeeds& waves() const { return waves_; }
    [[nodiscard]] const std::vector<FrozenState>& states() const { return states_; }
    /// Δx over the fastest speed. It is infinite if nothing moves, and 0 if the PDE is not hyperbolic.
    [[nodiscard]] double courant_limit() const {
        return waves_.fastest > 0 ? problem_->mesh.dx() / waves_.fastest : HUGE_VAL;
    }

    /// The PDE's own rate of growth, over the wavenumbers that so many stages can hold.
    [[nodiscard]] double pde_growth(const FrozenState& state, int stages) const;
    /// Over at most `wavenumbers` of those that the mesh holds. Nothing if the equations of a diamond are singular.
    [[nodiscard]] std::optional<Growth> growth(const FrozenState& state, int stages, double step,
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
        double max_step = 0;      ///< Infinite if there is no limit, and 0 if no step is stable. Only from `judge`.
    };
    /// From one symbol, in a few milliseconds.
    [[nodiscard]] Finding test(int stages, double step) const;
    /// The same with the largest stable step, which takes a search unless it is `courant_limit`.
    [[nodiscard]] Finding judge(int stages, double step) const;

private:
    [[nodiscard]] std::vector<double> phases(int most) const;
    [[nodiscard]] double search_limit(int stages, double step) const;

    const Problem* problem_;
    double duration_;
    std::vector<FrozenState> states_;
    WaveSpeeds waves_;
};

}  // namespace lozenge
