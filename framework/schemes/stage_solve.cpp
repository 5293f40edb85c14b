#include "schemes/stage_solve.hpp"

#include <cmath>

#include "base/error.hpp"

namespace lozenge {

// det(s K − J) changes sign at each simple real root, so its sign at `fastest_growth` is compared with that far beyond.
bool growth_is_resolved(double fastest_growth, ForcingAtPoints& forcing, const Vector& stages) {
    constexpr double far_beyond = 1e6;  // It stands for s → ∞.
    const Matrix scaled_K = fastest_growth * forcing.forcing().K();
    const Matrix& jacobians = forcing.jacobians(stages.data());
    for (Eigen::Index p = 0; p < jacobians.rows(); ++p) {
        const Matrix jacobian = jacobian_at(jacobians, p);
        if (LuFactors(scaled_K - jacobian).determinant_sign() !=
            LuFactors(far_beyond * scaled_K - jacobian).determinant_sign())
            return false;
    }
    return true;
}

void subtract_jacobians(const Matrix& jacobians, int points, Matrix& matrix) {
    const auto n = static_cast<int>(std::lround(std::sqrt(jacobians.cols())));
    for (int f = 0; f < n; ++f) {
        for (int g = 0; g < n; ++g) {
            for (int p = 0; p < points; ++p) matrix(f * points + p, g * points + p) -= jacobians(p, f * n + g);
        }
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
