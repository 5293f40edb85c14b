// How fine and how rough the medium and the drives of a problem are, whatever its mesh.
#pragma once

#include <array>
#include <cmath>

#include "problem/survey.hpp"

namespace lozenge {

/// Of some functions of one variable.
struct Detail {
    /// The widest spacing of nodes that leaves no feature unseen. It is about the σ of the narrowest pulse.
    double spacing = HUGE_VAL;
    /// That of a quadrature of the functions between their jumps. It is 2 at a corner, and infinite if they are smooth.
    double order = HUGE_VAL;
    bool has_jumps = false;
    double between_jumps = HUGE_VAL;  ///< The least distance, also from an end.

    void include(const Detail& other);
    /// For a mesh that does not end its cells at the jumps, which then count only in the spacing and the order.
    [[nodiscard]] Detail across_jumps() const;
};

struct MediumDetail {
    std::array<Detail, max_axes> in_space;
    /// The same as `Detail::order`, once the medium is continued beyond the domain as a Fourier series would be.
    std::array<double, max_axes> order_at_ends{HUGE_VAL, HUGE_VAL, HUGE_VAL};
    Detail in_time;
    Detail on_walls;  ///< Of their values, in time.
};

/// `share` is the error that is aimed at, over the size of the solution.
[[nodiscard]] MediumDetail detail_of_medium(const Problem& problem, const Survey& survey, double share);

}  // namespace lozenge
