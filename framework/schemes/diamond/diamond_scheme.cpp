#include "schemes/diamond/diamond_scheme.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <utility>

#include "base/error.hpp"
#include "numerics/parallel.hpp"
#include "problem/initial_state.hpp"
#include "problem/jump.hpp"
#include "schemes/cell_grid.hpp"
#include "schemes/diamond/dense_output.hpp"
#include "schemes/diamond/fast/mirror.hpp"
#include "schemes/diamond/row_sweep.hpp"
#include "schemes/diamond/simple_diamond.hpp"
#include "schemes/diamond/solved_row.hpp"
#include "schemes/diamond/start/first_row.hpp"

namespace lozenge {
namespace {

/// The most memory for each of the two rows that are kept between frames. Larger rows would not stay in a cache, and
/// their frames solve them afresh.
constexpr double most_bytes_in_kept_row = 8e6;

/// Threads meet after every row, so each needs some tens of microseconds of work in it.
DiamondSettings with_threads_chosen(DiamondSettings settings, const DiamondShape& shape, Strip strip) {
    constexpr double work_per_thread = 2e5;
    const double size = 2 * shape.edge_size() + shape.stages * shape.stages;
    const double worthwhile = static_cast<double>(strip.count) * size * size / work_per_thread;
    if (settings.threads == 0)
        settings.threads = static_cast<int>(std::clamp<double>(worthwhile, 1, available_threads()));
    return settings;
}

Reflection interior_mirror(const Problem& problem) {
    const Forcing forcing(problem, Forcing::Layers::without);
    return find_mirror(forcing, vacuum_background(forcing, scattered_positions(problem)).jacobian);
}

class DiamondScheme final : public Integrator {
public:
    DiamondScheme(Problem problem, DiamondShape shape, RowSweep::SystemMaker make_system,
                  const DiamondSettings& settings)
        : problem_(std::move(problem)),
          shape_(std::move(shape)),
          grid_(problem_.mesh, shape_.stages, {}, settings.neighbours),
          strip_(grid_.strip()),
          settings_(with_threads_chosen(settings, shape_, strip_)),
          rows_(problem_, shape_, make_system, settings_, strip_),
          first_row_(problem_, shape_, settings_, strip_),
          zigzag_(shape_, strip_) {
        check_jump(problem_);
    }

    [[nodiscard]] const Grid& grid() const override { return grid_; }

    // A time cuts two rows. The state stops below the lower one, and samples are taken on a copy.
    bool advance_towards(double t, std::int64_t most_steps) override {
        const std::int64_t goal = level_of(t).first - 1;
        for (std::int64_t rows = 0; zigzag_.row < goal && rows / 2 < most_steps; ++rows) {
            if (const SolvedRow* const solved = kept_row(zigzag_.row)) {
                zigzag_ = solved->after;
            } else {
                sweep(zigzag_, nullptr);
            }
        }
        return zigzag_.row >= goal;
    }

    [[nodiscard]] double time() const override {
        return problem_.start_time + static_cast<double>(zigzag_.row + 1) * shape_.dt / 2;
    }

    void sample_nodes(double t, FieldValues& values) override {
        const Nodes& c = shape_.tableau.c;
        sample(t, {.fractions = std::vector<double>(c.begin(), c.end())}, values);
    }

    void sample_points(double t, std::span<const double> x, FieldValues& values) override {
        sample(t, {.positions = x}, values);
    }

    void sample_corners(double t, FieldValues& values) override {
        const SamplePoints corners{.fractions = {0}};
        if (t == problem_.start_time) return sample(t, corners, values);
        if (rows_.system().corner_stencil.plain.empty() || !is_whole_step(problem_.start_time, t, shape_.dt)) {
            fail("The scheme holds no corner values at t = {}.", t);
        }
        begin_sample(t, corners, values);
        ZigZag& copy = scratch_copy(zigzag_);
        sweep(copy, nullptr);
        rows_.observe(copy, *make_corner_sampler(rows_.system(), strip_, values));
    }

    [[nodiscard]] SavedState save() const override { return zigzag_.save(); }
    void restore(const SavedState& state) override {
        zigzag_.restore(state);
        kept_ = {};
    }
    [[nodiscard]] SavedLayout saved_layout() const override {
        std::vector<int> whole_state(shape_.fields());
        std::iota(whole_state.begin(), whole_state.end(), 0);
        return {whole_state, whole_state};
    }
    [[nodiscard]] SolveStatistics statistics() const override { return rows_.statistics(); }

private:
    /// m and θ in t = t₀ + (m + θ) Δt/2.
    [[nodiscard]] std::pair<std::int64_t, double> level_of(double t) const {
        const double half_steps = steps_between(problem_.start_time, t, shape_.dt / 2);
        return {static_cast<std::int64_t>(half_steps), half_steps - std::floor(half_steps)};
    }

    void sweep(ZigZag& zigzag, const RowObserver* observer) {
        zigzag.row < 0 ? first_row_.sweep(zigzag, observer) : rows_.sweep(zigzag, observer);
    }

    void begin_sample(double t, const SamplePoints& points, FieldValues& values) const {
        if (zigzag_.row != level_of(t).first - 1) fail("The solution stands at t = {}, not at {}.", time(), t);
        values.resize(shape_.fields());
        for (std::vector<double>& field : values) field.assign(points.size(strip_), 0);
    }

    ZigZag& scratch_copy(const ZigZag& zigzag) {
        scratch_ = zigzag;
        return *scratch_;
    }

    [[nodiscard]] const SolvedRow* kept_row(std::int64_t row) const {
        const std::unique_ptr<SolvedRow>& kept = kept_[row & 1];
        return kept && kept->after.row == row + 1 ? kept.get() : nullptr;
    }

    /// All strips must decide alike, since each sweep exchanges edges. A run's only frame gains nothing,
    /// but one within the start is hardly the only one.
    [[nodiscard]] bool keeps_rows_of(const LocalSystem& system) const {
        const std::int64_t strips = settings_.neighbours ? std::ssize(settings_.neighbours->strips()) : 1;
        const bool expects_more = has_sampled_ || zigzag_.row < 0;
        return expects_more && SolvedRow::bytes(system, problem_.mesh.cells / strips) <= most_bytes_in_kept_row;
    }

    /// The row that stands on `before`, if it is kept. It is solved and kept now if all of it is needed anyway.
    const SolvedRow* solved_row(const ZigZag& before, const LocalSystem& system, bool is_all_needed) {
        if (kept_row(before.row) == nullptr && is_all_needed && keeps_rows_of(system)) {
            std::unique_ptr<SolvedRow>& place = kept_[before.row & 1];
            std::unique_ptr<SolvedRow> row = place ? std::move(place) : std::make_unique<SolvedRow>(before);
            row->prepare(before, system, strip_);
            sweep(row->after, row.get());
            place = std::move(row);
        }
        return kept_row(before.row);
    }

    void sample(double t, const SamplePoints& points, FieldValues& values) {
        begin_sample(t, points, values);
        const auto [level, theta] = level_of(t);
        if (level == 0 && theta == 0) {
            const ConstraintChain chain = initial_constraints(problem_);
            return evaluate([&](std::span<const double> x) { return initial_state(problem_, chain, x); }, points,
                            values);
        }
        const LocalSystem* const lower_system = level == 0 ? first_row_.system() : &rows_.system();
        if (lower_system == nullptr) {
            return evaluate([&](std::span<const double> x) { return first_row_.early_state()(x, t); }, points, values);
        }
        const auto sampler = [&, theta = theta](const LocalSystem* system, bool upper_half) {
            return make_sampler({system, zigzag_.row + (upper_half ? 0 : 1), upper_half, theta, shape_.dx, shape_.dt},
                                problem_.mesh, strip_, points, values);
        };
        // Strips exchange edges in each sweep, so all of them sweep whether or not they hold points.
        const bool in_every_cell = !points.fractions.empty();
        const int threads = in_every_cell ? settings_.threads : 1;
        const std::unique_ptr<RowObserver> of_lower = sampler(lower_system, true);
        const SolvedRow* const lower = solved_row(zigzag_, *lower_system, in_every_cell);
        lower != nullptr ? lower->replay(*of_lower, threads) : sweep(scratch_copy(zigzag_), of_lower.get());
        if (theta > 0) {
            const std::unique_ptr<RowObserver> of_upper = sampler(&rows_.system(), false);
            const ZigZag& between = lower != nullptr ? lower->after : *scratch_;
            const SolvedRow* const upper = solved_row(between, rows_.system(), in_every_cell && of_upper->wants(0, 1));
            upper != nullptr ? upper->replay(*of_upper, threads) : rows_.observe(scratch_copy(between), *of_upper);
        }
        has_sampled_ = true;
    }

    void evaluate(const std::function<Matrix(std::span<const double>)>& state, const SamplePoints& points,
                  FieldValues& values) const {
        constexpr std::size_t chunk = 512;
        const std::size_t count = points.size(strip_);
        run_in_parallel(static_cast<std::int64_t>((count + chunk - 1) / chunk), settings_.threads,
                        [&](std::int64_t part, int) {
                            std::vector<std::size_t> held;
                            std::vector<double> x;
                            for (std::size_t k = part * chunk; k < std::min(count, (part + 1) * chunk); ++k) {
                                const auto [cell, position] = points.locate(problem_.mesh, strip_, k);
                                if (!strip_.holds(cell)) continue;
                                held.push_back(k);
                                x.push_back(position);
                            }
                            const Matrix z = x.empty() ? Matrix() : state(x);
                            for (int f = 0; f < z.cols(); ++f) {
                                for (int p = 0; p < z.rows(); ++p) values[f][held[p]] = z(p, f);
                            }
                        });
    }

    Problem problem_;
    DiamondShape shape_;
    CellGrid grid_;
    Strip strip_;
    DiamondSettings settings_;
    RowSweep rows_;
    FirstRow first_row_;
    ZigZag zigzag_;
    std::optional<ZigZag> scratch_;
    std::array<std::unique_ptr<SolvedRow>, 2> kept_;  ///< The latest even and odd row that a frame needed whole.
    bool has_sampled_ = false;
};

}  // namespace

std::unique_ptr<Integrator> make_diamond_scheme(const Problem& problem, const DiamondSettings& settings) {
    const DiamondShape shape(problem.model->structure(), problem.mesh.dx(), settings, DiamondShape::Edges::reduced,
                             interior_mirror(problem));
    return std::make_unique<DiamondScheme>(problem, shape, diamond_system, settings);
}

std::unique_ptr<Integrator> make_simple_diamond_scheme(const Problem& problem, const DiamondSettings& settings) {
    if (!problem.boundary.periodic) {
        refuse("boundary: the simple diamond scheme has no walls. Use a periodic boundary, or the method \"diamond\".");
    }
    DiamondSettings one_stage = settings;
    one_stage.stages = 1;
    const DiamondShape shape =
        simple_diamond_shape(problem.model->structure(), problem.mesh.dx(), settings.step, interior_mirror(problem));
    return std::make_unique<DiamondScheme>(problem, shape, simple_diamond_system, one_stage);
}

double diamond_scheme_bytes(const Problem& problem, const DiamondSettings& settings) {
    const int r = settings.stages;
    const int n = problem.model->structure().size();
    const Forcing forcing(problem);
    const DiamondShape shape(problem.model->structure(), problem.mesh.dx(), settings, DiamondShape::Edges::reduced);
    const int nodes = std::max(2, static_cast<int>(shape.edge_nodes.size()));
    double per_cell =
        2 * nodes * (2 * shape.node_size() + n) + 1;  // The zig-zag, its copy, a saved state, and the list of tiles.
    for (const auto& coefficient : forcing.coefficients()) {
        if (coefficient && !coefficient->depends_on_t) per_cell += 2 * r * r;
    }
    const double start_unknowns = n * (r + 3) * (r + 2);
    const auto cells = static_cast<double>(problem.mesh.cells);
    const double kept_row = std::min(most_bytes_in_kept_row, sizeof(double) * start_unknowns * cells);
    return sizeof(double) * (per_cell * cells + 12 * start_unknowns * start_unknowns) + 2 * kept_row +
           RowSweep::medium_bytes(problem, shape);
}

}  // namespace lozenge
