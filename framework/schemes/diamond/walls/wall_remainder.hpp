#pragma once

#include <span>
#include <vector>

#include "problem/forcing.hpp"
#include "schemes/diamond/walls/wall_equations.hpp"

namespace lozenge {

/// What `WallEquations` leave out by linearising F: the right sides of the stage equations and the hidden constraints.
/// A state is a vector of all their columns.
class WallRemainder {
public:
    /// The equations were linearised with `jacobian`. They, the diamond and the forcing must outlive this object.
    WallRemainder(const WallEquations& equations, Matrix jacobian, const DiamondShape& shape,
                  const LocalSystem& diamond, const Forcing& forcing);

    /// Moves to the diamond whose lowest corner is at (x, t).
    void place(double x, double t);
    [[nodiscard]] const Vector& values(const Vector& state);
    /// With respect to the unknowns. It leaves out the third derivatives of S, which are of higher order in Δx.
    [[nodiscard]] Matrix derivative(const Vector& state);

    [[nodiscard]] Eigen::Index size() const { return values_.size(); }
    [[nodiscard]] ForcingAtPoints& stages() { return stages_; }
    /// Of the stages that lie on the wall.
    [[nodiscard]] const std::vector<double>& positions() const { return positions_; }
    [[nodiscard]] const std::vector<double>& times() const { return times_; }

private:
    void read_wall_stages(const Vector& state);
    /// ∂/∂x or ∂/∂t, at fixed z, of a quantity at wall stage i, from its values at the probes.
    [[nodiscard]] double explicit_derivative(const double* probed, int in_t, int i) const;
    void add_hidden_values(const Vector& state);
    void add_hidden_derivative(const Vector& state, Matrix& derivative);

    const WallEquations* equations_;
    const LocalSystem* diamond_;
    Matrix jacobian_;
    int r_, n_;
    double x_spacing_, t_spacing_;  ///< Of the probes.
    bool hidden_constraints_vary_;
    ForcingAtPoints stages_, on_wall_, probes_;
    Vector values_, wall_state_, probe_state_;
    std::vector<double> positions_, times_;
};

}  // namespace lozenge
