#include "analysis/meter.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "analysis/fields.hpp"
#include "problem/point_batch.hpp"

namespace lozenge {
namespace {

void add_squared_error(const Problem& problem, int field, const Batch& batch, std::vector<double>& density) {
    std::vector<double> exact(batch.count);
    exact_solution(problem, field)->evaluate(batch.count, batch.x, batch.t, exact.data());
    const std::vector<double> computed = field_values(*problem.model, field, batch);
    for (std::size_t i = 0; i < density.size(); ++i) density[i] += std::pow(computed[i] - exact[i], 2);
}

}  // namespace

std::vector<Quantity> measured_quantities(const Problem& problem) {
    std::vector<Quantity> quantities{{Quantity::Kind::energy, "energy"}};
    const bool is_radial = problem.geometry.is_radial();  // The momentum is then 0, by symmetry.
    if (!is_radial) quantities.push_back({Quantity::Kind::momentum, "momentum"});
    for (int axis = 1; axis < problem.dimensions(); ++axis) {
        quantities.push_back({Quantity::Kind::momentum, std::string("momentum_") + axis_names[axis], -1, axis});
    }
    const Structure& structure = problem.model->structure();
    for (int index = 0; index < std::ssize(structure.invariants); ++index) {
        const std::string& name = structure.invariants[index];
        if (is_radial && (name == "momentum" || name == "momentum_y" || name == "momentum_z")) continue;
        const auto general = std::find_if(quantities.begin(), quantities.end(),
                                          [&](const Quantity& quantity) { return quantity.name == name; });
        if (general != quantities.end()) {
            general->index = index;
        } else {
            quantities.push_back({Quantity::Kind::invariant, name, index});
        }
    }
    auto density = static_cast<int>(structure.invariants.size());
    for (const std::string& name : structure.integrals)
        quantities.push_back({Quantity::Kind::integral, name, density++});
    for (const NamedField& field : fields_with_exact(problem)) {
        quantities.push_back({.kind = Quantity::Kind::error,
                              .name = field.name,
                              .index = field.parts.front(),
                              .imaginary_part = field.is_complex() ? field.parts.back() : -1});
    }
    return quantities;
}

// Adds to the sum for each quantity. Those that hold a derivative lack that term.
void Meter::add_piece(PointRange range, double t, const FieldValues& nodes, double* sums) const {
    const std::vector<double> weights = grid_.weights(range);
    const std::int64_t offset = range.first - grid_.points_of(grid_.strip()).first;
    const PointBatch points(problem_, field_pointers(nodes, offset), grid_.positions(range), t);
    const Batch& batch = points.batch();
    std::vector<double> density(range.count);
    for (const Quantity& quantity : quantities_) {
        if (quantity.kind == Quantity::Kind::error) {
            std::fill(density.begin(), density.end(), 0);
            add_squared_error(problem_, quantity.index, batch, density);
            if (quantity.imaginary_part >= 0) add_squared_error(problem_, quantity.imaginary_part, batch, density);
        } else if (quantity.index >= 0) {
            problem_.model->invariant_density(quantity.index, batch, density.data());
        } else if (quantity.kind == Quantity::Kind::energy) {
            problem_.model->potential(batch, density.data());
        } else {
            std::fill(density.begin(), density.end(), 0);
        }
        *sums++ += std::inner_product(weights.begin(), weights.end(), density.begin(), 0.0);
    }
}

// Unless the model has its own, the densities are S − ½ Σ_a zᵀL_a ∂z/∂x_a for the energy, and −½ zᵀK ∂z/∂x_a for the
// momentum along axis a.
std::vector<double> Meter::block_sums(double t, const FieldValues& nodes, int threads) const {
    const std::size_t count = quantities_.size();
    std::vector<double> sums(grid_.blocks() * count);
    for_each_block(grid_, threads, [&](std::int64_t block) {
        for_each_piece(grid_.points_of(grid_.block(block)),
                       [&](PointRange piece) { add_piece(piece, t, nodes, &sums[block * count]); });
    });
    const Structure& structure = problem_.model->structure();
    for (std::size_t q = 0; q < count; ++q) {
        const Quantity& quantity = quantities_[q];
        if (quantity.index >= 0) continue;
        const auto subtract_half = [&](const std::vector<double>& matrix, int axis) {
            const std::vector<double> skew = grid_.skew_sums(problem_, matrix, axis, t, nodes, threads);
            for (std::size_t block = 0; block < skew.size(); ++block) sums[block * count + q] -= skew[block] / 2;
        };
        if (quantity.kind == Quantity::Kind::momentum) {
            subtract_half(structure.K, quantity.axis);
        } else {
            for (int axis = 0; axis < problem_.dimensions(); ++axis) subtract_half(structure.L_along(axis), axis);
        }
    }
    return sums;
}

std::vector<double> Meter::totals(const std::vector<double>& sums) const {
    const std::size_t count = quantities_.size();
    std::vector<double> totals(count);
    for (std::size_t k = 0; k < sums.size(); ++k) totals[k % count] += sums[k];
    for (std::size_t q = 0; q < count; ++q) {
        if (quantities_[q].kind == Quantity::Kind::error) totals[q] = std::sqrt(totals[q]);
    }
    return totals;
}

}  // namespace lozenge
