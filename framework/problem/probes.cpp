#include "problem/probes.hpp"

#include <algorithm>
#include <cmath>

#include "problem/forcing.hpp"

namespace lozenge {

std::vector<double> probe_points(const Mesh& mesh, int most) {
    const auto count = static_cast<int>(std::min<std::int64_t>(std::max<std::int64_t>(4 * mesh.cells, 256), most));
    std::vector<double> x = scattered_points(mesh.left, mesh.right, count);
    std::sort(x.begin(), x.end());
    return x;
}

Vector field_sizes(const Problem& problem) {
    Vector sizes(problem.model->structure().size());
    for (int f = 0; f < sizes.size(); ++f) sizes[f] = problem.scales.of(f);
    return sizes;
}

Matrix generic_states(const Problem& problem, int count) {
    const int n = problem.model->structure().size();
    const std::vector<double> shares = scattered_points(0.1, 0.9, count * n);
    return Eigen::Map<const Matrix>(shares.data(), count, n) * field_sizes(problem).asDiagonal();
}

Matrix generic_hessians(Problem problem) {
    constexpr int count = 17;
    problem.damping.clear();
    const Forcing forcing(problem, Forcing::Layers::without);
    const int n = forcing.fields();
    ForcingAtPoints at_points(forcing);
    at_points.place(scattered_points(problem.mesh.left, problem.mesh.right, count),
                    scattered_points(problem.start_time, problem.start_time + problem.scales.time, count));
    const Matrix& jacobians = at_points.jacobians(generic_states(problem, count).data());
    Matrix stack(n * count, n);
    for (int p = 0; p < count; ++p) stack.middleRows(p * n, n) = jacobian_at(jacobians, p);
    return stack.unaryExpr([](double entry) { return std::isfinite(entry) ? entry : 1; });
}

Matrix jacobian_weights(const Problem& problem) {
    const Vector sizes = field_sizes(problem);
    return sizes.lazyProduct(sizes.transpose());
}

}  // namespace lozenge
