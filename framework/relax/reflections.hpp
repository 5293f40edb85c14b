// The symmetries that pin a node: reflections in the middle of the domain, along one axis or several at once, under
// which some unknown changes its sign. They hold a vortex or a dark soliton in the middle of a trap.
#pragma once

#include "relax/landscape.hpp"

namespace lozenge::relaxation {

struct Reflection {
    unsigned axes = 0;       ///< A bit for each.
    std::vector<int> signs;  ///< For each unknown. One that is 0 in the data has the sign 0, and is left free.
};

/// The share of the amplitude by which data may miss a symmetry. A tail on the seam of a ring has no image.
inline constexpr double symmetry_tolerance = 1e-6;

/// Those of the state x. The two parts of a complex unknown have the same sign.
[[nodiscard]] std::vector<Reflection> reflections_of(Landscape& landscape, const Vector& x);

/// The part of x that has all these symmetries.
[[nodiscard]] Vector symmetric_part(const Space& space, std::span<const Reflection> reflections, Vector x);

}  // namespace lozenge::relaxation
