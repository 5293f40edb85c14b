// Calls the plotter, python/lozenge/pictures.
#pragma once

#include <filesystem>

#include "cli/console.hpp"

namespace lozenge::cli {

/// Refuses, and says what to install, unless some Python can draw.
void require_plotter();

/// Has `request` drawn, logs the plotter's notes and warnings, and writes the picture. Returns the plotter's answer.
Json draw_picture(Json request, const std::filesystem::path& file);

}  // namespace lozenge::cli
