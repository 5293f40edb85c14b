// The numbers behind each --plot, as requests to the plotter, whose studies.py draws them. A gap is null.
#pragma once

#include <vector>

#include "cli/console.hpp"
#include "run/check.hpp"
#include "run/dispersion_study.hpp"
#include "run/reports/converge_report.hpp"

namespace lozenge::cli {

/// The smallest singular value of B against the Courant number.
[[nodiscard]] Json matrix_b_picture(const Solvability& b, int most_stages);
/// The errors against the step.
[[nodiscard]] Json convergence_picture(const ConvergenceReport& report);
[[nodiscard]] Json dispersion_picture(const std::vector<DispersionCurve>& curves);
/// The paper's map h.
[[nodiscard]] Json map_picture(const MapStudy& study);

}  // namespace lozenge::cli
