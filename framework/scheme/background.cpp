#include "scheme/background.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "scheme/initial_state.hpp"

namespace lozenge {
namespace {

Eigen::Index nearest_to_median(const Matrix& rows) {
    Vector distances = Vector::Zero(rows.rows());
    for (Eigen::Index k = 0; k < rows.cols(); ++k) {
        Vector sorted = rows.col(k).unaryExpr([](double value) { return std::isfinite(value) ? value : HUGE_VAL; });
        const Vector column = sorted;
        std::sort(sorted.data(), sorted.data() + sorted.size());
        distances.array() += (column.array() - sorted[sorted.size() / 2]).abs();
    }
    return std::min_element(distances.data(), distances.data() + distances.size()) - distances.data();
}

}  // namespace

std::vector<double> scattered_points(double from, double to, int count) {
    std::vector<double> x(count);
    for (int k = 0; k < count; ++k) x[k] = from + (to - from) * std::fmod(0.5 + k * std::numbers::phi, 1.0);
    return x;
}

Background find_background(const Forcing& forcing, std::span<const double> x) {
    const Problem& problem = forcing.problem();
    const int n = forcing.fields();
    Matrix states = initial_state(problem, x);
    Background background;
    if (states.allFinite() && !states.isZero(0)) background.amplitude = states.cwiseAbs().maxCoeff();

    // F is linear in the fields that it does not read, so with those at 0 its constant term shows without round-off.
    for (int field = 0; field < n; ++field) {
        if (!contains(forcing.reads(), field)) states.col(field).setZero();
    }
    ForcingAtPoints at_points(forcing);
    at_points.place(x, std::vector<double>(x.size(), problem.start_time));
    const Matrix& jacobians = at_points.jacobians(states.data());
    const Eigen::Index typical = nearest_to_median(jacobians);
    background.jacobian = jacobian_at(jacobians, typical);

    // The entries that vary may be anything. Dropping a soliton's faint tail keeps the vacuum's zeros and symmetry.
    const auto varies = [&](int k) { return contains(forcing.writes(), k % n) && contains(forcing.reads(), k / n); };
    double largest = 0;
    for (int k = 0; k < n * n; ++k) largest = std::max(largest, varies(k) ? std::abs(background.jacobian(k)) : 0);
    for (int k = 0; k < n * n; ++k) {
        if (varies(k) && std::abs(background.jacobian(k)) < 1e-4 * largest) background.jacobian(k) = 0;
    }

    const Vector& values = at_points.values(states.data());
    background.constant = Vector::Zero(n);
    for (int f = 0; f < n; ++f) {
        if (contains(forcing.writes(), f)) continue;
        background.constant[f] =
            values[f * states.rows() + typical] - background.jacobian.row(f).dot(states.row(typical));
    }
    return background;
}

Background interior_background(const Forcing& forcing) {
    const Mesh& mesh = forcing.problem().mesh;
    return find_background(forcing, scattered_points(mesh.left, mesh.right));
}

}  // namespace lozenge
