#include "schemes/skew_integral.hpp"

#include <cmath>
#include <numeric>

#include "numerics/quadrature.hpp"
#include "problem/energy_balance.hpp"

namespace lozenge {
namespace {

double interpolated(const std::vector<double>& lagrange, const double* cell_values) {
    return std::inner_product(lagrange.begin(), lagrange.end(), cell_values, 0.0);
}

}  // namespace

CellPolynomials::CellPolynomials(int count) : stages(count), in_cell(count * count) {
    const QuadratureRule rule = gauss_rule(stages);
    for (int i = 0; i < stages; ++i) {
        const std::vector<long double> slopes = lagrange_slopes(rule.nodes, rule.nodes[i]);
        for (int j = 0; j < stages; ++j) {
            if (i == j) continue;
            in_cell[i * stages + j] += static_cast<double>(rule.weights[i] * slopes[j]);
            in_cell[j * stages + i] -= static_cast<double>(rule.weights[i] * slopes[j]);
        }
    }
    const std::vector<long double> left = lagrange_values(rule.nodes, 0);
    at_left.assign(left.begin(), left.end());
    at_right.assign(left.rbegin(), left.rend());
}

State CellPolynomials::state_at_end(const FieldValues& nodes, std::int64_t cell, Side side) const {
    State state(nodes.size());
    for (std::size_t f = 0; f < nodes.size(); ++f)
        state[f] = interpolated(side == Side::left ? at_left : at_right, &nodes[f][cell * stages]);
    return state;
}

SkewIntegral::SkewIntegral(const std::vector<double>& matrix, const CellPolynomials& polynomials)
    : polynomials_(polynomials) {
    const auto fields = static_cast<int>(std::lround(std::sqrt(matrix.size())));
    for (int f = 0; f < fields; ++f) {
        for (int g = f + 1; g < fields; ++g) {
            if (matrix[f * fields + g] != 0) entries_.push_back({f, g, matrix[f * fields + g]});
        }
    }
}

// Each entry M_fg adds ∫ (a b_x − b a_x) for the fields a = z_f and b = z_g.
double SkewIntegral::over_cells(const FieldValues& nodes, std::int64_t first, std::int64_t last) const {
    const auto& [r, in_cell, at_left, at_right] = polynomials_;
    double total = 0;
    for (const Entry& entry : entries_) {
        double sum = 0;
        for (std::int64_t cell = first; cell < last; ++cell) {
            const double* const a = &nodes[entry.row][cell * r];
            const double* const b = &nodes[entry.column][cell * r];
            for (int i = 0; i < r; ++i) sum += a[i] * std::inner_product(b, b + r, &in_cell[i * r], 0.0);
            if (cell + 1 == last) continue;
            sum += interpolated(at_right, a) * interpolated(at_left, b + r) -
                   interpolated(at_right, b) * interpolated(at_left, a + r);
        }
        total += entry.value * sum;
    }
    return total;
}

double SkewIntegral::across_face(const State& before, const State& after) const {
    double sum = 0;
    for (const auto& [f, g, value] : entries_) sum += value * (before[f] * after[g] - before[g] * after[f]);
    return sum;
}

// The face from `last` to `first` + jump, less jumpᵀM z, whose rate is the flux that the jump leaves unbalanced.
double SkewIntegral::across_seam(const State& jump, const State& last, const State& first) const {
    if (jump.empty()) return across_face(last, first);
    return across_face(last, first) + across_face(last, jump) - across_face(jump, first);
}

// The path goes on from the polynomial's end to the state on the wall, as it does across any face, and then to the
// shortest state z_p that meets the conditions. The flux of S − ½ zᵀL z_x is ½ zᵀL z_t. On a lossless wall with
// constant data that is the rate of ½ z_pᵀL z, so the second leg makes the integral the conserved energy.
double SkewIntegral::out_to_wall(const Problem& problem, Side side, const State& inside, double t) const {
    const State on_wall = state_on_wall(problem, side, inside, inside, t);
    const State shortest = state_on_wall(problem, side, State(inside.size()), inside, t);
    return across_face(inside, on_wall) + across_face(on_wall, shortest);
}

}  // namespace lozenge
