#pragma once

#include <optional>
#include <string>

#include "run/prepare.hpp"
#include "run/time_loop.hpp"

namespace lozenge {

/// For an energy that the PDE conserves, and that moved by more than a tenth, and by more than a thousandth of the size
/// of its terms. There is none if the set-up drew a warning, which has named the cause already.
[[nodiscard]] std::optional<std::string> energy_warning(const Job& job, const PreparedRun& run,
                                                        const LoopOutcome& outcome);

}  // namespace lozenge
