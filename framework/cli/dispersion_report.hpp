// Dispersion relations as a figure.
#pragma once

#include <vector>

#include "output/figure.hpp"
#include "run/dispersion_study.hpp"

namespace lozenge::cli {

[[nodiscard]] plot::Figure dispersion_figure(const std::vector<DispersionCurve>& curves);

}  // namespace lozenge::cli
