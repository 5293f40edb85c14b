// The equations that close a row of boxes: a ring's seam, or two walls.
#pragma once

#include <memory>

#include "problem/forcing.hpp"
#include "schemes/box/shape.hpp"

namespace lozenge {

/// The ends have quantities of their own, which step in time like a cell's: a `corner` at the step's start, and a
/// stage for each quantity and stage time. Their `unknowns` are the first face, the last face, then those stages.
class BoxEnds {
public:
    virtual ~BoxEnds() = default;

    [[nodiscard]] virtual Vector first_corner() const = 0;
    /// The field whose units each of those quantities has.
    [[nodiscard]] virtual std::vector<int> corner_fields() const = 0;
    /// For the step that starts at `t`. There is one for each unknown, less those of one face.
    [[nodiscard]] virtual Vector residuals(const Vector& unknowns, const Vector& corner, double t) = 0;
    /// Their derivative at the given stages.
    [[nodiscard]] virtual Matrix derivative(const Vector& stages, double t) = 0;
};

/// Refuses a jump that is no symmetry, and the wrong number of wall conditions. The arguments must outlive the result.
[[nodiscard]] std::unique_ptr<BoxEnds> make_box_ends(const BoxShape& shape, const Forcing& forcing);

/// The corner of the next step, from this step's corner and stages.
[[nodiscard]] Vector corner_after(const BoxShape& shape, Vector corner, const Vector& stages);

// What its two kinds share.

/// The Kronecker product: `fields` acts on the quantities and `times` on their stage times.
[[nodiscard]] Matrix per_stage(const Matrix& fields, const Matrix& times);
/// Each value at all r stage times.
[[nodiscard]] Vector held_in_time(const Vector& values, int r);
/// The initial state at an end, or just inside it where a formula is 0/0 at the end itself.
[[nodiscard]] Vector state_at_end(const Problem& problem, Side side);

}  // namespace lozenge
