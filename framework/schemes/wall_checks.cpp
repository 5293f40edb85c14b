#include "schemes/wall_checks.hpp"

#include "base/error.hpp"

namespace lozenge {

std::string wall_key(Side side) { return fmt::format("boundary.{}", name_of(side)); }

void refuse_condition_count(std::string_view key, std::ptrdiff_t given, std::ptrdiff_t needed, std::string_view needs) {
    refuse("{}: too {} conditions ({}). {}", key, given > needed ? "many" : "few", given, needs);
}

void refuse_failed_walls(std::string_view key, std::string_view fault, std::string_view mend) {
    refuse("{}: {} {} For an open end, add a layer with \"absorb\".", key, fault, mend);
}

}  // namespace lozenge
