// A figure as a PNG, SVG or PDF file.
#pragma once

#include <filesystem>
#include <vector>

#include "output/figure.hpp"

namespace lozenge::plot {

/// Refuses a name that does not end in .png, .svg or .pdf, a path that cannot be written, one of `inputs`, and a file
/// that exists and is not a picture of that kind. Call it before the work that the figure shows.
void check_figure_file(const std::filesystem::path& file, const std::vector<std::filesystem::path>& inputs = {});

/// Draws the figure in the format that the name's ending gives. It replaces an earlier picture whole or not at all.
void save(const Figure& figure, const std::filesystem::path& file);

}  // namespace lozenge::plot
