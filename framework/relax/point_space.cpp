// The coefficients are the values of the unknowns at the points, less their ramps.
//
// The metric stands for a(x) + T(k), where a is the stiffness of the unknown itself and T that of its derivatives. No
// transform makes both diagonal, so it is the product √(β + T) · max(a/β, 1) · √(β + T), with a constant β.
#include <algorithm>
#include <cmath>
#include <numbers>

#include "relax/space.hpp"

namespace lozenge::relaxation {
namespace {

using Waves = std::array<double, max_axes>;

class PointSpace final : public Space {
public:
    PointSpace(const Problem& problem, const StaticForm& form, const Discretisation& settings)
        : problem_(problem),
          form_(form),
          series_(make_series(problem, settings)),
          points_(grid().points()),
          positions_(grid().positions({0, points_})),
          metrics_(form.count()) {
        for (int unknown = 0; unknown <= form.count(); ++unknown) starts_.push_back(unknown * points_);
        for (const Jet& jet : form.jets) {
            const Vector ramp = ramp_of(form.unknowns[jet.unknown], jet.orders, positions_);
            ramps_.push_back(ramp.isZero(0) ? Vector() : ramp);
        }
    }

    [[nodiscard]] const Grid& grid() const override { return series_->grid(); }
    [[nodiscard]] int threads() const override { return series_->threads(); }
    [[nodiscard]] const std::vector<Eigen::Index>& starts() const override { return starts_; }

    void find_jets(const Vector& x, std::span<const int> wanted, Matrix& jets) override {
        find_without_ramps(x, wanted, jets);
        for (const int j : wanted) {
            if (ramps_[j].size() > 0) jets.col(j) += ramps_[j];
        }
    }

    [[nodiscard]] Vector gather(const Matrix& slopes, std::span<const int> used) override {
        Vector gradient(size());
        for (int unknown = 0; unknown < form_.count(); ++unknown) {
            std::vector<Series::Source> sources;
            for (const int j : used) {
                if (form_.jets[j].unknown == unknown) sources.push_back({slopes.col(j).data(), form_.jets[j].orders});
            }
            const Series::Target sum{part(gradient, unknown).data()};
            if (sources.empty()) {
                part(gradient, unknown).setZero();
            } else if (sources.size() == 1 && sources[0].orders == Orders{}) {
                part(gradient, unknown) = slopes.col(unknown);
            } else {
                series_->apply(form_.unknowns[unknown], sources, {}, {&sum, 1});
            }
        }
        return gradient;
    }

    void set_metric(const Matrix& stiffness) override;

    [[nodiscard]] Vector divide_by_metric(const Vector& gradient) override {
        Vector change(size());
        for (int unknown = 0; unknown < form_.count(); ++unknown) {
            const Metric& metric = metrics_[unknown];
            double* const own = part(change, unknown).data();
            transform(form_.unknowns[unknown], part(gradient, unknown).data(), metric.in_modes, {own});
            if (metric.in_space.size() == 0) continue;
            part(change, unknown).array() *= metric.in_space.array();
            transform(form_.unknowns[unknown], own, metric.in_modes, {own});
        }
        return change;
    }

    [[nodiscard]] Vector uniform(int unknown) const override {
        Vector change = Vector::Zero(size());
        if (!series_->is_pinned(form_.unknowns[unknown])) part(change, unknown).setOnes();
        return change;
    }

    [[nodiscard]] Vector mirrored(const Vector& x, unsigned axes) const override;
    [[nodiscard]] std::optional<double> roughness(const Vector& x) override;

    [[nodiscard]] Matrix jets_at(const Vector& x, std::span<const double> positions) override {
        Matrix on_grid(points_, form_.jets.size()), jets(std::ssize(positions) / problem_.dimensions(), on_grid.cols());
        for (int j = 0; j < jets.cols(); ++j) {
            const int field = form_.unknowns[form_.jets[j].unknown];
            const Orders& orders = form_.jets[j].orders;
            find_without_ramps(x, {&j, 1}, on_grid);
            jets.col(j) = series_at(field, orders, on_grid.col(j), positions) + ramp_of(field, orders, positions);
        }
        return jets;
    }

    [[nodiscard]] Vector slope_at_nodes(int field, const Vector& values, int axis) override {
        Orders orders{};
        orders[axis] = 1;
        Vector slope = values - ramp_of(field, {}, positions_);
        transform(field, slope.data(), {}, {slope.data(), orders});
        return slope + ramp_of(field, orders, positions_);
    }

    [[nodiscard]] Vector values_at(int field, const Vector& values, std::span<const double> positions) override {
        return series_at(field, {}, values - ramp_of(field, {}, positions_), positions) + ramp_of(field, {}, positions);
    }

    // The ramp and the mean along each line are linear in x, so their integral takes their value half-way.
    [[nodiscard]] Vector integral_at(int field, const Vector& values, std::span<const double> positions) override {
        const Orders once{-1, 0, 0};
        const Vector waves = values - ramp_of(field, {}, positions_);
        Vector integral(points_), means(points_);
        transform(field, waves.data(), {}, {integral.data(), once});
        transform(field, waves.data(), series_->filter([](const Waves& k) { return k[0] == 0 ? 1.0 : 0.0; }),
                  {means.data()});
        std::vector<double> half_way(positions.begin(), positions.end());
        Vector distances(std::ssize(positions) / problem_.dimensions());
        for (Eigen::Index p = 0; p < distances.size(); ++p) {
            distances[p] = positions[p] - problem_.mesh.left;
            half_way[p] -= distances[p] / 2;
        }
        const Vector linear = series_at(field, {}, means, positions) + ramp_of(field, {}, half_way);
        return series_at(field, once, integral, positions) + distances.cwiseProduct(linear);
    }

private:
    /// P⁻¹ = in_modes · in_space · in_modes, or just in_modes if the other is empty.
    struct Metric {
        Series::Filter in_modes;
        Vector in_space;
    };

    void transform(int field, const double* values, const Series::Filter& filter, const Series::Target& target) {
        const Series::Source source{values};
        series_->apply(field, {&source, 1}, filter, {&target, 1});
    }

    [[nodiscard]] Vector ramp_of(int field, const Orders& orders, std::span<const double> positions) const {
        return as_vector(series_->ramp(field, orders, positions));
    }

    [[nodiscard]] Vector series_at(int field, const Orders& orders, const Vector& values,
                                   std::span<const double> positions) {
        return as_vector(series_->at(field, orders, {values.data(), values.data() + values.size()}, positions));
    }

    void find_without_ramps(const Vector& x, std::span<const int> wanted, Matrix& jets) {
        for (int unknown = 0; unknown < form_.count(); ++unknown) {
            std::vector<Series::Target> targets;
            for (const int j : wanted) {
                if (j == unknown) {
                    jets.col(j) = part(x, unknown);
                } else if (form_.jets[j].unknown == unknown) {
                    targets.push_back({jets.col(j).data(), form_.jets[j].orders});
                }
            }
            const Series::Source source{part(x, unknown).data()};
            if (!targets.empty()) series_->apply(form_.unknowns[unknown], {&source, 1}, {}, targets);
        }
    }

    const Problem& problem_;
    const StaticForm& form_;
    std::unique_ptr<Series> series_;
    Eigen::Index points_;
    std::vector<double> positions_;
    std::vector<Eigen::Index> starts_;
    std::vector<Vector> ramps_;  ///< Of each jet. Empty stands for 0.
    std::vector<Metric> metrics_;
};

// The product is too stiff by β/a for long waves where a is least, and by min(a, T)/β for short waves where a is
// greatest. Their geometric mean balances the two, unless a is small in so few places that its harmonic mean is higher.
void PointSpace::set_metric(const Matrix& stiffness) {
    const double weight = grid().weights({0, 1}).front();
    const Vector means = stiffness.colwise().mean();
    Waves shortest{};
    for (int axis = 0; axis < problem_.dimensions(); ++axis)
        shortest[axis] = std::numbers::pi / problem_.mesh_along(axis).dx();
    for (int unknown = 0; unknown < form_.count(); ++unknown) {
        const auto T = [&](const Waves& k) {
            double sum = 0;
            for (int j = form_.count(); j < means.size(); ++j) {
                if (form_.jets[j].unknown != unknown) continue;
                double term = means[j];
                for (int axis = 0; axis < max_axes; ++axis) {
                    for (int times = 0; times < form_.jets[j].orders[axis]; ++times) term *= k[axis] * k[axis];
                }
                sum += term;
            }
            return sum;
        };
        const auto a = stiffness.col(unknown).array();
        Metric& metric = metrics_[unknown];
        if (a.maxCoeff() <= 2 * means[unknown]) {
            metric = {series_->filter([&](const Waves& k) { return 1 / (weight * (means[unknown] + T(k))); })};
            continue;
        }
        const double balanced = std::sqrt(a.minCoeff()) * std::sqrt(std::min(a.maxCoeff(), T(shortest)));
        const double beta = form_.depth(unknown) == 0 ? a.minCoeff() : std::max(balanced, 1 / a.inverse().mean());
        metric = {series_->filter([&](const Waves& k) { return 1 / std::sqrt(weight * (beta + T(k))); }),
                  (beta / a).min(1.0)};
    }
}

// On a ring the first point is its own image.
Vector PointSpace::mirrored(const Vector& x, unsigned axes) const {
    std::array<std::vector<Eigen::Index>, max_axes> images{{{0}, {0}, {0}}};  // How far into x, for each index.
    Eigen::Index stride = 1;
    for (int axis = 0; axis < problem_.dimensions(); ++axis) {
        const Eigen::Index n = problem_.mesh_along(axis).cells;
        const Eigen::Index sum = problem_.boundary_along(axis).periodic ? n : n - 1;
        images[axis].resize(n);
        for (Eigen::Index j = 0; j < n; ++j) images[axis][j] = stride * ((axes >> axis & 1) != 0 ? (sum - j) % n : j);
        stride *= n;
    }
    Vector image(size());
    for (Eigen::Index start = 0, next = 0; start < image.size(); start += points_) {
        for (const Eigen::Index plane : images[2]) {
            for (const Eigen::Index row : images[1]) {
                for (const Eigen::Index point : images[0]) image[next++] = x[start + plane + row + point];
            }
        }
    }
    return image;
}

std::optional<double> PointSpace::roughness(const Vector& x) {
    const auto slopes_from = [&](double share) {
        const Series::Filter filter = series_->filter([&](const Waves& k) {
            bool counts = false;
            for (int axis = 0; axis < problem_.dimensions(); ++axis)
                counts = counts || std::abs(k[axis]) * problem_.mesh_along(axis).dx() >= share * std::numbers::pi;
            return counts ? std::hypot(k[0], k[1], k[2]) : 0;
        });
        double sum = 0;
        Vector slopes(points_);
        for (int unknown = 0; unknown < form_.count(); ++unknown) {
            if (form_.depth(unknown) == 0) continue;
            transform(form_.unknowns[unknown], part(x, unknown).data(), filter, {slopes.data()});
            sum += (slopes / problem_.scales.of(form_.unknowns[unknown])).squaredNorm();
        }
        return sum;
    };
    const double all = slopes_from(0);
    return all > 0 ? slopes_from(2.0 / 3) / all : 0;
}

}  // namespace

std::unique_ptr<Space> make_point_space(const Problem& problem, const StaticForm& form,
                                        const Discretisation& settings) {
    return std::make_unique<PointSpace>(problem, form, settings);
}

}  // namespace lozenge::relaxation
