// Whether a package's example jobs will run for whoever installs it.
#pragma once

#include <string>
#include <vector>

#include "plugins/tools/package.hpp"

namespace lozenge {

/// A message for each example job that `lozenge check` would refuse, given only the files of the package. The checks
/// run in child processes, so this one must have only one thread.
[[nodiscard]] std::vector<std::string> example_faults(const Package& package);

}  // namespace lozenge
