// The Hamiltonian H = ∫ S − ½ Σ_a zᵀL_a ∂z/∂x_a is a saddle in the fields that do not evolve, so it cannot be minimised
// as it stands. Here it becomes a function of a few *unknowns* and their derivatives, which together are the *jets*:
//
//     H = ∫ S(z) − zᵀB · jets,    z = fields · jets + offsets.
//
// Each other field has one of these roles.
//
//     multiplier   S is linear in it, and its equation defines another field as a derivative. Its terms in H cancel.
//     defined      That other field, such as a beam's angle.
//     local        Its equation ∂S/∂z = B · jets gives it point by point, as it gives w = u_x or a flux c(x) u_x.
//     passive      A potential on which nothing depends, such as KdV's phi. Its slope is the unknown.
#pragma once

#include <optional>
#include <vector>

#include "numerics/linear_algebra.hpp"
#include "problem/problem.hpp"
#include "schemes/series.hpp"

namespace lozenge::relaxation {

struct Jet {
    int unknown = 0;
    Orders orders{};

    [[nodiscard]] int order() const { return orders[0] + orders[1] + orders[2]; }
    auto operator<=>(const Jet&) const = default;  // NOLINT(modernize-use-nullptr): clang-tidy 14 misreads this.
};

struct Definition {
    int multiplier = 0;
    int field = 0;
    double coefficient = 0;  ///< Of multiplier · field in S.
};

struct PassivePotential {
    int field = 0;
    Definition slope;
    double factor = 0;  ///< field_x = factor · slope.field
};

struct StaticForm {
    /// Refuses a model whose fields do not fall into these roles.
    explicit StaticForm(const Problem& problem);

    [[nodiscard]] int count() const { return static_cast<int>(unknowns.size()); }
    /// The highest order among the jets of an unknown.
    [[nodiscard]] int depth(int unknown) const;
    /// −1 if it is not among the jets.
    [[nodiscard]] int index_of(const Jet& jet) const;
    /// The weights of the jets in the slope of a field that evolves, if it needs no further jet.
    [[nodiscard]] std::optional<Vector> slope_of(int field, int axis) const;

    std::vector<int> unknowns;  ///< The field that each one is.
    std::vector<Jet> jets;      ///< The unknowns themselves come first.
    Matrix fields;              ///< The rows of multipliers, passive potentials and `solved` fields are 0.
    Vector offsets;
    Matrix B;
    std::vector<int> locals;
    std::vector<int> solved;              ///< The locals, unless they are fixed combinations of the jets.
    std::vector<Definition> definitions;  ///< Each uses only the fields of those before it.
    std::vector<PassivePotential> passive;
};

/// The index of the model's own density of the energy, if it has one.
[[nodiscard]] std::optional<int> own_energy(const Structure& structure);

}  // namespace lozenge::relaxation
