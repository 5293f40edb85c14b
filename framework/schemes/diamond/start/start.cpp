#include "schemes/diamond/start/start.hpp"

namespace lozenge {
namespace {

/// Interpolates through the stages in x and t; for the fields in K·z, through the data as well.
Stencil start_stencil(const Nodes& across, const Nodes& up, long double x, long double t) {
    const std::vector<long double> p = lagrange_values(across, x);
    const std::vector<long double> q = lagrange_values(up, t);
    const std::vector<long double> q_data = lagrange_values(with_origin(up), t);
    Stencil stencil;
    for (const long double weight : p) {
        for (std::size_t j = 0; j < q.size(); ++j) {
            stencil.plain.push_back(static_cast<double>(weight * q[j]));
            stencil.carried.push_back(static_cast<double>(weight * q_data[j + 1]));
        }
        stencil.inputs.push_back(static_cast<double>(weight * q_data[0]));
    }
    return stencil;
}

/// K Σ_k m_jk (Z_i^k − z_i) / (Δt/2) + L Σ_k ℓ_k′(x_i) Z_k^j / Δx = F(Z_i^j).
void add_collocation_equations(const Structure& structure, const DiamondShape& shape, const Nodes& across,
                               const Tableau& radau, LocalSystem& system) {
    const int n = system.fields;
    const auto columns = static_cast<int>(across.size());
    const auto levels = static_cast<int>(radau.c.size());
    const PreciseMatrix K = square_matrix(structure.K).cast<long double>() / (shape.dt / 2);
    const PreciseMatrix L = square_matrix(structure.L).cast<long double>() / shape.dx;
    const SparseEntries K_entries = entries_of(K), L_entries = entries_of(L);
    system.E.setZero(system.unknowns(), columns * n);
    for (int i = 0; i < columns; ++i) {
        const std::vector<long double> slopes = lagrange_slopes(across, across[i]);
        for (int j = 0; j < levels; ++j) {
            const int stage = i * levels + j;
            for (int k = 0; k < levels; ++k) system.couple(stage, i * levels + k, radau.M(j, k), K_entries);
            for (int k = 0; k < columns; ++k) system.couple(stage, k * levels + j, slopes[k], L_entries);
            for (int f = 0; f < n; ++f) {
                system.E.block(f * system.points() + stage, i * n, 1, n) = radau.M.row(j).sum() * K.row(f);
            }
        }
    }
}

/// Makes the outputs from `first` on the numbers that an edge stores at the given point.
void add_edge_node(const EdgeBasis& edge, const Stencil& stencil, int first, LocalSystem& system) {
    for (int part = 0; part < edge.store.rows(); ++part) {
        for (int f = 0; f < system.fields; ++f) {
            const long double share = edge.store(part, f);
            if (share == 0) continue;
            const bool carried = contains(system.carried_fields, f);
            for (int p = 0; p < system.points(); ++p) {
                system.D(first + part, f * system.points() + p) =
                    share * (carried ? stencil.carried : stencil.plain)[p];
            }
            for (int i = 0; carried && i < static_cast<int>(stencil.inputs.size()); ++i) {
                system.G(first + part, i * system.fields + f) = share * stencil.inputs[i];
            }
        }
    }
}

}  // namespace

Nodes start_nodes(int stages) { return gauss_rule(stages + 3).nodes; }

Matrix smoothing(int stages, int degree) {
    const QuadratureRule rule = gauss_rule(stages + 3);
    const QuadratureRule coarse = gauss_rule(degree + 1);
    Matrix projection = Matrix::Zero(stages + 3, stages + 3);
    for (int i = 0; i < projection.rows(); ++i) {
        for (int j = 0; j < projection.cols(); ++j) {
            // The Lagrange polynomials of Gauss nodes are orthogonal.
            const std::vector<long double> at_i = lagrange_values(coarse.nodes, rule.nodes[i]);
            const std::vector<long double> at_j = lagrange_values(coarse.nodes, rule.nodes[j]);
            for (int k = 0; k <= degree; ++k)
                projection(i, j) += static_cast<double>(at_i[k] * at_j[k] * rule.weights[j] / coarse.weights[k]);
        }
    }
    return projection;
}

LocalSystem start_system(const Structure& structure, const DiamondShape& shape) {
    const Nodes across = start_nodes(shape.stages);
    const Tableau radau(radau_nodes(shape.stages + 2));
    const int n = structure.size();
    LocalSystem system;
    system.fields = system.input_width = n;
    for (const long double x : across) {
        for (const long double t : radau.c) {
            system.x_offsets.push_back(static_cast<double>(shape.dx * (x - 0.5L)));
            system.t_offsets.push_back(static_cast<double>(shape.dt * t / 2));
        }
    }
    add_collocation_equations(structure, shape, across, radau, system);
    system.fastest_growth = 2 * shape.fastest_growth();
    system.guess = Matrix::Identity(n, n).replicate(1, static_cast<int>(across.size())) / across.size();
    system.carried_fields = fields_determined_by(square_matrix(structure.K).cast<long double>());
    system.readers.assign(across.size(), Matrix::Identity(n, n));
    system.stencil = [across, up = radau.c, dx = shape.dx, dt = shape.dt](double x, double t) {
        return start_stencil(across, up, 0.5L + x / dx, 2 * t / dt);
    };

    system.G.setZero(2 * shape.edge_size(), system.inputs());
    system.D.setZero(2 * shape.edge_size(), system.unknowns());
    for (int i = 0; i < static_cast<int>(shape.edge_nodes.size()); ++i) {
        const long double c = shape.edge_nodes[i];
        const int first = i * shape.node_size();
        add_edge_node(shape.rising, start_stencil(across, radau.c, c / 2, c), first, system);
        add_edge_node(shape.falling, start_stencil(across, radau.c, 1 - c / 2, c), shape.edge_size() + first, system);
    }
    return system;
}

}  // namespace lozenge
