#pragma once

#include <charconv>
#include <string>

namespace lozenge {

/// The double nearest to a decimal that the program has itself written. Unlike `strtod`, this heeds no locale.
[[nodiscard]] inline double nearest_double(const std::string& decimal) {
    double value = 0;
    std::from_chars(decimal.data(), decimal.data() + decimal.size(), value);
    return value;
}

}  // namespace lozenge
