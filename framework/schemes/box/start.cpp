#include "schemes/box/start.hpp"

#include "numerics/parallel.hpp"
#include "problem/forcing.hpp"
#include "problem/initial_state.hpp"
#include "problem/potentials.hpp"

namespace lozenge {
namespace {

/// A row for each cell of the mesh, and a column for each node.
Matrix slopes_at_nodes(const Problem& problem, const BoxShape& shape, const BoxBlocks& bottom, const Vector& weights) {
    const Forcing forcing(problem);
    ForcingAtPoints at_points(forcing);
    Matrix slopes(problem.mesh.cells, shape.r);
    for (std::size_t block = 0; block < bottom.size(); ++block) {
        const std::vector<double> x = block_positions(problem.mesh, shape, block, 1);
        at_points.place(x, std::vector(x.size(), problem.start_time));
        const Matrix forces = at_points.values(bottom[block].data()).reshaped(std::ssize(x), shape.n);
        slopes.middleRows(first_cell_of(block), bottom[block].rows()) =
            Vector(forces * weights).reshaped(bottom[block].rows(), shape.r);
    }
    return slopes;
}

/// The scheme's slope of a potential's exact values is right only to order r, and that slope is the physical field.
/// So the potential becomes the scheme's own integral of the exact slope, tilted to keep its values at the ends.
void collocate_potential(const Problem& problem, const BoxShape& shape, const Potential& potential, BoxBlocks& bottom) {
    const Mesh& mesh = problem.mesh;
    const Matrix slopes = slopes_at_nodes(problem, shape, bottom, potential.slope);
    Matrix values = LuFactors(shape.M).solve(slopes.transpose()).transpose();
    for (Eigen::Index cell = 0; cell < mesh.cells; ++cell) values.row(cell) *= mesh.width(cell);
    const Vector rises = values * shape.d;
    const Vector ends =
        evaluate_fields(problem, problem.initial, std::vector{mesh.left, mesh.right}, problem.start_time)
            .col(potential.field);
    const long double shortfall = ends[1] - ends[0] - rises.cast<long double>().sum();
    long double face = ends[0];
    for (Eigen::Index cell = 0; cell < mesh.cells; ++cell) {
        const long double tilt = shortfall * mesh.width(cell) / mesh.length();
        for (int i = 0; i < shape.r; ++i) values(cell, i) += static_cast<double>(face + tilt * shape.c[i]);
        face += rises[cell] + tilt;
    }

    // A potential with a step is not the integral of its slope, and stays as it is.
    const double slight = mesh.dx() * slopes.cwiseAbs().maxCoeff();
    const auto given = [&](std::size_t k) { return bottom[k].middleCols(shape.on_edge(potential.field, 0), shape.r); };
    const auto found = [&](std::size_t k) { return values.middleRows(first_cell_of(k), bottom[k].rows()); };
    for (std::size_t block = 0; block < bottom.size(); ++block) {
        if (!((given(block) - found(block)).array().abs() <= slight).all()) return;
    }
    for (std::size_t block = 0; block < bottom.size(); ++block) given(block) = found(block);
}

}  // namespace

BoxState initial_box_state(const Problem& problem, const BoxShape& shape, int threads) {
    BoxState state{.bottom = BoxBlocks(block_count(problem.mesh)), .before = BoxBlocks(block_count(problem.mesh))};
    const ConstraintChain chain = initial_constraints(problem);
    run_in_parallel(std::ssize(state.bottom), threads, [&](std::int64_t block, int) {
        const Matrix values = initial_state(problem, chain, block_positions(problem.mesh, shape, block, 1));
        const Eigen::Index cells = values.rows() / shape.r;
        state.bottom[block] = values.reshaped(cells, shape.n * shape.r);
        state.before[block] = Matrix(values.replicate(shape.r, 1)).reshaped(cells, shape.unknowns());
    });
    for (const Potential& potential : find_potentials(problem)) {
        collocate_potential(problem, shape, potential, state.bottom);
    }
    return state;
}

}  // namespace lozenge
