#include "analysis/frozen_states.hpp"

#include <algorithm>
#include <cmath>

#include "scheme/background.hpp"
#include "scheme/initial_state.hpp"

namespace lozenge {
namespace {

double finite_or_zero(double entry) { return std::isfinite(entry) ? entry : 0; }

}  // namespace

Matrix frozen_jacobians(const Problem& problem, std::span<const double> x, const Matrix& states, double t) {
    const Forcing forcing(problem, Forcing::Layers::without);
    ForcingAtPoints at_points(forcing);
    at_points.place(x, std::vector<double>(x.size(), t));
    return at_points.jacobians(states.data()).unaryExpr(&finite_or_zero);
}

Matrix initial_jacobians(const Problem& problem, std::span<const double> x) {
    return frozen_jacobians(problem, x, initial_state(problem, x), problem.start_time);
}

std::vector<Eigen::Index> extreme_rows(const Matrix& jacobians) {
    std::vector<Eigen::Index> rows;
    for (Eigen::Index k = 0; k < jacobians.cols(); ++k) {
        const double* const column = jacobians.data() + k * jacobians.rows();
        const auto [least, greatest] = std::minmax_element(column, column + jacobians.rows());
        if (*least < *greatest) rows.insert(rows.end(), {least - column, greatest - column});
    }
    std::sort(rows.begin(), rows.end());
    rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
    return rows;
}

std::vector<double> probe_points(const Mesh& mesh, int most) {
    const auto count = static_cast<int>(std::clamp<std::int64_t>(4 * mesh.cells, 256, most));
    std::vector<double> x = scattered_points(mesh.left, mesh.right, count);
    std::sort(x.begin(), x.end());
    return x;
}

bool coefficients_vary_in_time(const Problem& problem) {
    return Forcing(problem, Forcing::Layers::without).depends_on_t();
}

Matrix background_jacobian(const Problem& problem) {
    const Forcing forcing(problem, Forcing::Layers::without);
    const Background found = find_background(forcing, scattered_points(problem.mesh.left, problem.mesh.right));
    return found.jacobian.unaryExpr(&finite_or_zero);
}

std::vector<FrozenState> frozen_states(const Problem& problem) {
    constexpr int most_points = 2048;
    constexpr std::size_t most_states = 5;
    const std::vector<double> x = probe_points(problem.mesh, most_points);
    const Matrix jacobians = initial_jacobians(problem, x);
    const Matrix background = background_jacobian(problem);

    // How far each point is from the nearest state that has been taken.
    Vector distances = Vector::Constant(jacobians.rows(), HUGE_VAL);
    const auto take = [&](const Matrix& jacobian) {
        const Matrix entries = Matrix(jacobian.transpose()).reshaped(1, jacobian.size());
        for (Eigen::Index p = 0; p < distances.size(); ++p) {
            distances[p] = std::min(distances[p], (jacobians.row(p) - entries).cwiseAbs().sum());
        }
        const auto [nearest, farthest] = std::minmax_element(distances.data(), distances.data() + distances.size());
        return std::pair(nearest - distances.data(), farthest - distances.data());
    };
    auto [typical, next] = take(background);
    std::vector<FrozenState> states{{x[typical], background}};
    const double alike = 0.3 * distances[next];
    while (states.size() < most_states && distances[next] > alike) {
        states.push_back({x[next], jacobian_at(jacobians, next)});
        next = take(states.back().jacobian).second;
    }
    return states;
}

}  // namespace lozenge
