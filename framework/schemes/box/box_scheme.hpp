// The Gauss box scheme: the diamond scheme's equations on rectangles, coupled along the row. It has no limit on the
// step, and takes equations whose waves have no greatest speed. One stage is the Preissmann scheme.
#pragma once

#include <memory>

#include "problem/problem.hpp"
#include "schemes/integrator.hpp"

namespace lozenge {

/// `SolveStatistics` counts cells times steps, and as Newton solves those in steps that needed new factors.
[[nodiscard]] std::unique_ptr<Integrator> make_box_scheme(const Problem& problem, const Discretisation& settings);

/// The most that it will hold in memory.
[[nodiscard]] double box_scheme_bytes(const Problem& problem, int stages);

}  // namespace lozenge
