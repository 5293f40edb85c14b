#include "run/trial.hpp"

#include <algorithm>
#include <chrono>
#include <utility>

#include "base/error.hpp"
#include "problem/point_batch.hpp"
#include "run/prepare.hpp"

namespace lozenge {

bool Study::has_every_exact() const {
    return std::all_of(fields.begin(), fields.end(), [this](int field) { return has_exact(field); });
}

std::int64_t Study::cells_near(double count) const {
    const auto whole = static_cast<std::int64_t>(std::llround(std::max(count, 1.0)));
    const bool stays_odd = method.scheme->traits().may_need_odd_counts && job->problem.mesh.cells % 2 == 1;
    return stays_odd && whole % 2 == 0 ? whole + 1 : whole;
}

Trial::Trial(const Study& study, std::int64_t cells, int stages)
    : study_(&study),
      job_(*study.job),
      result_{.cells = cells, .stages = stages, .errors = std::vector<ErrorAndOrder>(study.fields.size())} {
    job_.scheme.method = study.method.scheme;
    job_.scheme.stages = stages;
    const auto give_up = [this](const Error& error) {
        result_.failure = Message(error);
        result_.cause = std::current_exception();
    };
    try {
        solve(cells);
    } catch (const Refusal& refusal) {
        give_up(refusal);
    } catch (const Failure& failure) {
        give_up(failure);
    }
    for (std::size_t k = 0; solved() && k < study.fields.size(); ++k) {
        const SpaceTimeFunction* const exact = exact_solution(job_.problem, study.fields[k]);
        if (exact != nullptr) result_.errors[k].error = distance(values_[k], values_at(*exact, x_, job_.time.end));
    }
}

Trial::~Trial() = default;

void Trial::solve(std::int64_t cells) {
    Mesh& mesh = job_.problem.mesh;
    TimeSettings& time = job_.time;
    const Discretisation& usual = study_->method.discretisation;
    if (study_->sets_step()) time.step = usual.step * (static_cast<double>(mesh.cells) / static_cast<double>(cells));
    mesh = mesh.with_cells(cells);
    job_.outputs.resize(1);
    job_.outputs.front().every = time.end - time.start;
    job_.outputs.front().points = {study_->on_corners ? OutputPoints::Kind::corners : OutputPoints::Kind::nodes};

    const auto begun = std::chrono::steady_clock::now();
    PreparedRun run = prepare_run(job_, plan_run(job_, assess_method(job_, usual.threads)));
    result_.step = run.method.discretisation.step;
    result_.warnings = run.warnings;
    integrator_ = std::move(run.integrator);
    constexpr std::int64_t cell_steps_per_burst = 100'000;
    while (!integrator_->advance_towards(time.end, 1 + cell_steps_per_burst / cells)) {
        study_->on_progress(result_, (integrator_->time() - time.start) / (time.end - time.start));
    }
    FieldValues own;
    if (study_->on_corners) {
        integrator_->sample_corners(time.end, own);
    } else {
        integrator_->sample_nodes(time.end, own);
    }
    result_.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - begun).count();

    // The corners have the paper's norm, in which each stands for a cell.
    const Grid& grid = integrator_->grid();
    if (study_->on_corners) {
        for (std::int64_t slab = 0; slab < grid.slabs(); ++slab) x_.push_back(grid.slab_start(slab));
        weights_.assign(x_.size(), mesh.dx());
    } else {
        x_ = grid.coordinates(0, {0, grid.points()});
        weights_ = grid.weights({0, grid.points()});
    }
    values_ = studied_fields(own);
}

FieldValues Trial::studied_fields(const FieldValues& own) const {
    const PointBatch points(job_.problem, field_pointers(own), x_, job_.time.end);
    FieldValues values;
    values.reserve(study_->fields.size());
    for (const int field : study_->fields) values.push_back(field_values(*job_.problem.model, field, points.batch()));
    return values;
}

double Trial::distance(const std::vector<double>& these, const std::vector<double>& those) const {
    double sum = 0;
    for (std::size_t p = 0; p < x_.size(); ++p) sum += weights_[p] * std::pow(these[p] - those[p], 2);
    return std::sqrt(sum);
}

std::vector<double> Trial::distances_to(Trial& finer) const {
    FieldValues sampled;
    finer.integrator_->sample_points(job_.time.end, x_, sampled);
    const FieldValues others = studied_fields(sampled);
    std::vector<double> distances(values_.size());
    for (std::size_t k = 0; k < distances.size(); ++k) distances[k] = distance(values_[k], others[k]);
    return distances;
}

}  // namespace lozenge
