// The one entry of the drawing module, which alone links to Cairo and Pango.
#pragma once

#include <string>

#include "base/module.hpp"
#include "output/figure.hpp"

namespace lozenge::plot {

enum class Format { png, svg, pdf };

/// Appends the content of the picture's file to `bytes`.
LOZENGE_MODULE_EXPORT void lozenge_draw(const Figure& figure, Format format, std::string& bytes);

}  // namespace lozenge::plot
