// A run backwards is a run forwards in τ = −t. Since ∂/∂t = −∂/∂τ, the PDE
//
//     K z_t + L z_x = ∇S(z, x, t)   becomes   (−K) z_τ + L z_x = ∇S(z, x, −τ),
//
// which is multisymplectic too, so that every scheme solves it as it is. The fields keep their meaning: v is still u_t.
#pragma once

#include "problem/problem.hpp"

namespace lozenge {

/// The problem in τ = −t, which must have no damping and no layers. Its energy is the same, and the general expression
/// for its momentum, which holds K, has the opposite sign. Reversing it again gives the first problem back.
[[nodiscard]] Problem reversed_in_time(Problem problem);

}  // namespace lozenge
