#pragma once

#include "problem/forcing.hpp"
#include "schemes/diamond/local_system.hpp"

namespace lozenge {

/// A signed permutation J of the fields under which x ↦ −x leaves the linearised PDE unchanged: JᵀKJ = K, JᵀLJ = −L
/// and JᵀHJ = H for the given Jacobian H. For a wave equation it is (u, v, w) ↦ (u, v, −w). Empty if none is found.
/// The nonlinear terms need not share the symmetry.
[[nodiscard]] Reflection find_mirror(const Forcing& forcing, const Matrix& jacobian);

}  // namespace lozenge
