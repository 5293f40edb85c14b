// A convergence study as a table and as JSON.
#pragma once

#include "run/convergence_study.hpp"
#include "run/reports/data_table.hpp"

namespace lozenge {

struct ConvergenceReport : Convergence {
    Wording wording;

    [[nodiscard]] const std::string& studied_name(std::size_t k) const;
    /// Those with no exact solution.
    [[nodiscard]] std::vector<std::string> estimated_fields() const;
    [[nodiscard]] DataTable table() const;
    /// The outcome of the search for a tolerance.
    [[nodiscard]] std::string advice() const;
    [[nodiscard]] std::vector<std::string> warnings() const;
    [[nodiscard]] Json json() const;
};

}  // namespace lozenge
