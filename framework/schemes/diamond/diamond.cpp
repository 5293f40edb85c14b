#include "schemes/diamond/diamond.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace lozenge {
namespace {

EdgeBasis reduced_edge(const PreciseMatrix& matrix) {
    const RowBasis basis = row_basis(matrix);
    EdgeBasis edge{basis.rows, PreciseMatrix::Zero(matrix.cols(), basis.rank())};
    for (int k = 0; k < basis.rank(); ++k) edge.lift(basis.pivots[k], k) = 1;
    return edge;
}

/// K̃ Σ_k m_jk (Z_i^k − bottom_i) + L̃ Σ_k m_ik (Z_k^j − left_j) = F(Z_i^j).
void add_stage_equations(const DiamondShape& shape, LocalSystem& system) {
    const int r = shape.stages;
    const int size = shape.node_size();
    const PreciseMatrix& M = shape.tableau.M;
    const PreciseMatrix from_left = product(shape.L_tilde, shape.falling.lift);
    const PreciseMatrix from_bottom = product(shape.K_tilde, shape.rising.lift);
    const SparseEntries K_tilde = entries_of(shape.K_tilde), L_tilde = entries_of(shape.L_tilde);
    system.E.setZero(system.unknowns(), 2 * shape.edge_size());
    for (int i = 0; i < r; ++i) {
        for (int j = 0; j < r; ++j) {
            for (int k = 0; k < r; ++k) {
                system.couple(shape.stage(i, j), shape.stage(i, k), M(j, k), K_tilde);
                system.couple(shape.stage(i, j), shape.stage(k, j), M(i, k), L_tilde);
            }
            for (int f = 0; f < system.fields; ++f) {
                const int row = shape.entry(f, i, j);
                system.E.block(row, j * size, 1, size) = M.row(i).sum() * from_left.row(f);
                system.E.block(row, shape.edge_size() + i * size, 1, size) = M.row(j).sum() * from_bottom.row(f);
            }
        }
    }
}

/// top_i = bottom_i + Σ_k d_k (Z_i^k − bottom_i), and right_i = left_i + Σ_k d_k (Z_k^i − left_i).
void add_update_equations(const DiamondShape& shape, LocalSystem& system) {
    const int r = shape.stages;
    const int edge = shape.edge_size();
    system.G.setZero(2 * edge, 2 * edge);
    system.D.setZero(2 * edge, system.unknowns());
    for (int i = 0; i < r; ++i) {
        for (int part = 0; part < shape.node_size(); ++part) {
            const int entry = i * shape.node_size() + part;
            system.G(entry, edge + entry) = system.G(edge + entry, entry) = r % 2 == 0 ? 1 : -1;  // 1 − Σ d_k
            for (int k = 0; k < r; ++k) {
                for (int f = 0; f < system.fields; ++f) {
                    system.D(entry, shape.entry(f, i, k)) = shape.tableau.d[k] * shape.rising.store(part, f);
                    system.D(edge + entry, shape.entry(f, k, i)) = shape.tableau.d[k] * shape.falling.store(part, f);
                }
            }
        }
    }
}

/// The paper's extension to the corners, for the fields that the edges carry. The lowest corner is the mean of what
/// the two lower edges hold. The same update as above takes it along each of them to the left and the right corner.
void add_corner_equations(const DiamondShape& shape, LocalSystem& system) {
    const int r = shape.stages;
    const int size = shape.node_size();
    const int edge = shape.edge_size();
    const std::array<const EdgeBasis*, 2> lower{&shape.falling, &shape.rising};
    for (const int side : {0, 1}) {
        PreciseMatrix store = lower[1 - side]->store;
        for (int f = 0; f < system.fields; ++f) store.col(f) *= contains(shape.carried, f) ? 1 : 0;
        const auto add = [&](int from_side, int node, long double weight) {
            system.G.block(side * edge + r * size, from_side * edge + node * size, size, size) =
                weight * product(store, lower[from_side]->lift);
        };
        for (int k = 0; k < r; ++k) add(side, k, shape.tableau.d[k]);
        for (const int from_side : {0, 1}) add(from_side, r, r % 2 == 0 ? 0.5L : -0.5L);
    }
    system.corner_stencil = system.stencil(0, 0);
    std::fill(system.corner_stencil.carried.begin(), system.corner_stencil.carried.end(), 0);
    std::fill(system.corner_stencil.inputs.begin(), system.corner_stencil.inputs.end(), 0);
    system.corner_stencil.inputs[r] = system.corner_stencil.inputs.back() = 0.5;
}

/// P₀ interpolates the stages, P₁ the stages and `left`, P₂ the stages and `bottom`. P₀ has order r.
/// P₁ + P₂ − P₀ has order r + 1 for the fields that the edges carry.
Stencil diamond_stencil(const Nodes& c, std::size_t edge_nodes, long double along_bottom, long double along_left) {
    const Nodes c_and_origin = with_origin(c);
    const std::vector<long double> p = lagrange_values(c, along_bottom);
    const std::vector<long double> q = lagrange_values(c, along_left);
    const std::vector<long double> p_edge = lagrange_values(c_and_origin, along_bottom);
    const std::vector<long double> q_edge = lagrange_values(c_and_origin, along_left);
    const std::size_t r = c.size();
    Stencil stencil{std::vector<double>(r * r), std::vector<double>(r * r), std::vector<double>(2 * edge_nodes)};
    for (std::size_t i = 0; i < r; ++i) {
        for (std::size_t j = 0; j < r; ++j) {
            stencil.plain[i * r + j] = static_cast<double>(p[i] * q[j]);
            stencil.carried[i * r + j] = static_cast<double>(p_edge[i + 1] * q[j] + p[i] * (q_edge[j + 1] - q[j]));
        }
        stencil.inputs[i] = static_cast<double>(p_edge[0] * q[i]);
        stencil.inputs[edge_nodes + i] = static_cast<double>(p[i] * q_edge[0]);
    }
    return stencil;
}

/// The constant state that fits both edges best, in the sense of least squares.
Matrix constant_state_fit(const DiamondShape& shape) {
    const int size = shape.node_size();
    const int n = shape.fields();
    // The last n equations ask faintly for z = 0, which settles only what neither edge stores.
    constexpr double faint = 1e-6;
    Matrix equations(2 * size + n, n);
    equations << shape.falling.store.cast<double>(), shape.rising.store.cast<double>(), faint * Matrix::Identity(n, n);
    const Matrix fit = least_squares(equations, Matrix::Identity(2 * size + n, 2 * size));
    Matrix guess = Matrix::Zero(shape.fields(), 2 * shape.edge_size());
    for (const int side : {0, 1}) {
        for (int node = 0; node < shape.stages; ++node) {
            guess.middleCols(side * shape.edge_size() + node * size, size) =
                fit.middleCols(side * size, size) / shape.stages;
        }
    }
    return guess;
}

/// The mirror swaps i with j, and so each edge with its neighbour.
void add_mirror(const DiamondShape& shape, LocalSystem& system) {
    const int r = shape.stages;
    for (int k = 0; k < system.inputs(); ++k) {
        system.mirrored_inputs.push_back({(k + shape.edge_size()) % system.inputs(), 1});
    }
    system.mirrored_outputs = system.mirrored_inputs;
    for (const Image& field : shape.mirror) {
        for (int i = 0; i < r; ++i) {
            for (int j = 0; j < r; ++j) system.mirrored_stages.push_back({shape.entry(field.index, j, i), field.sign});
        }
    }
}

}  // namespace

FieldSet fields_determined_by(const PreciseMatrix& matrix) {
    const RowBasis basis = row_basis(matrix);
    FieldSet fields = 0;
    for (int k = 0; k < basis.rank(); ++k) {
        if (basis.rows.row(k).cwiseAbs().sum() == 1) fields |= only_field(basis.pivots[k]);
    }
    return fields;
}

DiamondShape::DiamondShape(const Structure& structure, double width, const DiamondSettings& settings, Edges edges,
                           Reflection symmetry)
    : stages(settings.stages),
      dx(width),
      dt(settings.step),
      tableau(gauss_tableau(stages)),
      edge_nodes(tableau.c),
      mirror(std::move(symmetry)) {
    if (settings.corners) edge_nodes.push_back(0);
    const PreciseMatrix K = square_matrix(structure.K).cast<long double>();
    const PreciseMatrix L = square_matrix(structure.L).cast<long double>();
    K_tilde = K / dt - L / dx;
    L_tilde = K / dt + L / dx;
    carried = fields_determined_by(K_tilde) & fields_determined_by(L_tilde);
    rising = reduced_edge(K_tilde);
    falling = reduced_edge(L_tilde);
    if (edges == Edges::whole || rising.store.rows() != falling.store.rows() || rising.store.rows() == 0) {
        const PreciseMatrix identity = PreciseMatrix::Identity(fields(), fields());
        rising = falling = {identity, identity};
    }
    // L̃ = Jᵀ K̃ J, so a falling edge can store just what its mirror image stores.
    for (int f = 0; f < static_cast<int>(mirror.size()); ++f) {
        const auto sign = static_cast<long double>(mirror[f].sign);
        falling.store.col(f) = sign * rising.store.col(mirror[f].index);
        falling.lift.row(f) = sign * rising.lift.row(mirror[f].index);
    }
}

void describe_edges(const DiamondShape& shape, LocalSystem& system) {
    system.fastest_growth = shape.fastest_growth();
    system.guess = constant_state_fit(shape);
    system.input_width = shape.node_size();
    system.carried_fields = shape.carried;
    system.readers.assign(shape.edge_nodes.size(), shape.falling.lift.cast<double>());
    system.readers.resize(2 * shape.edge_nodes.size(), shape.rising.lift.cast<double>());
    if (!shape.mirror.empty()) add_mirror(shape, system);
}

LocalSystem diamond_system(const DiamondShape& shape) {
    LocalSystem system;
    system.fields = shape.fields();
    const Nodes& c = shape.tableau.c;
    for (const long double c_i : c) {
        for (const long double c_j : c) {
            system.x_offsets.push_back(static_cast<double>(shape.dx * (c_i - c_j) / 2));
            system.t_offsets.push_back(static_cast<double>(shape.dt * (c_i + c_j) / 2));
        }
    }
    add_stage_equations(shape, system);
    add_update_equations(shape, system);
    describe_edges(shape, system);
    system.stencil = [c, nodes = shape.edge_nodes.size(), dx = shape.dx, dt = shape.dt](double x, double t) {
        return diamond_stencil(c, nodes, t / dt + x / dx, t / dt - x / dx);
    };
    if (shape.edge_nodes.size() > c.size()) add_corner_equations(shape, system);
    return system;
}

}  // namespace lozenge
