#include "schemes/stage_solve.hpp"

#include <cmath>

#include "base/error.hpp"

namespace lozenge {

bool growth_is_resolved(double fastest_growth, ForcingAtPoints& forcing, const Vector& stages) {
    const Matrix scaled_K = fastest_growth * forcing.forcing().K();
    const Matrix& jacobians = forcing.jacobians(stages.data());
    for (Eigen::Index p = 0; p < jacobians.rows(); ++p) {
        const Matrix jacobian = jacobian_at(jacobians, p);
        if (LuFactors(scaled_K - jacobian).determinant_sign() !=
            LuFactors(1e6 * scaled_K - jacobian).determinant_sign())
            return false;
    }
    return true;
}

void subtract_jacobians(const Matrix& jacobians, int points, Matrix& matrix) {
    const auto n = static_cast<int>(std::lround(std::sqrt(jacobians.cols())));
    for (int k = 0; k < n * n; ++k) {
        for (int p = 0; p < points; ++p) matrix(k / n * points + p, k % n * points + p) -= jacobians(p, k);
    }
}

void report_failed_solve(const ForcingAtPoints& forcing, double x, double t) {
    const std::string coefficient = forcing.non_finite_coefficient();
    if (!coefficient.empty()) {
        fail("{} is not finite near t = {:.6g}, x = {:.6g}. Mend its formula.", coefficient, t, x);
    }
    fail(
        "The solve failed at t = {:.6g}, x = {:.6g}: it found no finite solution that the step resolves. If the PDE's "
        "own solution does not blow up or leave the range on which S is defined, use more cells or a smaller step.",
        t, x);
}

}  // namespace lozenge
