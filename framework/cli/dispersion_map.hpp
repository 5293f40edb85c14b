// The paper's map h as a figure.
#pragma once

#include "output/figure.hpp"
#include "run/dispersion_study.hpp"

namespace lozenge::cli {

[[nodiscard]] plot::Figure map_figure(const MapStudy& study);

}  // namespace lozenge::cli
