#include "scheme/slopes.hpp"

#include <algorithm>
#include <vector>

#include "scheme/quadrature.hpp"

namespace lozenge {
namespace {

constexpr int window_size = 8;

const Nodes& window_nodes() {
    static const Nodes nodes = gauss_rule(window_size).nodes;
    return nodes;
}

std::vector<double> window_weights(double fraction, double width) {
    std::vector<double> weights;
    for (const long double slope : lagrange_slopes(window_nodes(), fraction)) {
        weights.push_back(static_cast<double>(slope / width));
    }
    return weights;
}

}  // namespace

Matrix slopes_in_x(const Mesh& mesh, std::span<const double> x,
                   const std::function<Matrix(std::span<const double>)>& values) {
    const double width = mesh.dx() / 8;
    const auto window = [&](double centre) { return std::clamp(centre - width / 2, mesh.left, mesh.right - width); };
    std::vector<double> positions;
    for (const double centre : x) {
        for (const long double node : window_nodes()) {
            positions.push_back(window(centre) + static_cast<double>(node) * width);
        }
    }
    const Matrix samples = values(positions);

    Matrix slopes = Matrix::Zero(static_cast<Eigen::Index>(x.size()), samples.cols());
    const std::vector<double> centred = window_weights(0.5, width);
    std::vector<double> shifted;
    for (Eigen::Index p = 0; p < slopes.rows(); ++p) {
        const bool is_centred = window(x[p]) == x[p] - width / 2;
        if (!is_centred) shifted = window_weights((x[p] - window(x[p])) / width, width);
        const std::vector<double>& weights = is_centred ? centred : shifted;
        for (Eigen::Index f = 0; f < slopes.cols(); ++f) {
            const double* const near = &samples(p * window_size, f);
            for (int k = 1; k < window_size; ++k) slopes(p, f) += weights[k] * (near[k] - near[0]);
        }
    }
    return slopes;
}

Matrix slopes_in_t(double t, double step, const std::function<Matrix(double)>& values) {
    const double width = step / 8;
    const std::vector<double> weights = window_weights(0, width);
    const auto sample = [&](int k) { return values(t + static_cast<double>(window_nodes()[k]) * width); };
    const Matrix first = sample(0);
    Matrix slopes = Matrix::Zero(first.rows(), first.cols());
    for (int k = 1; k < window_size; ++k) slopes += weights[k] * (sample(k) - first);
    return slopes;
}

}  // namespace lozenge
