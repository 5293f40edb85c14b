// The fields at a few points, from the jets there. Matrices of values have a row for each point.
#pragma once

#include <cstdint>

#include "relax/static_form.hpp"

namespace lozenge::relaxation {

using Values = Eigen::Ref<const Matrix>;

/// So many points are worked on together. Sums go piece by piece, and so do not depend on the threads.
inline constexpr Eigen::Index points_per_piece = 256;

/// sums += values · weightsᵀ, skipping the zeros of `weights`.
void add_weighted(const Values& values, const Matrix& weights, Eigen::Ref<Matrix> sums);

/// Numbers between −1 and 1 with no pattern, which are the same in every run.
[[nodiscard]] Matrix patternless(Eigen::Index rows, Eigen::Index columns, std::uint64_t seed);

/// Any values of the fields, at the points of a medium from `first` on. The medium must outlive this object.
class FieldsAtPoints {
public:
    FieldsAtPoints(const Problem& problem, const Batch& medium, Eigen::Index first, Matrix values);
    FieldsAtPoints(const FieldsAtPoints&) = delete;
    FieldsAtPoints& operator=(const FieldsAtPoints&) = delete;

    [[nodiscard]] Vector potential() const;
    [[nodiscard]] Matrix gradient() const;
    /// Column f · n + g holds ∂²S/∂z_f∂z_g.
    [[nodiscard]] Matrix hessian() const;
    /// One of the model's invariants or integrals.
    [[nodiscard]] Vector density(int index) const;
    /// Its derivative with respect to a field of that size. A model gives none, so it comes from differences.
    [[nodiscard]] Vector density_slope(int index, int field, double size);

    Matrix z;  ///< Its entries may be changed, but not its shape.

private:
    const Model& model_;
    std::vector<const double*> columns_;
    std::vector<const double*> parameters_;
    Batch batch_;
};

/// Multipliers and passive potentials are left at 0. A local field that has no solution is NaN.
class LocalState : public FieldsAtPoints {
public:
    LocalState(const Problem& problem, const StaticForm& form, const Batch& medium, Eigen::Index first,
               const Values& jets);

    /// h = S − zᵀB · jets. Its derivatives with respect to the jets are added to `slopes`.
    [[nodiscard]] Vector hamiltonian(Eigen::Ref<Matrix> slopes) const;
    /// The chain rule: adds a function's derivatives with respect to the jets, given those with respect to z.
    void add_through_fields(Matrix by_field, Eigen::Ref<Matrix> slopes) const;

private:
    void solve_locals(const Problem& problem);
    /// Solves Σ_b ∂²S/∂z_a∂z_b x_b = sides_a over the `solved` fields. Both have a column for every field.
    [[nodiscard]] Matrix divided_by(Matrix hessians, Matrix sides) const;

    const StaticForm& form_;
    Matrix drives_;  ///< B · jets
};

}  // namespace lozenge::relaxation
