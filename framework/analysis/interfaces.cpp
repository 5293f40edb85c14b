#include "analysis/interfaces.hpp"

#include <algorithm>
#include <vector>

#include "analysis/frozen_states.hpp"
#include "scheme/background.hpp"
#include "scheme/hidden_constraints.hpp"

namespace lozenge {
namespace {

// Each gap between probes is halved towards its larger change. Only a jump keeps its size as the gap closes.
std::optional<double> find_interface_at(const Problem& problem, double t) {
    constexpr int halvings = 12;
    constexpr double least_jump = 0.01;
    const Structure& structure = problem.model->structure();
    const HiddenConstraints hidden(structure);
    const int n = structure.size();
    FieldSet touched = structure.touched_by_x;
    for (std::size_t p = 0; p < problem.varying_parameters.size(); ++p) {
        const auto& parameter = problem.varying_parameters[p];
        if (parameter && parameter->depends_on_x) touched |= structure.touched_by_parameter[p];
    }
    if (!hidden.involve(touched)) return std::nullopt;

    // The entries of the Hessian that the hidden constraints use, at one fixed state.
    const Forcing forcing(problem, Forcing::Layers::without);
    const auto terms_at = [&](const Vector& x) {
        ForcingAtPoints at_points(forcing);
        at_points.place({x.data(), x.data() + x.size()}, std::vector(x.size(), t));
        Matrix terms = at_points.jacobians(Vector(Vector::Zero(x.size() * n)).data());
        for (int k = 0; k < n * n; ++k) {
            if (!hidden.involve(only_field(k / n)) || !hidden.involve(only_field(k % n))) terms.col(k).setZero();
        }
        return terms;
    };
    const auto change = [](const Matrix& a, const Matrix& b) -> Vector {
        return ((a - b).array().abs() / (a.array().abs() + b.array().abs() + 1e-300)).rowwise().sum();
    };

    const std::vector<double> probes = probe_points(problem.mesh, 1024);
    const auto gaps = std::ssize(probes) - 1;
    Vector left = Eigen::Map<const Vector>(probes.data(), gaps);
    Vector right = Eigen::Map<const Vector>(probes.data() + 1, gaps);
    for (int k = 0; k < halvings; ++k) {
        const Vector middle = (left + right) / 2;
        const Matrix there = terms_at(middle);
        const Vector before = change(terms_at(left), there), after = change(there, terms_at(right));
        for (Eigen::Index p = 0; p < gaps; ++p) (before[p] > after[p] ? right : left)[p] = middle[p];
    }
    const Vector jumps = change(terms_at(left), terms_at(right));
    for (Eigen::Index p = 0; p < gaps; ++p) {
        if (jumps[p] > least_jump) return left[p];
    }
    const auto at = [&](double x) { return terms_at(Vector::Constant(1, x)); };
    if (problem.boundary.periodic && change(at(problem.mesh.left), at(problem.mesh.right))[0] > least_jump) {
        return problem.mesh.left;
    }
    return std::nullopt;
}

}  // namespace

std::optional<double> find_interface(const Problem& problem, double end_time) {
    const Forcing forcing(problem, Forcing::Layers::without);
    const auto varies = [](const auto& coefficient) { return coefficient && coefficient->depends_on_t; };
    const int later = std::any_of(forcing.coefficients().begin(), forcing.coefficients().end(), varies) ? 8 : 0;
    std::optional<double> x = find_interface_at(problem, problem.start_time);
    for (const double t : scattered_points(problem.start_time, end_time, later)) {
        if (!x) x = find_interface_at(problem, t);
    }
    return x;
}

}  // namespace lozenge
