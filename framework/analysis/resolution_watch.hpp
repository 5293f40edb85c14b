// Whether the mesh still resolves the solution, by the measure that the initial data are held to.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "problem/cell_rule.hpp"
#include "problem/problem.hpp"
#include "schemes/integrator.hpp"

namespace lozenge {

/// One field over one strip.
struct FieldDetail {
    double low = 0;
    double high = 0;
    double lost = 0;  ///< The most detail that a cell loses, ...
    double x = 0;     ///< ... and the face at which it does.
};

struct LostResolution {
    int field = 0;
    double x = 0;
    double t = 0;
    double share = 0;  ///< Of the field's range.
};

class ResolutionWatch {
public:
    /// The solution has a corner at each of `jumps` in the medium, which is no loss. `problem` must outlive this
    /// object.
    ResolutionWatch(const Problem& problem, int stages, std::span<const double> jumps);

    /// For each field, from the r + 2 nodes about each face inside the strip. Fields that do not evolve are passed
    /// over.
    [[nodiscard]] std::vector<FieldDetail> survey(Strip strip, const FieldValues& nodes) const;
    /// From the survey of each strip.
    [[nodiscard]] std::optional<LostResolution> judge(const std::vector<std::vector<FieldDetail>>& strips,
                                                      double t) const;

private:
    [[nodiscard]] std::vector<double> weights_about(std::int64_t face) const;

    const Problem& problem_;
    int r_;
    int before_;  ///< How many of the nodes about a face lie to its left.
    CellRule rule_;
    std::vector<std::int64_t> faces_at_jumps_;
};

}  // namespace lozenge
