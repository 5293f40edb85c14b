#include "problem/sharpest_spots.hpp"

#include <algorithm>
#include <cmath>
#include <span>

#include "numerics/ascent.hpp"
#include "problem/medium.hpp"
#include "problem/probes.hpp"

namespace lozenge {
namespace {

/// Of a sixth difference, in which a slow background is lost.
constexpr std::array<double, 7> stencil{1, -6, 15, -20, 15, -6, 1};
constexpr Eigen::Index reach = 3;
constexpr double lattice_points = 1 << 19;

/// The medium on a lattice. Its coordinates are the axes, and then time if the medium depends on that.
class Lattice {
public:
    Lattice(const Problem& problem, const Medium& medium, double end_time)
        : problem_(problem),
          medium_(medium),
          coordinates_(problem.dimensions() + (medium.depends_on_t() ? 1 : 0)),
          side_(std::lround(std::pow(lattice_points, 1.0 / coordinates_))) {
        const auto [low, high] = extent_of_run(problem, end_time);
        low_ = low.head(coordinates_);
        high_ = high.head(coordinates_);
        spacings_ = (high_ - low_) / static_cast<double>(side_);
        values_.resize(stride(coordinates_), std::ssize(medium.keys()));
        Matrix plane(stride(coordinates_ - 1), coordinates_);
        for (Eigen::Index p = 0; p < plane.rows(); ++p) plane.row(p) = point(p);
        for (Eigen::Index first = 0; first < values_.rows(); first += plane.rows()) {
            plane.rightCols(1).setConstant(point(first)[coordinates_ - 1]);
            values_.middleRows(first, plane.rows()) = values_at(plane);
        }
    }

    void add_spots(std::vector<Spot>& spots) const {
        for (Eigen::Index function = 0; function < values_.cols(); ++function) {
            for (int c = 0; c < coordinates_; ++c) {
                const Eigen::Index node = sharpest_node(function, c);
                if (node < 0) continue;
                const Vector near = point(node);
                const Vector top = ascended([&](const Matrix& points) { return sharpness(function, c, points); }, near,
                                            (near - spacings_).cwiseMax(low_), (near + spacings_).cwiseMin(high_));
                Spot& spot = spots.emplace_back(
                    Spot{.time = medium_.depends_on_t() ? top[coordinates_ - 1] : problem_.start_time});
                std::copy_n(top.data(), problem_.dimensions(), spot.position.begin());
            }
        }
    }

private:
    /// Between the numbers of two nodes that are neighbours along a coordinate.
    [[nodiscard]] Eigen::Index stride(int coordinate) const { return std::lround(std::pow(side_, coordinate)); }

    [[nodiscard]] Vector point(Eigen::Index node) const {
        Vector place = low_;
        for (int c = 0; c < coordinates_; ++c, node /= side_)
            place[c] += (static_cast<double>(node % side_) + 0.5) * spacings_[c];
        return place;
    }

    [[nodiscard]] Matrix values_at(const Matrix& points) const {
        const std::span x(points.data(), points.rows() * problem_.dimensions());
        if (!medium_.depends_on_t()) return finite_or_zero(medium_.values(x, problem_.start_time));
        return finite_or_zero(medium_.values(x, std::span(x.data() + x.size(), points.rows())));
    }

    /// −1 if the differences along that coordinate are only round-off.
    [[nodiscard]] Eigen::Index sharpest_node(Eigen::Index function, int coordinate) const {
        const auto values = values_.col(function);
        const Eigen::Index step = stride(coordinate);
        double largest = 1e-12 * values.lpNorm<Eigen::Infinity>();
        Eigen::Index sharpest = -1;
        for (Eigen::Index block = 0; block < values.size(); block += side_ * step) {
            for (Eigen::Index node = block + reach * step; node < block + (side_ - reach) * step; ++node) {
                double difference = 0;
                for (Eigen::Index j = -reach; j <= reach; ++j)
                    difference += stencil[j + reach] * values[node + j * step];
                if (std::abs(difference) <= largest) continue;
                largest = std::abs(difference);
                sharpest = node;
            }
        }
        return sharpest;
    }

    /// The size of the same difference about any points.
    [[nodiscard]] Vector sharpness(Eigen::Index function, int coordinate, const Matrix& points) const {
        Vector differences = Vector::Zero(points.rows());
        const double margin = (static_cast<double>(reach) + 0.01) * spacings_[coordinate];
        Matrix shifted = points;
        for (Eigen::Index j = -reach; j <= reach; ++j) {
            shifted.col(coordinate) = points.col(coordinate)
                                          .cwiseMax(low_[coordinate] + margin)
                                          .cwiseMin(high_[coordinate] - margin)
                                          .array() +
                                      static_cast<double>(j) * spacings_[coordinate];
            differences += stencil[j + reach] * values_at(shifted).col(function);
        }
        return differences.cwiseAbs();
    }

    const Problem& problem_;
    const Medium& medium_;
    int coordinates_;
    Eigen::Index side_;  ///< The count of nodes along each coordinate.
    Vector low_, high_, spacings_;
    Matrix values_;  ///< A row for each node, with the first coordinate varying fastest.
};

}  // namespace

std::vector<Spot> sharpest_spots(const Problem& problem, double end_time) {
    const Medium medium(problem);
    std::vector<Spot> spots;
    if (medium.depends_on_x() && (problem.dimensions() > 1 || medium.depends_on_t()))
        Lattice(problem, medium, end_time).add_spots(spots);
    return spots;
}

}  // namespace lozenge
