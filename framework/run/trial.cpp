#include "run/trial.hpp"

#include <algorithm>
#include <chrono>
#include <utility>

#include "base/error.hpp"
#include "problem/point_batch.hpp"
#include "run/prepare.hpp"

namespace lozenge {

bool Study::has_exact(const NamedField& field) const {
    return std::ranges::all_of(field.parts, [this](int part) { return exact_solution(job->problem, part) != nullptr; });
}

bool Study::has_every_exact() const {
    return std::ranges::all_of(fields, [this](const NamedField& field) { return has_exact(field); });
}

int Study::leading_field() const {
    const std::vector<NamedField> unknowns = unknown_fields(job->problem.model->structure());
    return unknowns.empty() ? 0 : unknowns.front().parts.front();
}

std::int64_t Study::cells_near(double count) const {
    const auto whole = static_cast<std::int64_t>(std::llround(std::max(count, 1.0)));
    const bool stays_odd = method.scheme->traits().may_need_odd_counts && job->problem.mesh.cells % 2 == 1;
    return stays_odd && whole % 2 == 0 ? whole + 1 : whole;
}

std::int64_t handy_point_count(double count) {
    const auto is_handy = [](std::int64_t half) {
        for (const int prime : {2, 3, 5}) {
            while (half % prime == 0) half /= prime;
        }
        return half == 1;
    };
    const auto nearest = static_cast<std::int64_t>(std::llround(std::max(count / 2, 1.0)));
    for (std::int64_t away = 0;; ++away) {
        if (is_handy(nearest + away)) return 2 * (nearest + away);
        if (is_handy(nearest - away)) return 2 * (nearest - away);
    }
}

std::vector<std::int64_t> Study::counts_with(std::int64_t along_x) const {
    const Problem& problem = job->problem;
    std::vector<std::int64_t> counts{along_x};
    for (const Axis& axis : problem.further_axes) {
        const double count = static_cast<double>(axis.mesh.cells) * static_cast<double>(along_x) /
                             static_cast<double>(problem.mesh.cells);
        counts.push_back(count >= 2 && count == std::round(count) ? std::llround(count) : handy_point_count(count));
    }
    return counts;
}

std::string Study::counts_text(std::int64_t along_x) const {
    return fmt::format("{}", fmt::join(counts_with(along_x), " × "));
}

Trial::Trial(const Study& study, std::int64_t cells, int stages, std::optional<double> step)
    : study_(&study),
      job_(*study.job),
      result_{.cells = cells, .stages = stages, .errors = std::vector<ErrorAndOrder>(study.fields.size())} {
    const auto give_up = [this](const Error& error) {
        result_.failure = Message(error);
        result_.cause = std::current_exception();
    };
    try {
        refine_job(step);
        solve();
    } catch (const Refusal& refusal) {
        give_up(refusal);
    } catch (const Failure& failure) {
        give_up(failure);
    }
    for (std::size_t k = 0; solved() && k < study.fields.size(); ++k) {
        const NamedField& field = study.fields[k];
        if (study.has_exact(field)) result_.errors[k].error = distance(values_[k], exact_values(field));
    }
}

Trial::~Trial() = default;

void Trial::refine_job(std::optional<double> step) {
    const MethodChoice& usual = study_->method;
    job_.scheme.method = usual.scheme;
    job_.scheme.stages = result_.stages;
    // An order is that of one stepper, and on another mesh "auto" might take another.
    if (!usual.stepper.empty() && result_.stages == usual.discretisation.stages)
        job_.scheme.options["stepper"] = usual.stepper;

    Problem& problem = job_.problem;
    TimeSettings& time = job_.time;
    if (step) {
        time.courant.reset();
        time.step = step;
    } else if (study_->of_points() ? time.step.has_value() : study_->sets_step()) {
        time.step =
            usual.discretisation.step * (static_cast<double>(problem.mesh.cells) / static_cast<double>(result_.cells));
    }
    const std::vector<std::int64_t> counts = study_->counts_with(result_.cells);
    for (int axis = 0; axis < problem.dimensions(); ++axis) {
        Mesh& mesh = axis == 0 ? problem.mesh : problem.further_axes[axis - 1].mesh;
        mesh = mesh.with_cells(counts[axis]);
    }
    job_.outputs.resize(1);
    job_.outputs.front().times.reset();
    job_.outputs.front().every = time.end - time.start;
    job_.outputs.front().points = {study_->on_corners ? OutputPoints::Kind::corners : OutputPoints::Kind::nodes};
}

void Trial::solve() {
    const TimeSettings& time = job_.time;
    const auto begun = std::chrono::steady_clock::now();
    PreparedRun run = prepare_run(job_, plan_run(job_, assess_method(job_, study_->method.discretisation.threads)));
    result_.step = run.method.discretisation.step;
    result_.stepper = run.method.stepper;
    result_.warnings = run.warnings;
    integrator_ = std::move(run.integrator);
    constexpr std::int64_t point_steps_per_burst = 400'000;
    while (!integrator_->advance_towards(time.end, 1 + point_steps_per_burst / integrator_->grid().points())) {
        study_->on_progress(result_, (integrator_->time() - time.start) / (time.end - time.start));
    }
    FieldValues own;
    if (study_->on_corners) {
        integrator_->sample_corners(time.end, own);
    } else {
        integrator_->sample_nodes(time.end, own);
    }
    result_.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - begun).count();
    result_.step /= static_cast<double>(integrator_->statistics().substeps);
    for (const std::string& warning : run.lookout.hear(*integrator_)) result_.warnings.push_back(warning);
    values_ = studied_fields(std::move(own));
}

PointRange Trial::all_points() const {
    return {0, study_->on_corners ? integrator_->grid().slabs() : integrator_->grid().points()};
}

std::vector<double> Trial::positions(PointRange points) const {
    const Grid& grid = integrator_->grid();
    if (!study_->on_corners) return grid.positions(points);
    std::vector<double> x(points.count);
    for (std::int64_t p = 0; p < points.count; ++p) x[p] = grid.slab_start(points.first + p);
    return x;
}

// The model's own fields are moved, and so come after those that are derived from them.
FieldValues Trial::studied_fields(FieldValues own) const {
    const std::vector<NamedField>& fields = study_->fields;
    const auto is_moved = [&](const NamedField& field) {
        return !field.is_complex() && field.parts[0] < std::ssize(own);
    };
    const std::int64_t count = all_points().count;
    FieldValues values(fields.size());
    for_each_piece(all_points(), [&](PointRange piece) {
        const PointBatch points(job_.problem, field_pointers(own, piece.first), positions(piece), job_.time.end);
        for (std::size_t k = 0; k < fields.size(); ++k) {
            if (is_moved(fields[k])) continue;
            values[k].resize(fields[k].parts.size() * count);
            for (std::int64_t part = 0; part < std::ssize(fields[k].parts); ++part) {
                std::ranges::copy(field_values(*job_.problem.model, fields[k].parts[part], points.batch()),
                                  values[k].begin() + part * count + piece.first);
            }
        }
    });
    for (std::size_t k = 0; k < fields.size(); ++k) {
        if (is_moved(fields[k])) values[k] = std::move(own[fields[k].parts.front()]);
    }
    return values;
}

std::vector<double> Trial::exact_values(const NamedField& field) const {
    const std::int64_t count = all_points().count;
    std::vector<double> values(field.parts.size() * count);
    for_each_piece(all_points(), [&](PointRange piece) {
        const std::vector<double> times(piece.count, job_.time.end);
        for (std::int64_t part = 0; part < std::ssize(field.parts); ++part) {
            exact_solution(job_.problem, field.parts[part])
                ->evaluate(piece.count, positions(piece).data(), times.data(), &values[part * count + piece.first]);
        }
    });
    return values;
}

double Trial::distance(const std::vector<double>& these, const std::vector<double>& those) const {
    double sum = 0;
    for_each_piece(all_points(), [&](PointRange piece) {
        // The corners have the paper's norm, in which each stands for a cell.
        std::vector<double> weights = study_->on_corners ? positions(piece) : integrator_->grid().weights(piece);
        if (study_->on_corners) {
            for (double& entry : weights) entry = job_.problem.mesh.dx() * job_.problem.geometry.weight(entry);
        }
        // A complex field has this piece once for each part.
        for (std::int64_t first = piece.first; first < std::ssize(these); first += all_points().count) {
            for (std::int64_t p = 0; p < piece.count; ++p)
                sum += weights[p] * std::pow(these[first + p] - those[first + p], 2);
        }
    });
    return std::sqrt(sum);
}

std::vector<double> Trial::distances_to(Trial& finer) const {
    FieldValues sampled;
    finer.integrator_->sample_points(job_.time.end, positions(all_points()), sampled);
    const FieldValues others = studied_fields(std::move(sampled));
    std::vector<double> distances(values_.size());
    for (std::size_t k = 0; k < distances.size(); ++k) distances[k] = distance(values_[k], others[k]);
    return distances;
}

}  // namespace lozenge
