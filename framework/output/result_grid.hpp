// The positions at which an output holds the fields. They are made as needed, so that no process holds them all.
#pragma once

#include <cstdint>
#include <vector>

#include "job/job.hpp"
#include "output/result_layout.hpp"
#include "problem/cell_rule.hpp"

namespace lozenge {

class ResultGrid {
public:
    /// Consecutive points.
    struct Piece {
        std::int64_t first;
        std::int64_t count;
    };

    /// Evenly spaced points include both ends of the domain.
    ResultGrid(const Mesh& mesh, const OutputPoints& points, const ResultLayout& layout);

    [[nodiscard]] OutputPoints::Kind kind() const { return points_.kind; }
    /// The points that lie in a strip, in their order, some thousands at a time.
    [[nodiscard]] std::vector<Piece> pieces(Strip strip) const;
    [[nodiscard]] std::vector<double> positions(Piece piece) const;
    /// For the Gauss nodes.
    [[nodiscard]] std::vector<double> weights(Piece piece) const;

    [[nodiscard]] bool has_positions_of(const ResultGrid& other) const;

private:
    [[nodiscard]] double position(std::int64_t point) const;
    /// The number of points before a cell, unless they are listed.
    [[nodiscard]] std::int64_t points_before(std::int64_t cell) const;

    Mesh mesh_;
    OutputPoints points_;
    std::int64_t size_;
    std::int64_t per_cell_;  ///< For nodes and corners.
    CellRule rule_;
};

}  // namespace lozenge
