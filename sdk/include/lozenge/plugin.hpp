// The C++ layer: write K, L and S, and get a vectorised ∇S, the Hessian and the rest of the ABI.
//
// A model is a class template over a number type T, which stands for several points at once or carries derivatives.
//
//   template <class T>
//   struct Schrodinger {
//       T g = 2;                                    // A T may vary in x and t. A double may enter K and L.
//       void parameters(auto& declare) { declare(g, "g", "The strength of the nonlinearity"); }
//
//       void describe(auto& equation) const {
//           equation.fields = {"p", "q", "px", "qx"};
//           equation.K = {{0, 1, 0, 0}, {-1, 0, 0, 0}, {0, 0, 0, 0}, {0, 0, 0, 0}};
//           equation.L = {{0, 0, -1, 0}, {0, 0, 0, -1}, {1, 0, 0, 0}, {0, 1, 0, 0}};
//           equation.slopes = {"px", "qx"};         // In several dimensions, psi_xx becomes the Laplacian.
//       }
//       T S(T p, T q, T px, T qx) const { return g * square(p * p + q * q) / 4 + (px * px + qx * qx) / 2; }
//   };
//   LOZENGE_PLUGIN(Schrodinger, "schrodinger", "1.0.0", "i psi_t + psi_xx + g |psi|^2 psi = 0")
//
// For u_tt − u_xx = −V′(u), write `T V(T u) const` in place of `describe` and `S`. docs/sdk.md is the reference.
#pragma once

#include "lozenge/adapter.hpp"
#include "lozenge/detail/evaluator.hpp"
#include "lozenge/functions.hpp"

/// Exports the class template `Model`. The other arguments are those of LOZENGE_EXPORT.
#define LOZENGE_PLUGIN(Model, ...) LOZENGE_EXPORT(lozenge::sdk::ModelEvaluator<Model>, __VA_ARGS__)
