#pragma once

#include <memory>

#include "schemes/box/ends.hpp"

namespace lozenge {

/// The ends of a periodic row. Refuses a jump that is no symmetry.
[[nodiscard]] std::unique_ptr<BoxEnds> make_box_seam(const BoxShape& shape, const Problem& problem);

}  // namespace lozenge
