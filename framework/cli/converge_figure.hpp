#pragma once

#include "output/figure.hpp"
#include "run/reports/converge_report.hpp"

namespace lozenge::cli {

/// The errors against the step.
[[nodiscard]] plot::Figure convergence_figure(const ConvergenceReport& report);

}  // namespace lozenge::cli
