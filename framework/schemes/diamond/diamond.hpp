// One diamond of the scheme (McLachlan and Wilkins, section 3).
//
// With its lowest corner at (x₀, t₀), stage Z_i^j lies at x₀ + Δx (c_i − c_j)/2, t₀ + Δt (c_i + c_j)/2. The edge
// `bottom` runs from that corner up to the right, and `left` up to the left. `top` faces `bottom`; `right` faces
// `left`.
#pragma once

#include "numerics/tableau.hpp"
#include "schemes/diamond/local_system.hpp"
#include "schemes/diamond/settings.hpp"
#include "schemes/integrator.hpp"

namespace lozenge {

/// What an edge node stores of z. Only L̃·left and K̃·bottom enter a diamond, so rank(K̃) numbers are enough:
/// 2 of 3 for a wave equation. The rest never feeds back, and is not accurate.
struct EdgeBasis {
    PreciseMatrix store;  ///< The stored numbers are store · z.
    PreciseMatrix lift;   ///< A state with given stored numbers: store · lift = I.
};

struct DiamondShape {
    enum class Edges { reduced, whole };

    /// `symmetry` is empty or comes from `find_mirror`.
    DiamondShape(const Structure& structure, double width, const DiamondSettings& settings, Edges edges,
                 Reflection symmetry = {});

    int stages;
    double dx, dt;
    Tableau tableau;
    Nodes edge_nodes;       ///< From an edge's lower end: the Gauss nodes, then 0 if corners are carried.
    PreciseMatrix K_tilde;  ///< K/Δt − L/Δx.
    PreciseMatrix L_tilde;  ///< K/Δt + L/Δx.
    EdgeBasis falling;      ///< For `left` and `right`.
    EdgeBasis rising;       ///< For `bottom` and `top`.
    FieldSet carried = 0;   ///< The fields that both K̃z and L̃z determine.
    Reflection mirror;

    [[nodiscard]] int fields() const { return static_cast<int>(K_tilde.rows()); }
    [[nodiscard]] int node_size() const { return static_cast<int>(rising.store.rows()); }
    [[nodiscard]] int edge_size() const { return static_cast<int>(edge_nodes.size()) * node_size(); }
    [[nodiscard]] double fastest_growth() const { return 2 * stages / dt; }
    [[nodiscard]] int stage(int i, int j) const { return i * stages + j; }
    /// The place in Z of a field at the stage Z_i^j.
    [[nodiscard]] int entry(int field, int i, int j) const { return field * stages * stages + stage(i, j); }
};

/// The inputs are `left` then `bottom`, and the outputs `top` then `right`: each from left to right in x.
[[nodiscard]] LocalSystem diamond_system(const DiamondShape& shape);

/// Fills in the members of `system` that follow from the shape alone, whatever its equations are.
void describe_edges(const DiamondShape& shape, LocalSystem& system);

/// The fields f for which `matrix · z` determines z_f.
[[nodiscard]] FieldSet fields_determined_by(const PreciseMatrix& matrix);

}  // namespace lozenge
