#pragma once

#include <lozenge/abi.h>

#include "plugins/host/model.hpp"

namespace lozenge {

/// The notation of an instance whose other names are in `structure`. Refuses one that breaks the ABI's rules. The
/// formulas in it may name the job's constants, so they are checked when a job uses them.
[[nodiscard]] Notation read_notation(const LozengeInstance& instance, const Structure& structure);

}  // namespace lozenge
