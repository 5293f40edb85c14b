// The flow of K z_t = g(z) at each point, where it has a closed form: each field is either kicked at a constant rate,
// or turns with its partner at a constant rate. Every wave equation has kicks, and Schrödinger's equation turns ψ.
#pragma once

#include <optional>

#include "schemes/fourier/reduction.hpp"

namespace lozenge::fourier {

struct ExplicitFlow {
    /// K_pq q_t = g_p and −K_pq p_t = g_q turn (p, q) at the rate (p g_p + q g_q)/(K_pq (p² + q²)).
    struct Turn {
        int p;
        int q;
    };

    std::vector<Turn> turns;
    std::vector<int> kicked;
    /// Whether the linear part A and this flow B have [B, [B, [B, A]]] = 0, as kinetic and potential energy do.
    bool is_like_potential = true;
};

/// Nothing if the flow has no such form, or if a constraint is left. That is found by trying it on many states.
[[nodiscard]] std::optional<ExplicitFlow> explicit_flow(const Forcing& forcing, const Basis& basis,
                                                        const LinearPart& linear, const Reduction& reduction);

}  // namespace lozenge::fourier
