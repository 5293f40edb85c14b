// The simple diamond scheme (McLachlan and Wilkins, section 2), which works with the four corners of a diamond:
//
//     K (top − bottom)/Δt + L (right − left)/Δx = F(Z),    Z = (top + bottom + left + right)/4.
//
// An edge stores the whole state at its lower and its upper end, so the rows are swept like those of any diamond.
#pragma once

#include "schemes/diamond/diamond.hpp"

namespace lozenge {

[[nodiscard]] DiamondShape simple_diamond_shape(const Structure& structure, double dx, double dt,
                                                Reflection mirror = {});

/// Its one stage is Z.
[[nodiscard]] LocalSystem simple_diamond_system(const DiamondShape& shape);

}  // namespace lozenge
