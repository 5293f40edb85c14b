// The kinds of panel in the picture of a result.
#pragma once

#include "output/plot_map.hpp"
#include "output/plot_result.hpp"

namespace lozenge::plot {

/// Such as "c = 0.2, x = 0", for the coordinates that are fixed, leaving out number `except`.
[[nodiscard]] Label fixed_values(const Slice& slice, std::optional<std::size_t> except = {});

/// `colours` is the range of the bar. Adds a note if it shows magnitudes.
[[nodiscard]] Panel map_panel(const Slice& slice, const MapShape& shape, const NamedRange& colours,
                              std::vector<std::string>& notes);

/// One curve along a coordinate.
[[nodiscard]] Panel curve_panel(const Slice& slice, std::size_t along, const NamedRange& values = {});

/// A curve for each sample of the coordinate `family` if it is discrete, and otherwise for four that span it.
[[nodiscard]] Panel family_panel(const Slice& slice, std::size_t along, std::size_t family, const NamedRange& values);

/// For one run: its errors together, then a panel for each of its other quantities over the coordinate `time`.
[[nodiscard]] std::vector<Panel> history_panels(const Slice& field, std::size_t time);

[[nodiscard]] bool has_numbers(const std::vector<double>& values);

}  // namespace lozenge::plot
