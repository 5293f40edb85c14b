// Finds where functions of one variable jump.
#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "numerics/linear_algebra.hpp"

namespace lozenge {

/// A jump below this share of a function's range and of its value there costs less accuracy than an ordinary mesh does.
inline constexpr double least_jump = 1e-4;

struct Jump {
    double at = 0;    ///< A place or a time.
    std::string key;  ///< Of the function that jumps, in the job.
};

/// Some functions of one variable: a row for each of its values, and a column for each key.
struct Functions {
    std::vector<std::string> keys;
    std::function<Matrix(std::span<const double>)> values;
};

/// The jumps strictly between `from` and `to`, in increasing order and to round-off. The interval is sampled at eight
/// points for each of its `cells`, and at 16,384 at least. Two jumps that cancel between two samples are missed.
[[nodiscard]] std::vector<Jump> find_jumps(const Functions& functions, double from, double to, std::int64_t cells);

/// Sorts the jumps, and keeps one of those that lie within `tolerance` of each other.
void merge_jumps(std::vector<Jump>& jumps, double tolerance);

}  // namespace lozenge
