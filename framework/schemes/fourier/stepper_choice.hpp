// Gauss collocation or the splitting. The choice depends on the problem and the stages alone, so a resumed
// run makes it again.
#pragma once

#include "schemes/fourier/explicit_flow.hpp"
#include "schemes/scheme.hpp"

namespace lozenge::fourier {

/// The problem as one of the two sees it. Making it takes no work that grows with the mesh.
struct Outline {
    /// The problem is in natural units, and must outlive this object.
    Outline(const Problem& problem, const Basis& basis, LinearPart::Medium medium)
        : forcing(problem), linear(forcing, basis, medium), reduction(problem.model->structure(), linear) {}

    Forcing forcing;
    LinearPart linear;
    Reduction reduction;
};

/// The flow of the pushes if the splitting is taken, and nothing for Gauss collocation. Refuses a splitting that the
/// job asks for and cannot have.
[[nodiscard]] std::optional<ExplicitFlow> splitting_if_chosen(const Problem& problem, const Basis& basis,
                                                              const SchemeOptions& options, std::optional<int> stages);

}  // namespace lozenge::fourier
