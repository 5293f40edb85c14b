// Convergence studies: the errors at the end of a run as the mesh is refined, and the cheapest way to a given error.
#pragma once

#include <optional>
#include <vector>

#include "run/trial.hpp"

namespace lozenge {

/// One stage count on ever finer meshes. Errors are Richardson's estimates where there is no exact solution.
class Refinement {
public:
    Refinement(const Study& study, int stages) : study_(&study), stages_(stages) {}

    /// Solves on a mesh with more cells than the last.
    void add(std::int64_t cells);
    [[nodiscard]] const std::vector<TrialResult>& results() const { return results_; }
    /// The finest mesh that was solved, or null.
    [[nodiscard]] Trial* finest() const { return finest_.get(); }

private:
    const Study* study_;
    int stages_;
    std::vector<TrialResult> results_;
    std::unique_ptr<Trial> finest_;
    std::vector<std::size_t> solved_;               ///< Places in `results_`.
    std::vector<std::vector<double>> differences_;  ///< For each field, between one solved mesh and the next.
};

/// The largest error of any field, or infinity if one is not known.
[[nodiscard]] double worst_error(const TrialResult& result);

struct Search {
    std::vector<TrialResult> results;  ///< By stages, then by cells.
    std::optional<TrialResult> cheapest;
};

/// Looks for the cells, up to `most_cells`, and the stages that meet the tolerance in every field with least work.
[[nodiscard]] Search find_cheapest(const Study& study, std::vector<int> stages, double tolerance,
                                   std::int64_t most_cells);

}  // namespace lozenge
