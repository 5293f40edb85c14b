// The functions among which the energy is made least. A state is a vector x of coefficients, and the jets at the nodes
// of the grid are an affine function of it. Every such state meets the jumps, and the walls that hold an unknown.
#pragma once

#include <memory>
#include <optional>
#include <span>

#include "relax/static_form.hpp"
#include "schemes/scheme.hpp"

namespace lozenge::relaxation {

class Space {
public:
    virtual ~Space() = default;

    [[nodiscard]] virtual const Grid& grid() const = 0;
    [[nodiscard]] virtual int threads() const = 0;
    /// Where the coefficients of each unknown begin, and then their count. They have the units of that unknown.
    [[nodiscard]] virtual const std::vector<Eigen::Index>& starts() const = 0;

    /// Fills at least the `wanted` columns of `jets`, which has a row for each node.
    virtual void find_jets(const Vector& x, std::span<const int> wanted, Matrix& jets) = 0;
    /// The transpose: from derivatives with respect to the jets to those with respect to x. Only the `used` columns
    /// count, and any others must be 0.
    [[nodiscard]] virtual Vector gather(const Matrix& slopes, std::span<const int> used) = 0;
    /// The energy of the forces and springs at the walls. Its gradient is added to `gradient`.
    virtual double add_wall_energy(const Vector& /*x*/, Vector& /*gradient*/) const { return 0; }

    /// Makes the metric P, for which δxᵀP δx is about ∫ Σ_j stiffness_j δjet_j². Every entry is positive.
    virtual void set_metric(const Matrix& stiffness) = 0;
    /// P⁻¹ · gradient.
    [[nodiscard]] virtual Vector divide_by_metric(const Vector& gradient) = 0;

    /// The change that adds 1 to an unknown, as far as the walls allow.
    [[nodiscard]] virtual Vector uniform(int unknown) const = 0;
    /// The image in the middle of the domain, along each axis whose bit is set.
    [[nodiscard]] virtual Vector mirrored(const Vector& x, unsigned axes) const = 0;
    /// The share of the squared slopes that lies in the shortest third of the waves, if that can be told.
    [[nodiscard]] virtual std::optional<double> roughness(const Vector& /*x*/) { return std::nullopt; }

    [[nodiscard]] virtual Matrix jets_at(const Vector& x, std::span<const double> positions) = 0;

    // These serve the fields that are no function of the jets. Each takes a field's values at the nodes.

    [[nodiscard]] virtual Vector slope_at_nodes(int field, const Vector& values, int axis) = 0;
    [[nodiscard]] virtual Vector values_at(int field, const Vector& values, std::span<const double> positions) = 0;
    /// An antiderivative along x.
    [[nodiscard]] virtual Vector integral_at(int field, const Vector& values, std::span<const double> positions) = 0;

    [[nodiscard]] Eigen::Index size() const { return starts().back(); }
    template <class Coefficients>
    [[nodiscard]] auto part(Coefficients& x, int unknown) const {
        return x.segment(starts()[unknown], starts()[unknown + 1] - starts()[unknown]);
    }
};

// The problem and the form must outlive these.

/// The Fourier series of the scheme.
[[nodiscard]] std::unique_ptr<Space> make_point_space(const Problem& problem, const StaticForm& form,
                                                      const Discretisation& settings);
/// Piecewise polynomials. `factor` turns the Hamiltonian into the energy. Refuses walls that have no energy.
[[nodiscard]] std::unique_ptr<Space> make_cell_space(const Problem& problem, const StaticForm& form,
                                                     const MethodChoice& method, double factor);

[[nodiscard]] inline Vector as_vector(const std::vector<double>& values) {
    return Eigen::Map<const Vector>(values.data(), std::ssize(values));
}

}  // namespace lozenge::relaxation
