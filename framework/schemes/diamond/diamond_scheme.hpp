// The multisymplectic diamond schemes of McLachlan and Wilkins, for any K, L and S.
#pragma once

#include <memory>

#include "problem/problem.hpp"
#include "schemes/diamond/settings.hpp"
#include "schemes/integrator.hpp"

namespace lozenge {

/// The scheme with Gauss stages. It keeps a copy of the problem.
[[nodiscard]] std::unique_ptr<Integrator> make_diamond_scheme(const Problem& problem, const DiamondSettings& settings);

/// The scheme on the corners, of order 2. It counts as having one stage, and it has no walls.
[[nodiscard]] std::unique_ptr<Integrator> make_simple_diamond_scheme(const Problem& problem,
                                                                     const DiamondSettings& settings);

/// An estimate of the memory that either takes, with one saved state.
[[nodiscard]] double diamond_scheme_bytes(const Problem& problem, const DiamondSettings& settings);

}  // namespace lozenge
