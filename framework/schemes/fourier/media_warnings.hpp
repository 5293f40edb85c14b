#pragma once

#include <string>
#include <vector>

#include "problem/survey.hpp"

namespace lozenge::fourier {

/// Jumps in the medium, and parts of it that vary too fast for the points. Each begins with the job's key.
[[nodiscard]] std::vector<std::string> media_warnings(const Survey& survey, double step);

}  // namespace lozenge::fourier
