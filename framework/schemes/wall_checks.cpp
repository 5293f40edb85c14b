#include "schemes/wall_checks.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "plugins/host/field_names.hpp"

namespace lozenge {

std::string wall_key(Side side) { return fmt::format("boundary.{}", name_of(side)); }

std::string counting_rule(const Structure& structure) {
    const bool is_complex = std::ranges::any_of(unknown_fields(structure), &NamedField::is_complex);
    return is_complex ? " A complex condition counts as two." : "";
}

void refuse_condition_count(std::string_view key, std::ptrdiff_t given, std::ptrdiff_t needed, std::string_view needs) {
    refuse("{}: too {} conditions ({}). {}", key, given > needed ? "many" : "few", given, needs);
}

void refuse_failed_walls(std::string_view key, std::string_view fault, std::string_view mend) {
    refuse("{}: {} {} For an open end, add a layer with \"absorb\".", key, fault, mend);
}

}  // namespace lozenge
