#include "problem/jump.hpp"

#include "base/error.hpp"
#include "problem/background.hpp"
#include "problem/initial_state.hpp"
#include "problem/moving_ramps.hpp"

namespace lozenge {
namespace {

void check_jump_of(const Problem& problem, const Boundary& boundary) {
    std::vector<double> jump = boundary.jump;
    if (!boundary.periodic || jump.empty()) return;
    if (problem.mesh.of_points && &boundary == &problem.boundary) {
        for (const MovingRamp& ramp : moving_ramps(problem)) jump[ramp.field] = 0;  // It is free to decay.
    }
    const Forcing forcing(problem);
    const std::vector<double> x = scattered_positions(problem);
    ForcingAtPoints at_points(forcing);
    at_points.place(x, problem.start_time);

    // Each component of F is compared with its own terms, since the components may have any units.
    constexpr double tolerance = 1e-8;
    const int n = forcing.fields();
    const Eigen::Map<const Vector> shift(jump.data(), n);
    Matrix state = initial_state(problem, x);
    const Matrix before = at_points.values(state.data()).reshaped(state.rows(), n);
    const Matrix stiffness = jacobian_at(at_points.jacobians(state.data()).cwiseAbs().colwise().maxCoeff(), 0);
    const Vector terms = stiffness * Vector(shift.cwiseAbs() + field_sizes(problem));
    state.rowwise() += shift.transpose();
    const Matrix changes = at_points.values(state.data()).reshaped(state.rows(), n) - before;
    for (int f = 0; f < n; ++f) {
        const double change = changes.col(f).lpNorm<Eigen::Infinity>();
        if (!(change > tolerance * (terms[f] + before.col(f).lpNorm<Eigen::Infinity>()))) continue;
        refuse(
            "{}.jump: adding the jump to the fields changes the right-hand side of the equation for {}, so the "
            "two ends cannot be joined. Give a period of the model exactly, such as \"2*pi\" for sine-Gordon, or use "
            "walls. A damped potential has a jump that decays, which needs the method \"box\".",
            boundary.key, problem.model->structure().fields[f]);
    }
}

}  // namespace

void check_jump(const Problem& problem) {
    for (int axis = 0; axis < problem.dimensions(); ++axis) check_jump_of(problem, problem.boundary_along(axis));
}

}  // namespace lozenge
