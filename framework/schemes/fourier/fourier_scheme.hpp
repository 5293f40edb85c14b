// Fourier collocation in space, which keeps a multisymplectic law (Bridges and Reich), with a symplectic method in
// time.
#pragma once

#include <memory>

#include "schemes/integrator.hpp"

namespace lozenge::fourier {

/// The problem is in natural units.
[[nodiscard]] std::unique_ptr<Integrator> make_fourier_scheme(const Problem& problem, const Discretisation& settings);
[[nodiscard]] double fourier_scheme_bytes(const Problem& problem, const Discretisation& settings);

/// Those that were asked for, or with 0 as many as pay on this mesh.
[[nodiscard]] int fourier_threads(const Problem& problem, int asked);

}  // namespace lozenge::fourier
