// Where the coefficients of a problem are not smooth. A scheme keeps its order only if no cell of space-time holds such
// a place. A box can end there. A diamond cannot, and it also reaches half a cell beyond a wall.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "numerics/jumps.hpp"
#include "problem/problem.hpp"

namespace lozenge {

struct WallTrouble {
    Side side;
    std::string key;
    bool on_wall;  ///< Whether the medium is not finite on the wall itself, rather than rough beyond it.
};

struct Irregularities {
    std::vector<Jump> in_space;      ///< Those that stay where they are, inside the domain.
    std::optional<Jump> at_seam;     ///< Between the two ends of a periodic mesh.
    std::optional<Jump> moving;      ///< One in x that is elsewhere at other times.
    std::vector<Jump> in_time;       ///< Of the medium, unless they are the passage of a jump that moves.
    std::vector<Jump> of_wall_data;  ///< In time.
    std::optional<WallTrouble> at_wall;
    Line line;  ///< On which those in space lie. In several dimensions it is the first section that has any.
};

/// A medium that varies in time is searched in x at the start and at eight later times, and in t at eight places.
[[nodiscard]] Irregularities find_irregularities(const Problem& problem, double end_time);

}  // namespace lozenge
