#pragma once

#include "schemes/scheme.hpp"

namespace lozenge {

[[nodiscard]] const Scheme& fourier_scheme();

}  // namespace lozenge
