#include "schemes/diamond/solved_row.hpp"

#include <algorithm>
#include <cstring>

#include "numerics/parallel.hpp"

namespace lozenge {

double SolvedRow::bytes(const LocalSystem& system, std::int64_t cells) {
    return static_cast<double>(cells + side_by_side) * (system.unknowns() + system.inputs()) * sizeof(double);
}

void SolvedRow::prepare(const ZigZag& before, const LocalSystem& system, Strip strip) {
    after = before;
    unknowns_ = system.unknowns();
    inputs_ = system.inputs();
    diamonds_ = strip.count + (is_centred_on_cells(before.row) ? 0 : 1);
    numbers_.resize((strip.count / side_by_side + 1) * side_by_side * (unknowns_ + inputs_));
}

double* SolvedRow::stages_of(std::int64_t diamond) const {
    const std::int64_t place = diamond % side_by_side;
    return &numbers_[(diamond - place) * (unknowns_ + inputs_) + place];
}

void SolvedRow::take(std::int64_t first, int count, const LocalSolution& solutions) const {
    for (int done = 0, width = 0; done < count; done += width) {
        width = std::min(count - done, side_by_side - static_cast<int>((first + done) % side_by_side));
        double* to = stages_of(first + done);
        const auto copy = [&](const double* from, std::int64_t entries) {
            for (std::int64_t entry = 0; entry < entries; ++entry, from += solutions.stride, to += side_by_side) {
                if (width == side_by_side) {
                    std::memcpy(to, from, side_by_side * sizeof(double));  // A fixed length needs no call.
                } else {
                    std::copy_n(from, width, to);
                }
            }
        };
        copy(solutions.stages + done, unknowns_);
        copy(solutions.inputs + done, inputs_);
    }
}

void SolvedRow::replay(const RowObserver& observer, int threads) const {
    run_in_parallel((diamonds_ + side_by_side - 1) / side_by_side, threads, [&](std::int64_t group, int /*thread*/) {
        const std::int64_t first = group * side_by_side;
        const auto count = static_cast<int>(std::min<std::int64_t>(side_by_side, diamonds_ - first));
        const double* const stages = stages_of(first);
        if (observer.wants(first, count))
            observer.take(first, count, {stages, stages + unknowns_ * side_by_side, side_by_side});
    });
}

}  // namespace lozenge
