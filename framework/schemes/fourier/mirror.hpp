// A wall is a mirror if the PDE takes solutions to solutions under x − wall ↦ wall − x and z − c ↦ R (z − c), where R
// is a diagonal of signs, and if the wall's conditions say just that the odd fields have their values c. That needs
//
//     R K R = s K,    R L R = −s L,    R L_b R = s L_b for the other axes,    F(c + R y) = s R F(c + y),    s = ±1.
#pragma once

#include <string>

#include "numerics/linear_algebra.hpp"
#include "problem/problem.hpp"

namespace lozenge::fourier {

/// The share of a field's size by which a wall may miss being a mirror. The tail of a soliton may set its value.
inline constexpr double mirror_tolerance = 1e-7;

struct Mirror {
    FieldSet odd = 0;
    int sign = 1;  ///< s.
    /// Whether a source F(0) is not 0 on the wall where it should be odd. Its image then has a jump there.
    bool has_source = false;
};

/// Refuses a wall that is no mirror.
[[nodiscard]] Mirror mirror_at(const Problem& problem, int axis, Side side);
/// c: the value of each field that a condition names alone. A field whose rate it names, as v = u_t names u's, keeps
/// its initial value. The others have 0.
[[nodiscard]] Vector wall_values(const Problem& problem, int axis, Side side);

[[nodiscard]] std::string boundary_key(const Problem& problem, int axis);
[[nodiscard]] std::string other_walls_mend(const Problem& problem);

}  // namespace lozenge::fourier
