#pragma once

#include "schemes/scheme.hpp"

namespace lozenge {

[[nodiscard]] const Scheme& box_scheme();

}  // namespace lozenge
