// A problem in several dimensions, seen along one line. What is known of problems in one dimension then serves there
// too: wave speeds, scales, jumps, walls and layers are judged axis by axis.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "problem/problem.hpp"

namespace lozenge {

/// The problem in one dimension on the line through `problem.focus` along an axis, for solutions that vary along that
/// line alone. Its x is that axis, and its L is that axis's. A problem in one dimension is its own section.
[[nodiscard]] Problem section_along(const Problem& problem, int axis);
/// The same on any line.
[[nodiscard]] Problem section_on(const Problem& problem, const Line& line);

/// The positions of the points of a line that have these coordinates along it.
[[nodiscard]] std::vector<double> positions_on(const Line& line, std::span<const double> along);
/// One of some positions.
[[nodiscard]] std::array<double, max_axes> position_at(int dimensions, std::span<const double> positions,
                                                       std::size_t point);

/// For messages: "x = 1, y = 2.5". With 0 digits the numbers are written in full.
[[nodiscard]] std::string place_text(int dimensions, const std::array<double, max_axes>& position, int digits = 6);
/// The same for one of some positions.
[[nodiscard]] std::string place_among(int dimensions, std::span<const double> positions, std::size_t point,
                                      int digits = 6);
/// The same for the point of a line that has this coordinate along it.
[[nodiscard]] std::string place_on(const Line& line, double along, int digits = 6);

}  // namespace lozenge
