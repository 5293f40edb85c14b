#pragma once

#include <string_view>

namespace lozenge {

std::string_view version();

}  // namespace lozenge
