#pragma once

#include <optional>

#include "scheme/problem.hpp"

namespace lozenge {

/// A place where a parameter makes the terms that set the wave speeds jump, as eps does at a surface of glass. A
/// diamond that straddles it sheds parasitic waves, and the slopes, such as E and H, then do not converge.
/// The seam of a periodic mesh counts. A medium that varies in time is tried at the start and at eight later times.
[[nodiscard]] std::optional<double> find_interface(const Problem& problem, double end_time);

}  // namespace lozenge
