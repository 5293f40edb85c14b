// Dispersion relations as a table and a figure.
#pragma once

#include <vector>

#include "cli/data_table.hpp"
#include "output/figure.hpp"
#include "schemes/dispersion.hpp"

namespace lozenge::cli {

struct DispersionCurve {
    Spacing mesh;
    std::vector<DispersionPoint> points;
};

[[nodiscard]] DataTable dispersion_table(const std::vector<DispersionCurve>& curves);
[[nodiscard]] plot::Figure dispersion_figure(const std::vector<DispersionCurve>& curves);

}  // namespace lozenge::cli
