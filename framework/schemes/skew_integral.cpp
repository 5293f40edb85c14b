#include "schemes/skew_integral.hpp"

#include <numeric>

#include "numerics/quadrature.hpp"
#include "problem/energy_balance.hpp"

namespace lozenge {
namespace {

double interpolated(const std::vector<double>& lagrange, const double* cell_values) {
    return std::inner_product(lagrange.begin(), lagrange.end(), cell_values, 0.0);
}

}  // namespace

SkewIntegral::SkewIntegral(const std::vector<double>& matrix, int fields, int stages)
    : stages_(stages), in_cell_(stages * stages) {
    for (int f = 0; f < fields; ++f) {
        for (int g = f + 1; g < fields; ++g) {
            if (matrix[f * fields + g] != 0) entries_.push_back({f, g, matrix[f * fields + g]});
        }
    }
    const QuadratureRule rule = gauss_rule(stages);
    for (int i = 0; i < stages; ++i) {
        const std::vector<long double> slopes = lagrange_slopes(rule.nodes, rule.nodes[i]);
        for (int j = 0; j < stages; ++j) {
            if (i == j) continue;
            in_cell_[i * stages + j] += static_cast<double>(rule.weights[i] * slopes[j]);
            in_cell_[j * stages + i] -= static_cast<double>(rule.weights[i] * slopes[j]);
        }
    }
    const std::vector<long double> left = lagrange_values(rule.nodes, 0);
    at_left_.assign(left.begin(), left.end());
    at_right_.assign(left.rbegin(), left.rend());
}

double SkewIntegral::over_cells(const FieldValues& nodes, std::int64_t first, std::int64_t last) const {
    const std::int64_t r = stages_;
    const std::int64_t cells = static_cast<std::int64_t>(nodes.front().size()) / r;
    double total = 0;
    for (const Entry& entry : entries_) {
        double sum = 0;
        for (std::int64_t cell = first; cell < last; ++cell) {
            const double* const a = &nodes[entry.row][cell * r];
            const double* const b = &nodes[entry.column][cell * r];
            for (std::int64_t i = 0; i < r; ++i) sum += a[i] * std::inner_product(b, b + r, &in_cell_[i * r], 0.0);
            if (cell + 1 == cells) continue;
            sum += interpolated(at_right_, a) * interpolated(at_left_, b + r) -
                   interpolated(at_right_, b) * interpolated(at_left_, a + r);
        }
        total += entry.value * sum;
    }
    return total;
}

double SkewIntegral::form(const std::vector<double>& a, const std::vector<double>& b) const {
    double sum = 0;
    for (const auto& [f, g, value] : entries_) sum += value * (a[f] * b[g] - a[g] * b[f]);
    return sum;
}

double SkewIntegral::at_ends(const Problem& problem, const FieldValues& nodes, double t) const {
    std::vector<double> first, last;
    for (const std::vector<double>& field : nodes) {
        first.push_back(interpolated(at_left_, field.data()));
        last.push_back(interpolated(at_right_, &field[field.size() - stages_]));
    }
    const Boundary& boundary = problem.boundary;
    if (!boundary.periodic) {
        // The path goes on from the polynomial's end to the state on the wall, as it does across any face, and then to
        // the shortest state z_p that meets the conditions. The flux of S − ½ zᵀL z_x is ½ zᵀL z_t. On a lossless wall
        // with constant data that is the rate of ½ z_pᵀL z, so the second leg makes the integral the conserved energy.
        const auto outward_path = [&](Side side, const std::vector<double>& inside) {
            const std::vector<double> on_wall = state_on_wall(problem, side, inside, inside, t);
            const std::vector<double> shortest =
                state_on_wall(problem, side, std::vector<double>(inside.size()), inside, t);
            return form(inside, on_wall) + form(on_wall, shortest);
        };
        return outward_path(Side::right, last) - outward_path(Side::left, first);
    }
    if (boundary.jump.empty()) return form(last, first);
    // The face from `last` to `first` + jump, less jumpᵀM z, whose rate is the flux that the jump leaves unbalanced.
    return form(last, first) + form(last, boundary.jump) - form(boundary.jump, first);
}

}  // namespace lozenge
