// What a wall of cells does to the energy. Let q be the jets on the wall below each unknown's highest. A change of the
// state leaves the term ∓π · δq there, where π is linear in the fluxes. A condition that holds no flux restricts q. The
// others give π in terms of q, as a force or a spring does, and the wall then stores an energy that cancels that term.
#pragma once

#include "relax/static_form.hpp"

namespace lozenge::relaxation {

/// The jets of q, with each unknown's in rising order.
[[nodiscard]] std::vector<Jet> face_jets(const StaticForm& form);

/// The wall allows q = held + directions · ξ, and adds force · ξ + ½ ξᵀ spring ξ to the Hamiltonian. Each derivative in
/// q is taken in units of the typical cell's width.
struct WallTerms {
    /// Refuses conditions under which nothing can stand still, or which have no such energy.
    WallTerms(const Problem& problem, const StaticForm& form, Side side);

    std::vector<int> free;  ///< The entry of q that each of ξ is.
    Vector held;
    Matrix directions;
    Vector force;
    Matrix spring;
};

}  // namespace lozenge::relaxation
