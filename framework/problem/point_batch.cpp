#include "problem/point_batch.hpp"

#include <utility>

namespace lozenge {

PointBatch::PointBatch(const Problem& problem, std::vector<const double*> z, std::span<const double> x, double t)
    : z_(std::move(z)),
      x_(x.begin(), x.end()),
      t_(x.size() / problem.dimensions(), t),
      parameter_values_(problem.varying_parameters.size()),
      parameters_(problem.varying_parameters.size()) {
    const std::size_t count = t_.size();
    for (std::size_t p = 0; p < parameters_.size(); ++p) {
        if (!problem.varying_parameters[p]) continue;
        parameter_values_[p].resize(count);
        problem.varying_parameters[p]->evaluate(count, x_.data(), t_.data(), parameter_values_[p].data());
        parameters_[p] = parameter_values_[p].data();
    }
    batch_ = {count, z_.data(), x_.data(), t_.data(), parameters_.empty() ? nullptr : parameters_.data()};
    for (int axis = 1; axis < problem.dimensions(); ++axis) batch_.further[axis - 1] = x_.data() + axis * count;
}

}  // namespace lozenge
