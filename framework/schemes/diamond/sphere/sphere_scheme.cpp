#include "schemes/diamond/sphere/sphere_scheme.hpp"

#include <array>
#include <optional>
#include <utility>

#include "problem/initial_state.hpp"
#include "schemes/diamond/diamond_scheme.hpp"
#include "schemes/diamond/sphere/central_cell.hpp"
#include "schemes/diamond/sphere/plane_problem.hpp"

namespace lozenge {
namespace {

class SphereScheme final : public Integrator {
public:
    SphereScheme(Problem sphere, SphericalWave wave, std::shared_ptr<const Grid> grid, const DiamondSettings& settings)
        : sphere_(std::move(sphere)),
          wave_(std::move(wave)),
          grid_(std::move(grid)),
          plane_(make_diamond_scheme(plane_problem(sphere_, wave_), settings)) {
        if (sphere_.mesh.left == 0) centre_.emplace(wave_, sphere_.mesh.dx(), settings.stages);
    }

    [[nodiscard]] const Grid& grid() const override { return *grid_; }
    bool advance_towards(double t, std::int64_t most_steps) override { return plane_->advance_towards(t, most_steps); }
    [[nodiscard]] double time() const override { return plane_->time(); }

    void sample_nodes(double t, FieldValues& values) override {
        plane_->sample_nodes(t, values);
        make_physical(t, grid_->coordinates(0, grid_->points_of(grid_->strip())), Held::all, values);
    }

    void sample_points(double t, std::span<const double> x, FieldValues& values) override {
        plane_->sample_points(t, x, values);
        make_physical(t, x, Held::some, values);
    }

    void sample_corners(double t, FieldValues& values) override {
        plane_->sample_corners(t, values);
        const Strip strip = grid_->strip();
        std::vector<double> x(strip.count);
        for (std::int64_t k = 0; k < strip.count; ++k) x[k] = grid_->slab_start(strip.first + k);
        make_physical(t, x, Held::all, values);
    }

    [[nodiscard]] SavedState save() const override { return plane_->save(); }
    void restore(const SavedState& state) override {
        central_time_.reset();
        plane_->restore(state);
    }
    [[nodiscard]] SavedLayout saved_layout() const override { return plane_->saved_layout(); }
    [[nodiscard]] SolveStatistics statistics() const override { return plane_->statistics(); }

private:
    /// Which points of a sample this process holds.
    enum class Held { all, some };

    /// Turns the plane fields at the positions `x` into the physical ones. Those that another process holds stay 0.
    void make_physical(double t, std::span<const double> x, Held held, FieldValues& values) {
        if (centre_) sample_central_nodes(t);
        const Strip strip = grid_->strip();
        for (std::size_t point = 0; point < x.size(); ++point) {
            if (held == Held::some && !strip.holds(grid_->slab_of(x[point]))) continue;
            if (centre_ && strip.first == 0 && x[point] < sphere_.mesh.dx()) {
                const Vector state = central_state(t, x[point]);
                for (int f = 0; f < state.size(); ++f) values[f][point] = state[f];
            } else {
                divide_out_radius(x[point], point, values);
            }
        }
    }

    /// a = a₀ + A/x, and w = (W − G A/x)/x.
    void divide_out_radius(double x, std::size_t point, FieldValues& values) const {
        const auto n = static_cast<int>(values.size());
        for (int f = 0; f < n; ++f) values[f][point] /= x;
        for (int f = 0; f < n; ++f) {
            for (int g = 0; contains(wave_.fluxes, f) && g < n; ++g) {
                if (wave_.G(f, g) != 0) values[f][point] -= wave_.G(f, g) * values[g][point] / x;
            }
        }
        for (int f = 0; f < n; ++f) values[f][point] += wave_.vacuum[f];
    }

    /// Every process takes part, since a sample exchanges edges between the strips.
    void sample_central_nodes(double t) {
        if (central_time_ == t) return;
        const std::vector<double>& nodes = centre_->nodes();
        FieldValues values;
        plane_->sample_points(t, nodes, values);
        central_values_.resize(std::ssize(nodes), std::ssize(values));
        for (int f = 0; f < std::ssize(values); ++f)
            central_values_.col(f) = Eigen::Map<const Vector>(values[f].data(), std::ssize(nodes));
        central_time_ = t;
    }

    /// The first frame holds the data themselves, unless they are 0/0 at that point.
    [[nodiscard]] Vector central_state(double t, double x) const {
        if (t == sphere_.start_time) {
            const Matrix data = initial_state(sphere_, std::array{x});
            if (data.allFinite()) return data.transpose();
        }
        return centre_->physical_state(central_values_, x);
    }

    Problem sphere_;
    SphericalWave wave_;
    std::shared_ptr<const Grid> grid_;
    std::unique_ptr<Integrator> plane_;
    std::optional<CentralCell> centre_;   ///< Nothing in a shell.
    std::optional<double> central_time_;  ///< Of `central_values_`, which the samples of one frame share.
    Matrix central_values_;
};

}  // namespace

std::unique_ptr<Integrator> make_sphere_scheme(const Problem& sphere, const SphericalWave& wave,
                                               std::shared_ptr<const Grid> grid, DiamondSettings settings) {
    if (sphere.mesh.left == 0) settings.odd_at_origin = ~wave.fluxes;
    settings.vacuum_size = wave.vacuum.lpNorm<Eigen::Infinity>();
    return std::make_unique<SphereScheme>(sphere, wave, std::move(grid), settings);
}

}  // namespace lozenge
