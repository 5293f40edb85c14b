#include "scheme/jump.hpp"

#include "base/error.hpp"
#include "scheme/background.hpp"
#include "scheme/initial_state.hpp"

namespace lozenge {

void check_jump(const Problem& problem) {
    const std::vector<double>& jump = problem.boundary.jump;
    if (!problem.boundary.periodic || jump.empty()) return;
    const Forcing forcing(problem);
    const std::vector<double> x = scattered_points(problem.mesh.left, problem.mesh.right);
    ForcingAtPoints at_points(forcing);
    at_points.place(x, std::vector<double>(x.size(), problem.start_time));

    Matrix state = initial_state(problem, x);
    const Vector before = at_points.values(state.data());
    const double stiffness = at_points.jacobians(state.data()).cwiseAbs().maxCoeff();
    const Eigen::Map<const Vector> shift(jump.data(), state.cols());
    state.rowwise() += shift.transpose();
    Eigen::Index worst = 0;
    const double change = (at_points.values(state.data()) - before).cwiseAbs().maxCoeff(&worst);
    if (change > 1e-8 * (stiffness * shift.norm() + before.lpNorm<Eigen::Infinity>())) {
        refuse(
            "boundary.jump: adding the jump to the fields changes the right-hand side of the equation for {} by "
            "{:.3g}, so the two ends cannot be joined. Give a period of the model exactly, such as \"2*pi\" for "
            "sine-Gordon, or use walls. A damped potential has a jump that decays, which needs the method \"box\".",
            problem.model->structure().fields[worst / state.rows()], change);
    }
}

}  // namespace lozenge
