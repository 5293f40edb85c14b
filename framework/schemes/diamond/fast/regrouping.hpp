// Every lane of a tile iterates as long as the slowest, and a soliton's core takes many more passes than its flanks. So
// the diamonds of uneven tiles are dealt into new tiles, by the effort that each took a step ago.
//
// Lanes never mix, so this changes no result, and the efforts are no part of a run's state.
#pragma once

#include <cstdint>
#include <vector>

#include "schemes/diamond/fast/tile_solver.hpp"

namespace lozenge {

/// The diamonds that one thread has taken out of their tiles. Arrays of efforts go by column.
class alignas(128) Regrouping {
public:
    /// Takes the whole tile that begins at this column, if its efforts were uneven enough.
    [[nodiscard]] bool take(std::int64_t first, int lanes, const Effort* efforts);
    /// Solves in place all that was taken, and notes the new efforts. A diamond that needs Newton's method is left as
    /// it was, with the effort `needs_newton`.
    void solve(const TileSolver& solver, double* const* arrays, Effort* efforts, TileSolver::Workspace& workspace);

private:
    std::vector<std::int64_t> taken_, sorted_;
};

}  // namespace lozenge
