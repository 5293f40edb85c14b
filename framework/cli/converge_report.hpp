// A convergence study as text, JSON and a figure.
#pragma once

#include "cli/data_table.hpp"
#include "output/figure.hpp"
#include "run/converge.hpp"

namespace lozenge::cli {

struct ConvergenceReport {
    Study study;
    std::optional<double> tolerance;
    Search found;

    [[nodiscard]] DataTable table() const;
    /// The outcome of the search for a tolerance.
    [[nodiscard]] std::string advice() const;
    [[nodiscard]] std::vector<std::string> warnings() const;
    [[nodiscard]] std::string text() const;
    [[nodiscard]] Json json() const;
    [[nodiscard]] plot::Figure figure() const;
};

}  // namespace lozenge::cli
