#include "schemes/box/box_scheme.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>
#include <optional>
#include <utility>

#include "base/error.hpp"
#include "numerics/parallel.hpp"
#include "problem/initial_state.hpp"
#include "problem/radial.hpp"
#include "schemes/box/output.hpp"
#include "schemes/box/step.hpp"
#include "schemes/cell_grid.hpp"

namespace lozenge {
namespace {

bool is_plain(const Discretisation& settings) {
    const auto solver = settings.options.find("solver");
    return solver != settings.options.end() && solver->second == "newton";
}

/// Threads meet twice in each correction, so each needs some hundreds of microseconds of work in it.
int box_threads(const BoxShape& shape, std::int64_t cells, const Discretisation& settings) {
    const double work_per_thread = is_plain(settings) ? 1e6 : 4e6;
    const int asked = settings.threads;
    const double worthwhile = static_cast<double>(cells) * shape.unknowns() * shape.unknowns() / work_per_thread;
    return asked > 0 ? asked : static_cast<int>(std::clamp<double>(worthwhile, 1, available_threads()));
}

class BoxScheme final : public Integrator {
public:
    BoxScheme(Problem problem, const Discretisation& settings)
        : problem_(std::move(problem)),
          grid_(problem_.mesh, settings.stages, settings.fitted_faces, nullptr, problem_.geometry),
          shape_(problem_.model->structure(), settings.stages, settings.step, problem_.geometry.fluxes),
          statistics_{.threads = box_threads(shape_, problem_.mesh.cells, settings)},
          stepper_(problem_, shape_, statistics_.threads,
                   is_plain(settings) ? std::nullopt : std::optional(settings.instructions)),
          constraints_(initial_constraints(problem_)),
          zero_at_origin_(zero_at_origin(problem_)),
          state_(stepper_.first_state()) {}

    [[nodiscard]] const Grid& grid() const override { return grid_; }

    bool advance_towards(double t, std::int64_t most_steps) override {
        const std::int64_t goal = moment_of(t).step;
        for (std::int64_t steps = 0; state_.step < goal && steps < most_steps; ++steps) {
            statistics_.solves += problem_.mesh.cells;
            if (next().linearisation != state_.linearisation) statistics_.newton_solves += problem_.mesh.cells;
            state_ = std::move(next());
            next_.reset();
        }
        return state_.step >= goal;
    }

    [[nodiscard]] double time() const override {
        return problem_.start_time + static_cast<double>(state_.step) * shape_.dt;
    }

    void sample_nodes(double t, FieldValues& values) override {
        const auto [step, theta] = moment_of(t);
        if (step != state_.step) fail("The solution stands at t = {}, not at {}.", time(), t);
        box_values_at_nodes(shape_, state_, next(), theta, constraints_.open, values);
    }

    void sample_points(double t, std::span<const double> x, FieldValues& values) override {
        FieldValues nodes;
        sample_nodes(t, nodes);
        box_values_at_points(shape_, problem_.mesh, zero_at_origin_, next(), moment_of(t).theta, nodes, x, values);
        if (t == problem_.start_time) take_initial_data(x, values);
    }

    void sample_corners(double /*t*/, FieldValues& /*values*/) override {
        fail("The box scheme holds no corner values.");
    }

    // Both halves of `ends` hold the corner, then the step and the end stages of the linearisation.
    [[nodiscard]] SavedState save() const override {
        const BoxLinearisation& linearisation = *state_.linearisation;
        const bool uniform = linearisation.step < 0;
        // The background has no stages. Others fill their place, so that every state has the same size.
        const BoxBlocks& about = uniform ? state_.before : linearisation.about.cells;
        SavedState saved{state_.step, pack_cells({&state_.bottom, &state_.before, &about})};
        Vector half(end_size());
        half << state_.corner, static_cast<double>(linearisation.step),
            uniform ? Vector(Vector::Zero(state_.corner.size() * shape_.r)) : linearisation.about.ends;
        for (int side = 0; side < 2; ++side)
            saved.ends.insert(saved.ends.end(), half.data(), half.data() + half.size());
        return saved;
    }

    void restore(const SavedState& saved) override {
        const std::int64_t size = problem_.mesh.cells * (shape_.n * shape_.r + 2 * shape_.unknowns());
        if (std::ssize(saved.values) != size || std::ssize(saved.ends) != 2 * end_size() || saved.progress < 0) {
            refuse("The saved state has {} numbers at step {}, but this mesh and scheme need {}.", saved.values.size(),
                   saved.progress, size);
        }
        const Eigen::Map<const Vector> half(saved.ends.data(), end_size());
        BoxStages about{state_.before, half.tail(state_.corner.size() * shape_.r)};
        unpack_cells(saved.values, {&state_.bottom, &state_.before, &about.cells});
        state_.step = saved.progress;
        state_.corner = half.head(state_.corner.size());
        const auto linearised_at = static_cast<std::int64_t>(half[state_.corner.size()]);
        state_.linearisation = linearised_at < 0 ? stepper_.background() : stepper_.linearise(about, linearised_at);
        next_.reset();
    }

    [[nodiscard]] SavedLayout saved_layout() const override {
        SavedLayout layout;
        const auto add = [](std::vector<int>& list, const std::vector<int>& fields, int times_each) {
            for (const int field : fields) list.insert(list.end(), times_each, field);
        };
        std::vector<int> all(shape_.n);
        std::iota(all.begin(), all.end(), 0);
        for (const int count : {shape_.r, shape_.r * shape_.r, shape_.r * shape_.r}) add(layout.slab, all, count);
        add(layout.end, stepper_.corner_fields(), 1);
        layout.end.push_back(SavedLayout::no_field);
        add(layout.end, stepper_.corner_fields(), shape_.r);
        return layout;
    }

    [[nodiscard]] SolveStatistics statistics() const override {
        SolveStatistics statistics = statistics_;
        statistics.evaluations = stepper_.fast_evaluations();
        return statistics;
    }

private:
    /// t = t₀ + (step + theta) Δt.
    struct Moment {
        std::int64_t step;
        double theta;
    };

    [[nodiscard]] Moment moment_of(double t) const {
        const double steps = steps_between(problem_.start_time, t, shape_.dt);
        return {static_cast<std::int64_t>(steps), steps - std::floor(steps)};
    }

    /// The first frame is the data themselves, wherever they say what a field is.
    void take_initial_data(std::span<const double> x, FieldValues& values) const {
        constexpr std::size_t chunk = 512;
        for (std::size_t first = 0; first < x.size(); first += chunk) {
            const Matrix data =
                initial_state(problem_, constraints_, x.subspan(first, std::min(chunk, x.size() - first)));
            for (int f = 0; f < shape_.n; ++f) {
                if (contains(constraints_.open, f)) continue;
                for (Eigen::Index p = 0; p < data.rows(); ++p) {
                    // At the origin a flux is 0, and data such as sin(x)/x have only a limit.
                    const bool is_origin = has_origin(problem_) && x[first + p] == 0;
                    if (is_origin && (contains(zero_at_origin_, f) || !std::isfinite(data(p, f)))) continue;
                    values[f][first + p] = data(p, f);
                }
            }
        }
    }

    [[nodiscard]] Eigen::Index end_size() const { return state_.corner.size() * (1 + shape_.r) + 1; }

    /// A step that was solved for a sample is the very step that is taken later.
    BoxState& next() {
        if (!next_) next_ = stepper_.advance(state_);
        return *next_;
    }

    Problem problem_;
    CellGrid grid_;
    BoxShape shape_;
    SolveStatistics statistics_;
    BoxStepper stepper_;
    ConstraintChain constraints_;  ///< Its open fields follow only from the solve along the row.
    FieldSet zero_at_origin_;
    BoxState state_;
    std::optional<BoxState> next_;
};

}  // namespace

std::unique_ptr<Integrator> make_box_scheme(const Problem& problem, const Discretisation& settings) {
    return std::make_unique<BoxScheme>(problem, settings);
}

// While new factors are made, the old ones are still held. The states and the plain solve take up to 12 numbers for
// each equation of a cell, and the tiles of the fast solve 5 more. Each set of factors comes with its Jacobians.
double box_scheme_bytes(const Problem& problem, int stages) {
    const BoxShape shape(problem.model->structure(), stages, 1);
    const double rows = shape.unknowns() + shape.face_size(), m = shape.face_size();
    const Forcing forcing(problem);
    const bool cells_are_alike = forcing.reads() == 0 && !problem.mesh.unequal && !problem.geometry.is_radial();
    const double factors = cells_are_alike ? 0 : rows * (rows + 2 * m) + 8 * m * m;
    const double jacobians = std::min(std::popcount(forcing.reads()), shape.n) * static_cast<double>(shape.unknowns());
    return sizeof(double) * static_cast<double>(problem.mesh.cells) * (17 * rows + 2 * factors + 3 * jacobians);
}

}  // namespace lozenge
