#pragma once

#include <memory>

#include "schemes/box/ends.hpp"

namespace lozenge {

/// The ends of a row between walls. Refuses the wrong number of conditions. The arguments must outlive the result.
[[nodiscard]] std::unique_ptr<BoxEnds> make_box_walls(const BoxShape& shape, const Forcing& forcing);

}  // namespace lozenge
