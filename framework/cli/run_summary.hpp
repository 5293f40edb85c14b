// The closing words of `lozenge run`, for people and for programs.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/console.hpp"
#include "run/recording.hpp"

namespace lozenge::cli {

struct RunSummary {
    const Job& job;
    const PreparedRun& run;
    const Recording& recording;
    const std::vector<std::string>& warnings;
    double seconds;
    int ranks;
    std::optional<double> resumed_from;

    [[nodiscard]] std::string text() const;
    [[nodiscard]] Json json() const;
};

}  // namespace lozenge::cli
