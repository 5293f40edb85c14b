#pragma once

#include <Eigen/Core>
#include <complex>
#include <vector>

namespace lozenge {

using ComplexMatrix = Eigen::MatrixXcd;

/// In no particular order.
[[nodiscard]] std::vector<std::complex<double>> eigenvalues(const ComplexMatrix& matrix);

}  // namespace lozenge
