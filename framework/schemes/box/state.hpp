// What the box scheme holds between steps.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "problem/problem.hpp"
#include "schemes/box/factors.hpp"

namespace lozenge {

/// Cells are stored and solved in blocks of a fixed size, so that no result depends on which thread took which.
inline constexpr Eigen::Index cells_per_box_block = 64;
/// A matrix for each block, with a row for each of its cells.
using BoxBlocks = std::vector<Matrix>;

[[nodiscard]] inline std::size_t block_count(const Mesh& mesh) { return (mesh.cells - 1) / cells_per_box_block + 1; }
[[nodiscard]] inline Eigen::Index first_cell_of(std::size_t block) {
    return static_cast<Eigen::Index>(block) * cells_per_box_block;
}
/// The Gauss nodes of a block's cells, `times` over, in the order of a matrix's entries.
[[nodiscard]] std::vector<double> block_positions(const Mesh& mesh, const BoxShape& shape, std::size_t block,
                                                  int times);

/// The widths of a block's cells.
[[nodiscard]] Vector block_widths(const Mesh& mesh, std::size_t block);
/// The weights of a block's cells, as `BoxShape::residuals` takes them.
[[nodiscard]] Matrix block_weights(const Problem& problem, const BoxShape& shape, std::size_t block);

/// The stages of one step.
struct BoxStages {
    BoxBlocks cells;
    Vector ends;
};

/// Factors, and all that is needed to make them again.
struct BoxLinearisation {
    std::int64_t step = -1;  ///< That of `about`, or −1 for the uniform background.
    BoxStages about;
    BoxFactors factors;
    /// ∂F_f/∂z_g at the stages, for each f that the forcing writes and then each g that it reads. The background has
    /// none.
    BoxBlocks jacobians;
};

struct BoxState {
    std::int64_t step = 0;
    BoxBlocks bottom;
    Vector corner;     ///< See `BoxEnds`.
    BoxBlocks before;  ///< The stages of the step before. At step 0, the initial state at each stage time.
    std::shared_ptr<const BoxLinearisation> linearisation;
    Matrix faces;  ///< Of the step before, a column for each. Only output needs them.
};

/// Cell after cell, its row of each of `parts`.
[[nodiscard]] std::vector<double> pack_cells(const std::vector<const BoxBlocks*>& parts);
/// The reverse, into parts that have their sizes.
void unpack_cells(const std::vector<double>& values, const std::vector<BoxBlocks*>& parts);

}  // namespace lozenge
