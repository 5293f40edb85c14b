#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "problem/problem.hpp"

namespace lozenge {

/// Owns the arrays of a `Batch`, for evaluations outside the hot loop. It fills in the parameters that vary.
class PointBatch {
public:
    /// `z` holds one array per field, with a value for each of the positions `x`, and must outlive this object.
    PointBatch(const Problem& problem, std::vector<const double*> z, std::span<const double> x, double t);
    PointBatch(const PointBatch&) = delete;
    PointBatch& operator=(const PointBatch&) = delete;

    [[nodiscard]] const Batch& batch() const { return batch_; }

private:
    std::vector<const double*> z_;
    std::vector<double> x_;
    std::vector<double> t_;
    std::vector<std::vector<double>> parameter_values_;
    std::vector<const double*> parameters_;
    Batch batch_;
};

}  // namespace lozenge
