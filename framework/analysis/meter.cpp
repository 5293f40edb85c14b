#include "analysis/meter.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "analysis/fields.hpp"
#include "numerics/parallel.hpp"
#include "problem/point_batch.hpp"

namespace lozenge {

Meter::Meter(const Problem& problem, int stages)
    : problem_(problem),
      rule_(stages),
      with_K_(problem.model->structure().K, problem.model->structure().size(), stages),
      with_L_(problem.model->structure().L, problem.model->structure().size(), stages),
      quantities_{{Quantity::Kind::energy, "energy"}, {Quantity::Kind::momentum, "momentum"}} {
    const Structure& structure = problem.model->structure();
    for (int index = 0; index < std::ssize(structure.invariants); ++index) {
        const std::string& name = structure.invariants[index];
        if (name == "energy" || name == "momentum") {
            quantities_[name == "energy" ? 0 : 1].index = index;
        } else {
            quantities_.push_back({Quantity::Kind::invariant, name, index});
        }
    }
    for (int field = 0; field < count_with_derived(structure); ++field) {
        if (exact_solution(problem, field) == nullptr) continue;
        quantities_.push_back({Quantity::Kind::error, field_name(structure, field), field});
    }
}

double Meter::integral(const std::vector<double>& density, std::int64_t first_cell) const {
    const Mesh& mesh = problem_.mesh;
    const auto stages = std::ssize(rule_.weights);
    double sum = 0;  // In units of the typical width, which equal cells have exactly.
    for (std::int64_t cell = 0; cell < std::ssize(density) / stages; ++cell) {
        const double mean =
            std::inner_product(rule_.weights.begin(), rule_.weights.end(), &density[cell * stages], 0.0);
        sum += mesh.unequal ? mean * mesh.width(first_cell + cell) / mesh.dx() : mean;
    }
    return sum * mesh.dx();
}

void Meter::sum_block(Strip strip, std::int64_t block, double t, const FieldValues& nodes, double* sums) const {
    const std::int64_t first = block * cells_per_sum;
    const std::int64_t last = std::min(first + cells_per_sum, strip.count);
    const std::vector<double> x = cell_points(problem_.mesh, rule_.nodes, strip.first + first, strip.first + last);
    const PointBatch points(problem_, field_pointers(nodes, first * rule_.nodes.size()), x, t);
    const Batch& batch = points.batch();
    std::vector<double> density(x.size());
    for (const Quantity& quantity : quantities_) {
        if (quantity.kind == Quantity::Kind::error) {
            exact_solution(problem_, quantity.index)->evaluate(batch.count, batch.x, batch.t, density.data());
            const std::vector<double> computed = field_values(*problem_.model, quantity.index, batch);
            for (std::size_t i = 0; i < x.size(); ++i) density[i] = std::pow(computed[i] - density[i], 2);
            *sums++ = integral(density, strip.first + first);
        } else if (quantity.index >= 0) {
            problem_.model->invariant_density(quantity.index, batch, density.data());
            *sums++ = integral(density, strip.first + first);
        } else if (quantity.kind == Quantity::Kind::energy) {  // S − ½ zᵀL z_x
            problem_.model->potential(batch, density.data());
            *sums++ = integral(density, strip.first + first) - with_L_.over_cells(nodes, first, last) / 2;
        } else {  // −½ zᵀK z_x
            *sums++ = -with_K_.over_cells(nodes, first, last) / 2;
        }
    }
}

std::vector<double> Meter::measure(double t, const FieldValues& nodes, int threads) const {
    return totals(block_sums({0, problem_.mesh.cells}, t, nodes, threads), t, nodes);
}

std::vector<double> Meter::block_sums(Strip strip, double t, const FieldValues& nodes, int threads) const {
    constexpr std::int64_t least_blocks_to_share = 8;
    const std::int64_t blocks = (strip.count + cells_per_sum - 1) / cells_per_sum;
    const std::size_t count = quantities_.size();
    std::vector<double> sums(blocks * count);
    run_in_parallel(blocks, blocks >= least_blocks_to_share ? threads : 1,
                    [&](std::int64_t block, int) { sum_block(strip, block, t, nodes, &sums[block * count]); });
    return sums;
}

std::vector<double> Meter::totals(const std::vector<double>& sums, double t, const FieldValues& nodes) const {
    const std::size_t count = quantities_.size();
    std::vector<double> totals(count);
    for (std::size_t k = 0; k < sums.size(); ++k) totals[k % count] += sums[k];
    for (std::size_t q = 0; q < count; ++q) {
        const Quantity& quantity = quantities_[q];
        if (quantity.kind == Quantity::Kind::error) {
            totals[q] = std::sqrt(totals[q]);
        } else if (quantity.index < 0) {
            totals[q] -= (quantity.kind == Quantity::Kind::energy ? with_L_ : with_K_).at_ends(problem_, nodes, t) / 2;
        }
    }
    return totals;
}

}  // namespace lozenge
