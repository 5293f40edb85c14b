// What the jumps in a medium cost a scheme that does not meet them, in words.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "problem/survey.hpp"

namespace lozenge {

/// Where a scheme's cells of space-time end.
struct CellEnds {
    const Mesh* mesh = nullptr;  ///< Null if jumps in x are judged elsewhere.
    std::optional<double> step;  ///< Nothing if they end at no one time.
};

/// Each message begins with the job's key.
[[nodiscard]] std::vector<std::string> jump_warnings(const Survey& survey, const CellEnds& ends);

/// Whether a jump in time falls between two steps.
[[nodiscard]] bool ends_a_step(const Problem& problem, const Jump& jump, double step);

/// Nearer 0 than round-off in the domain, a place is printed as 0.
[[nodiscard]] double tidy_position(const Mesh& mesh, double x);

}  // namespace lozenge
