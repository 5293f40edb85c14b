#pragma once

#include <memory>

#include "schemes/scheme.hpp"

namespace lozenge {

/// The scheme gets the problem in natural units. The samples and saved states of the result are in the problem's own.
[[nodiscard]] std::unique_ptr<Integrator> make_integrator(const Problem& problem, const MethodChoice& method);

}  // namespace lozenge
