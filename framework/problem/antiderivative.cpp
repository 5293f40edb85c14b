#include "problem/antiderivative.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

#include "base/error.hpp"
#include "numerics/linear_algebra.hpp"
#include "numerics/tableau.hpp"

namespace lozenge {
namespace {

constexpr int piece_degree = 12;
/// On finer meshes a piece spans several cells, which bounds the work and the memory.
constexpr std::int64_t most_pieces = 1 << 19;

/// Gauss collocation of y′ = slope: a column for each piece holds y at its left end, then the rise to each node.
struct Pieces {
    Mesh mesh;
    Matrix values;
    std::vector<double> nodes;
    std::vector<double> scales;  ///< Of the Lagrange polynomials on 0 and the nodes.

    [[nodiscard]] double operator()(double x) const {
        const std::int64_t piece = mesh.cell_of(x);
        const double s = (x - mesh.position(piece)) / mesh.dx();
        double rise = 0, product = s;
        for (int k = 0; k < piece_degree; ++k) {
            rise = rise * (s - nodes[k]) + product * scales[k] * values(k + 1, piece);
            product *= s - nodes[k];
        }
        return values(0, piece) + rise;
    }
};

}  // namespace

Antiderivative antiderivative(const SpaceTimeFunction& slope, const Mesh& mesh, double t) {
    constexpr std::int64_t least_pieces = 256, chunk = 256;
    const std::int64_t count = std::min(mesh.cells * (1 + (least_pieces - 1) / mesh.cells), most_pieces);
    const QuadratureRule rule = gauss_rule(piece_degree);
    const auto pieces = std::make_shared<Pieces>(Pieces{
        {mesh.left, mesh.right, count}, Matrix(piece_degree + 1, count), {rule.nodes.begin(), rule.nodes.end()}});
    for (const long double node : rule.nodes) {
        long double product = node;
        for (const long double other : rule.nodes) product *= other == node ? 1 : node - other;
        pieces->scales.push_back(static_cast<double>(1 / product));
    }
    const double width = pieces->mesh.dx();
    const PreciseMatrix identity = PreciseMatrix::Identity(piece_degree, piece_degree);
    // From the slopes at the nodes to the rises there: the Runge–Kutta matrix, times the width.
    const Matrix A = width * solve_precisely(Tableau(rule.nodes).M, identity).value().cast<double>();

    long double sum = 0, variation = 0;
    for (std::int64_t first = 0; first < count; first += chunk) {
        Matrix x(piece_degree, std::min(chunk, count - first)), slopes(x.rows(), x.cols());
        for (Eigen::Index k = 0; k < x.size(); ++k) {
            x(k) = pieces->mesh.position(first + k / piece_degree, pieces->nodes[k % piece_degree]);
        }
        slope.evaluate(x.size(), x.data(), std::vector(x.size(), t).data(), slopes.data());
        pieces->values.block(1, first, piece_degree, x.cols()) = A.lazyProduct(slopes);
        for (Eigen::Index k = 0; k < x.size(); ++k) {
            if (!std::isfinite(slopes(k))) {
                refuse("the value at x = {:.9g} is not finite. Change the formula, or the domain, so that it is.",
                       x(k));
            }
            if (k % piece_degree == 0) pieces->values(0, first + k / piece_degree) = static_cast<double>(sum);
            sum += rule.weights[k % piece_degree] * width * slopes(k);
            variation += rule.weights[k % piece_degree] * width * std::abs(slopes(k));
        }
    }
    const auto evaluate = [pieces](std::size_t points, const double* x, const double* /*t*/, double* values) {
        std::transform(x, x + points, values, std::cref(*pieces));
    };
    return {{"", evaluate, true, false},
            std::abs(sum) > 1e-15 * variation ? static_cast<double>(sum) : 0,
            static_cast<double>(variation)};
}

}  // namespace lozenge
