// Whether the diamond scheme will blow up, from the spectral radius of its symbol at the wavenumbers of the mesh.
#pragma once

#include <cmath>
#include <optional>
#include <vector>

#include "schemes/scheme.hpp"

namespace lozenge {

/// The simple scheme counts as one stage: the two have the same dispersion relation.
class Stability {
public:
    /// The survey must outlive this object. Nothing here does work that grows with the mesh.
    explicit Stability(const Survey& survey) : survey_(survey), problem_(survey.problem), waves_(survey.waves) {}

    /// Δx over the fastest speed. It is infinite if nothing moves, and 0 if the PDE is not hyperbolic.
    [[nodiscard]] double courant_limit() const {
        return waves_.fastest > 0 ? problem_.mesh.dx() / waves_.fastest : HUGE_VAL;
    }

    /// Over at most `wavenumbers` of those that the mesh holds. Nothing if the equations of a diamond are singular.
    [[nodiscard]] std::optional<SchemeGrowth> scheme_growth(const FrozenState& state, int stages, double step,
                                                            int wavenumbers) const;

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

    const Survey& survey_;
    const Problem& problem_;
    const WaveSpeeds& waves_;
};

}  // namespace lozenge
