#include "analysis/meter.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "analysis/fields.hpp"
#include "problem/point_batch.hpp"

namespace lozenge {

std::vector<Quantity> measured_quantities(const Problem& problem) {
    std::vector<Quantity> quantities{{Quantity::Kind::energy, "energy"}, {Quantity::Kind::momentum, "momentum"}};
    const Structure& structure = problem.model->structure();
    for (int index = 0; index < std::ssize(structure.invariants); ++index) {
        const std::string& name = structure.invariants[index];
        if (name == "energy" || name == "momentum") {
            quantities[name == "energy" ? 0 : 1].index = index;
        } else {
            quantities.push_back({Quantity::Kind::invariant, name, index});
        }
    }
    for (int field = 0; field < count_with_derived(structure); ++field) {
        if (exact_solution(problem, field) == nullptr) continue;
        quantities.push_back({Quantity::Kind::error, field_name(structure, field), field});
    }
    return quantities;
}

// The sum for each quantity. Those that hold a derivative lack that term.
void Meter::sum_block(std::int64_t block, double t, const FieldValues& nodes, double* sums) const {
    const PointRange range = grid_.points_of(grid_.block(block));
    const std::vector<double> weights = grid_.weights(range);
    const std::int64_t offset = range.first - grid_.points_of(grid_.strip()).first;
    const PointBatch points(problem_, field_pointers(nodes, offset), grid_.coordinates(0, range), t);
    const Batch& batch = points.batch();
    std::vector<double> density(range.count);
    for (const Quantity& quantity : quantities_) {
        if (quantity.kind == Quantity::Kind::error) {
            exact_solution(problem_, quantity.index)->evaluate(batch.count, batch.x, batch.t, density.data());
            const std::vector<double> computed = field_values(*problem_.model, quantity.index, batch);
            for (std::size_t i = 0; i < density.size(); ++i) density[i] = std::pow(computed[i] - density[i], 2);
        } else if (quantity.index >= 0) {
            problem_.model->invariant_density(quantity.index, batch, density.data());
        } else if (quantity.kind == Quantity::Kind::energy) {
            problem_.model->potential(batch, density.data());
        } else {
            std::fill(density.begin(), density.end(), 0);
        }
        *sums++ = std::inner_product(weights.begin(), weights.end(), density.begin(), 0.0);
    }
}

// Unless the model has its own, the densities are S − ½ zᵀL z_x for the energy, and −½ zᵀK z_x for the momentum.
std::vector<double> Meter::block_sums(double t, const FieldValues& nodes, int threads) const {
    const std::size_t count = quantities_.size();
    std::vector<double> sums(grid_.blocks() * count);
    for_each_block(grid_, threads, [&](std::int64_t block) { sum_block(block, t, nodes, &sums[block * count]); });
    const Structure& structure = problem_.model->structure();
    for (std::size_t q = 0; q < count; ++q) {
        if (quantities_[q].index >= 0) continue;
        const std::vector<double>& matrix = quantities_[q].kind == Quantity::Kind::energy ? structure.L : structure.K;
        const std::vector<double> skew = grid_.skew_sums(problem_, matrix, 0, t, nodes, threads);
        for (std::size_t block = 0; block < skew.size(); ++block) sums[block * count + q] -= skew[block] / 2;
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
