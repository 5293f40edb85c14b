#include "schemes/diamond/fast/regrouping.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <span>

namespace lozenge {

bool Regrouping::take(std::int64_t first, int lanes, const Effort* efforts) {
    int most = 0;
    int total = 0;
    for (const Effort effort : std::span(efforts + first, lanes)) {
        most = std::max<int>(most, effort);
        total += effort;
    }
    // Moving the edges lane by lane, and guessing some efforts wrong, costs about half a pass of a tile.
    const int idle_passes = most * lanes - total;
    if (most == needs_newton || 2 * idle_passes < lanes) return false;
    for (int lane = 0; lane < lanes; ++lane) taken_.push_back(first + lane);
    return true;
}

void Regrouping::solve(const TileSolver& solver, double* const* arrays, Effort* efforts,
                       TileSolver::Workspace& workspace) {
    if (taken_.empty()) return;
    // A counting sort, which keeps neighbours of equal effort together.
    constexpr int ranks = 32;
    const auto rank_of = [&](std::int64_t column) { return std::min<int>(efforts[column], ranks - 1); };
    std::array<int, ranks> next{};
    for (const std::int64_t column : taken_) ++next[rank_of(column)];
    std::exclusive_scan(next.begin(), next.end(), next.begin(), 0);
    sorted_.resize(taken_.size());
    for (const std::int64_t column : taken_) sorted_[next[rank_of(column)]++] = column;
    taken_.clear();
    for (std::size_t first = 0; first < sorted_.size(); first += solver.lanes()) {
        solver.solve_scattered(arrays, &sorted_[first], efforts, workspace);
    }
}

}  // namespace lozenge
