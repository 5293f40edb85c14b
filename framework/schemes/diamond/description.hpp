#pragma once

#include "schemes/scheme.hpp"

namespace lozenge {

[[nodiscard]] const Scheme& diamond_scheme();
[[nodiscard]] const Scheme& simple_diamond_scheme();

}  // namespace lozenge
