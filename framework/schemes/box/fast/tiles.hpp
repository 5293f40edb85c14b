// Moves values between the box scheme's matrices and the lines of a tile. In the last tile of a row, the spare lanes
// repeat the last cell, and so they compute what it does.
#pragma once

#include <algorithm>
#include <cstring>
#include <vector>

#include "schemes/box/fast/kernel/box_kernel.hpp"
#include "schemes/box/state.hpp"

namespace lozenge::box {

static_assert(cells_per_box_block % lanes == 0);

using Lines = std::vector<Line>;

[[nodiscard]] inline double* numbers(Line* lines) { return reinterpret_cast<double*>(lines); }

/// The cells of a tile.
struct CellRange {
    Eigen::Index first = 0;
    Eigen::Index count = 0;

    [[nodiscard]] Eigen::Index cell(Eigen::Index lane) const { return first + std::min(lane, count - 1); }

    /// A line for each column of the blocks.
    void load(const BoxBlocks& blocks, Line* lines) const {
        const Matrix& block = blocks[first / cells_per_box_block];
        for (Eigen::Index k = 0; k < block.cols(); ++k) {
            const double* const values = block.col(k).data() + first % cells_per_box_block;
            if (count == lanes) {
                std::memcpy(lines + k, values, sizeof(Line));
            } else {
                for (Eigen::Index lane = 0; lane < lanes; ++lane) lines[k].lane[lane] = values[cell(lane) - first];
            }
        }
    }

    void store(const Line* lines, BoxBlocks& blocks) const {
        Matrix& block = blocks[first / cells_per_box_block];
        for (Eigen::Index k = 0; k < block.cols(); ++k) {
            double* const values = block.col(k).data() + first % cells_per_box_block;
            if (count == lanes) {
                std::memcpy(values, lines + k, sizeof(Line));
            } else {
                std::copy_n(lines[k].lane, count, values);
            }
        }
    }
};

}  // namespace lozenge::box
