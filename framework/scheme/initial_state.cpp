#include "scheme/initial_state.hpp"

#include <algorithm>
#include <vector>

#include "scheme/slopes.hpp"

namespace lozenge {
namespace {

/// A zero row and column stand for a field that no constraint holds, such as KdV's w. It is left alone.
Matrix inverse_where_defined(Matrix block) {
    Matrix identity = Matrix::Identity(block.rows(), block.cols());
    for (Eigen::Index k = 0; k < block.rows(); ++k) {
        if (block.row(k).isZero(0) && block.col(k).isZero(0)) std::swap(block(k, k), identity(k, k));
    }
    return LuFactors(block).solve(identity);
}

}  // namespace

void solve_constraints(ForcingAtPoints& forcing, const Matrix& N, const Matrix& targets, Matrix& state) {
    constexpr int most_iterations = 50;
    const Eigen::Index n = N.rows();
    const Eigen::Index m = N.cols();
    Matrix squeeze(n * n, m * m);  // From the entries of a Jacobian J to those of Nᵀ J N.
    for (Eigen::Index k = 0; k < squeeze.size(); ++k) {
        const Eigen::Index from = k % (n * n);
        const Eigen::Index to = k / (n * n);
        squeeze(from, to) = N(from / n, to / m) * N(from % n, to % m);
    }
    std::vector<bool> settled(state.rows());
    Matrix last_block;
    Matrix update;  // N (Nᵀ J N)⁻¹, which is the same at every point for most models.
    Vector step(n);
    for (int iteration = 0; iteration < most_iterations; ++iteration) {
        const Matrix values = forcing.values(state.data()).reshaped(state.rows(), n);
        const Matrix misfits = targets - values.lazyProduct(N);
        const Matrix blocks = forcing.jacobians(state.data()).lazyProduct(squeeze);
        for (Eigen::Index p = 0; p < state.rows(); ++p) {
            if (settled[p]) continue;
            if (last_block.size() == 0 || blocks.row(p) != last_block) {
                last_block = blocks.row(p);
                update = N * inverse_where_defined(jacobian_at(blocks, p));
            }
            step = update.lazyProduct(misfits.row(p).transpose());
            if (step.allFinite()) state.row(p) += step.transpose();
            settled[p] = !(step.norm() > 1e-14 * state.row(p).norm());
        }
        if (std::find(settled.begin(), settled.end(), false) == settled.end()) return;
    }
}

Matrix evaluate_fields(const Problem& problem, const OptionalFunctions& functions, std::span<const double> x,
                       double t) {
    Matrix values = Matrix::Zero(static_cast<Eigen::Index>(x.size()), problem.model->structure().size());
    const std::vector<double> times(x.size(), t);
    for (std::size_t f = 0; f < functions.size(); ++f) {
        if (functions[f]) functions[f]->evaluate(x.size(), x.data(), times.data(), values.data() + f * x.size());
    }
    return values;
}

Matrix initial_state(const Problem& problem, std::span<const double> x) {
    const Structure& structure = problem.model->structure();
    Matrix state = evaluate_fields(problem, problem.initial, x, problem.start_time);
    const Matrix N = null_space(square_matrix(structure.K));
    if (N.cols() == 0) return state;

    const Matrix slope_weights = square_matrix(structure.L).transpose().lazyProduct(N);
    OptionalFunctions differentiated = problem.initial;
    for (int field = 0; field < static_cast<int>(differentiated.size()); ++field) {
        if (slope_weights.row(field).isZero(0)) differentiated[field].reset();
    }
    const Matrix slopes = slopes_in_x(problem.mesh, x, [&](std::span<const double> near) {
        return evaluate_fields(problem, differentiated, near, problem.start_time);
    });
    const Forcing forcing(problem, Forcing::Layers::without);
    ForcingAtPoints at_points(forcing);
    at_points.place(x, std::vector<double>(x.size(), problem.start_time));
    solve_constraints(at_points, N, slopes.lazyProduct(slope_weights), state);
    return state;
}

}  // namespace lozenge
