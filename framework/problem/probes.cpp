#include "problem/probes.hpp"

#include <algorithm>
#include <cmath>

#include "problem/forcing.hpp"
#include "problem/section.hpp"

namespace lozenge {
namespace {

/// The coordinates of some points, axis by axis.
class PositionList {
public:
    explicit PositionList(int dimensions) : coordinates_(dimensions) {}

    void add(std::span<const double> positions) {
        const std::size_t count = positions.size() / coordinates_.size();
        for (std::size_t axis = 0; axis < coordinates_.size(); ++axis) {
            const std::span<const double> own = positions.subspan(axis * count, count);
            coordinates_[axis].insert(coordinates_[axis].end(), own.begin(), own.end());
        }
    }

    [[nodiscard]] std::vector<double> positions() const {
        std::vector<double> all;
        for (const std::vector<double>& own : coordinates_) all.insert(all.end(), own.begin(), own.end());
        return all;
    }

private:
    std::vector<std::vector<double>> coordinates_;
};

double nearest_node(const Problem& problem, int axis, double x) {
    const Mesh& mesh = problem.mesh_along(axis);
    const double offset = problem.boundary_along(axis).periodic ? 0 : 0.5;
    return mesh.position(mesh.cell_of(std::clamp(x + (0.5 - offset) * mesh.dx(), mesh.left, mesh.right)), offset);
}

}  // namespace

// Each axis advances by an irrational share of its own, the powers of 1/g with g^(d+1) = g + 1 in d dimensions. The
// middle of the domain is passed over, since a formula such as sin(r)/r may be 0/0 there.
std::vector<double> scattered_positions(const Problem& problem, int count) {
    const int dimensions = problem.dimensions();
    if (dimensions == 1) return scattered_points(problem.mesh.left, problem.mesh.right, count);
    const double g = dimensions == 2 ? 1.324717957244746 : 1.2207440846057596;
    std::vector<double> positions;
    for (int axis = 0; axis < dimensions; ++axis) {
        const Mesh& mesh = problem.mesh_along(axis);
        const double share = std::pow(g, -1 - axis);
        for (int k = 1; k <= count; ++k) positions.push_back(mesh.left + mesh.length() * std::fmod(0.5 + k * share, 1));
    }
    return positions;
}

std::vector<double> probe_positions(const Problem& problem, int most) {
    const int dimensions = problem.dimensions();
    if (dimensions == 1) return probe_points(problem.mesh, most);
    PositionList list(dimensions);
    for (int axis = 0; axis < dimensions; ++axis) {
        const Mesh& mesh = problem.mesh_along(axis);
        std::vector<double> along = probe_points(mesh, most);
        std::erase(along, scattered_points(mesh.left, mesh.right, 1).front());  // The middle.
        list.add(positions_on({dimensions, axis, problem.focus}, along));
    }
    list.add(scattered_positions(problem, most));
    return list.positions();
}

std::vector<double> sample_of_nodes(const Problem& problem, int most, const std::array<double, max_axes>& through) {
    const int dimensions = problem.dimensions();
    PositionList list(dimensions);
    for (int axis = 0; axis < dimensions; ++axis) {
        const Mesh& mesh = problem.mesh_along(axis);
        std::vector<double> along = scattered_points(mesh.left, mesh.right, mesh.cells > most ? most - 1 : 0);
        if (mesh.cells > most) along.push_back(through[axis]);
        for (std::int64_t k = 0; mesh.cells <= most && k < mesh.cells; ++k) along.push_back(mesh.position(k, 0.25));
        list.add(positions_on({dimensions, axis, through}, along));
    }
    if (dimensions > 1) list.add(scattered_positions(problem, most));
    std::vector<double> positions = list.positions();
    const std::size_t count = positions.size() / dimensions;
    for (std::size_t k = 0; k < positions.size(); ++k) {
        positions[k] = nearest_node(problem, static_cast<int>(k / count), positions[k]);
    }
    return positions;
}

std::vector<double> probe_points(const Mesh& mesh, int most) {
    const auto count = static_cast<int>(std::min<std::int64_t>(std::max<std::int64_t>(4 * mesh.cells, 256), most));
    std::vector<double> x = scattered_points(mesh.left, mesh.right, count);
    std::sort(x.begin(), x.end());
    return x;
}

std::pair<Vector, Vector> extent_of_run(const Problem& problem, double end_time) {
    Vector low = Vector::Constant(problem.dimensions() + 1, problem.start_time);
    Vector high = Vector::Constant(problem.dimensions() + 1, end_time);
    for (int axis = 0; axis < problem.dimensions(); ++axis) {
        low[axis] = problem.mesh_along(axis).left;
        high[axis] = problem.mesh_along(axis).right;
    }
    return {low, high};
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
    at_points.place(scattered_positions(problem, count),
                    scattered_points(problem.start_time, problem.start_time + problem.scales.time, count));
    const Matrix& jacobians = at_points.jacobians(generic_states(problem, count).data());
    Matrix stack(n * count, n);
    for (int p = 0; p < count; ++p) stack.middleRows(p * n, n) = jacobian_at(jacobians, p);
    return stack.unaryExpr([](double entry) { return std::isfinite(entry) ? entry : 1; });
}

bool acts_linearly(const Problem& problem) {
    constexpr int count = 17;
    const Forcing forcing(problem, Forcing::Layers::without);
    ForcingAtPoints at_points(forcing);
    at_points.place(scattered_positions(problem, count), problem.start_time);
    const Matrix states = generic_states(problem, count), others = -states / 3;
    const Matrix jacobians = at_points.jacobians(states.data());
    return jacobians == at_points.jacobians(others.data());
}

Matrix jacobian_weights(const Problem& problem) {
    const Vector sizes = field_sizes(problem);
    return sizes.lazyProduct(sizes.transpose());
}

}  // namespace lozenge
