// When an iteration has reached round-off. After increments δ′ and δ, the error left is about δ · (δ/δ′).
// The floors below are chosen margins of safety. Raising one costs iterations, and lowering it risks accuracy.
#pragma once

namespace lozenge {

inline constexpr double round_off = 0x1p-52;

/// No rate δ/δ′ is trusted below this, since a field that settles fast in δ′ can hide one that is slow in δ.
inline constexpr double least_rate = 0x1p-10;
/// The same where just one field iterates.
inline constexpr double least_scalar_rate = 0x1p-22;

/// An error ε left in u is one of ε/Δt in its velocity, and unlike round-off it has the same sign step after step. So
/// it must be below round-off by the *pace* ωΔt ≈ √(|Q| |H₀|). That is taken to be at least this, even with no mass.
inline constexpr double least_pace = 0x1p-7;

}  // namespace lozenge
