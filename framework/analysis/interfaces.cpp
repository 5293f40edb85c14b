#include "analysis/interfaces.hpp"

#include <vector>

#include "analysis/frozen_states.hpp"
#include "scheme/background.hpp"
#include "scheme/hidden_constraints.hpp"

namespace lozenge {
namespace {

/// The fields whose terms in S depend on x.
FieldSet touched_by_position(const Problem& problem) {
    const Structure& structure = problem.model->structure();
    FieldSet touched = structure.touched_by_x;
    for (std::size_t p = 0; p < problem.varying_parameters.size(); ++p) {
        const auto& parameter = problem.varying_parameters[p];
        if (parameter && parameter->depends_on_x) touched |= structure.touched_by_parameter[p];
    }
    return touched;
}

/// A row for each position: the entries of the Hessian that the hidden constraints use, at the state 0.
Matrix speed_terms(const Forcing& forcing, const HiddenConstraints& hidden, const Vector& x, double t) {
    const int n = forcing.fields();
    ForcingAtPoints at_points(forcing);
    at_points.place({x.data(), x.data() + x.size()}, std::vector(x.size(), t));
    Matrix terms = at_points.jacobians(Vector(Vector::Zero(x.size() * n)).data());
    for (int k = 0; k < n * n; ++k) {
        if (!hidden.involve(only_field(k / n)) || !hidden.involve(only_field(k % n))) terms.col(k).setZero();
    }
    return terms;
}

/// One for each row.
Vector relative_changes(const Matrix& a, const Matrix& b) {
    return ((a - b).array().abs() / (a.array().abs() + b.array().abs() + 1e-300)).rowwise().sum();
}

// Each gap between probes is halved towards its larger change. Only a jump keeps its size as the gap closes.
std::optional<double> find_interface_at(const Forcing& forcing, const HiddenConstraints& hidden, double t) {
    constexpr int halvings = 12;
    constexpr double least_jump = 0.01;
    const auto terms_at = [&](const Vector& x) { return speed_terms(forcing, hidden, x, t); };
    const Mesh& mesh = forcing.problem().mesh;
    const std::vector<double> probes = probe_points(mesh, 1024);
    const auto gaps = std::ssize(probes) - 1;
    Vector left = Eigen::Map<const Vector>(probes.data(), gaps);
    Vector right = Eigen::Map<const Vector>(probes.data() + 1, gaps);
    Matrix at_left = terms_at(left);
    Matrix at_right = terms_at(right);
    for (int k = 0; k < halvings; ++k) {
        const Vector middle = (left + right) / 2;
        const Matrix at_middle = terms_at(middle);
        const Vector before = relative_changes(at_left, at_middle);
        const Vector after = relative_changes(at_middle, at_right);
        for (Eigen::Index p = 0; p < gaps; ++p) {
            const bool lies_before = before[p] > after[p];
            (lies_before ? right : left)[p] = middle[p];
            (lies_before ? at_right : at_left).row(p) = at_middle.row(p);
        }
    }
    const Vector jumps = relative_changes(at_left, at_right);
    for (Eigen::Index p = 0; p < gaps; ++p) {
        if (jumps[p] > least_jump) return left[p];
    }
    if (!forcing.problem().boundary.periodic) return std::nullopt;
    const Vector at_seam =
        relative_changes(terms_at(Vector::Constant(1, mesh.left)), terms_at(Vector::Constant(1, mesh.right)));
    return at_seam[0] > least_jump ? std::optional(mesh.left) : std::nullopt;
}

}  // namespace

std::optional<double> find_interface(const Problem& problem, double end_time) {
    const HiddenConstraints hidden(problem.model->structure());
    if (!hidden.involve(touched_by_position(problem))) return std::nullopt;
    const Forcing forcing(problem, Forcing::Layers::without);
    std::vector<double> times =
        scattered_points(problem.start_time, end_time, coefficients_vary_in_time(problem) ? 8 : 0);
    times.insert(times.begin(), problem.start_time);
    for (const double t : times) {
        if (const std::optional<double> x = find_interface_at(forcing, hidden, t)) return x;
    }
    return std::nullopt;
}

}  // namespace lozenge
