// Gauss collocation in time, for one mode. With the rises δ_i = Z_i − ẑ of its r stages,
//
//     K Σ_j m_ij δ_j / h + D (ẑ + δ_i) = ĝ_i.
//
// That is solved once for each class of modes, as linear maps of ẑ and the ĝ_i. A field that does not evolve has ẑ = 0.
#pragma once

#include "schemes/fourier/equations.hpp"

namespace lozenge::fourier {

/// What is read from the stages, once they have been found.
enum class Reading {
    end,    ///< The change over the step, in each field that evolves.
    start,  ///< The stages' polynomial at the start, less ẑ, for every carried field. It meets the constraints.
};

/// The columns are the fields that evolve, and then the written components of ĝ_1, ĝ_2, ...
struct GaussMaps {
    ModeMap stages;  ///< To the fields that g reads, at each stage in turn.
    ModeMap reading;
};

/// Maps that are applied step after step must be `precise`, or their round-off would act as a steady force.
[[nodiscard]] GaussMaps gauss_maps(const Equations& equations, int stages, double h, Reading reading, bool precise);
[[nodiscard]] double gauss_bytes_per_class(const Reduction& reduction, const LinearPart& linear, int stages);

}  // namespace lozenge::fourier
