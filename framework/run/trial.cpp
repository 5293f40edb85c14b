#include "run/trial.hpp"

#include <algorithm>
#include <utility>

#include "base/error.hpp"
#include "base/stopwatch.hpp"
#include "run/prepare.hpp"
#include "run/time_loop.hpp"

namespace lozenge {
namespace {

/// Those of the paper's norm, in which each corner stands for a cell. The grid must outlive them.
Sites corner_sites(const Problem& problem, const Grid& grid) {
    Sites sites{{}, [&grid](PointRange corners) {
                    std::vector<double> x(corners.count);
                    for (std::int64_t p = 0; p < corners.count; ++p) x[p] = grid.slab_start(corners.first + p);
                    return x;
                }};
    sites.weights = sites.positions({0, grid.slabs()});
    for (double& entry : sites.weights) entry = problem.mesh.dx() * problem.geometry.weight(entry);
    return sites;
}

}  // namespace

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

Job Study::job_with(std::int64_t cells, int stages, std::optional<double> step) const {
    Job made = *job;
    made.scheme.method = method.scheme;
    made.scheme.stages = stages;
    // An order is that of one stepper, and on another mesh "auto" might take another.
    if (!method.stepper.empty() && stages == method.discretisation.stages)
        made.scheme.options["stepper"] = method.stepper;

    Problem& problem = made.problem;
    TimeSettings& time = made.time;
    if (step) {
        time.courant.reset();
        time.step = step;
    } else if (of_points() ? time.step.has_value() : sets_step()) {
        time.step = method.discretisation.step * (static_cast<double>(problem.mesh.cells) / static_cast<double>(cells));
    }
    const std::vector<std::int64_t> counts = counts_with(cells);
    for (int axis = 0; axis < problem.dimensions(); ++axis) {
        Mesh& mesh = axis == 0 ? problem.mesh : problem.further_axes[axis - 1].mesh;
        mesh = mesh.with_cells(counts[axis]);
    }
    made.stop.reset();
    made.outputs.resize(1);
    made.outputs.front().times.reset();
    made.outputs.front().every = time.end - time.start;
    made.outputs.front().points = {on_corners ? OutputPoints::Kind::corners : OutputPoints::Kind::nodes};
    return made;
}

Trial::Trial(const Study& study, std::int64_t cells, int stages, std::optional<double> step)
    : study_(&study),
      job_(study.job_with(cells, stages, step)),
      result_{.cells = cells, .stages = stages, .errors = std::vector<ErrorAndOrder>(study.fields.size())} {
    const auto give_up = [this](const Error& error) {
        result_.failure = Message(error);
        result_.cause = std::current_exception();
    };
    try {
        solve();
    } catch (const Refusal& refusal) {
        give_up(refusal);
    } catch (const Failure& failure) {
        give_up(failure);
    }
    for (std::size_t k = 0; solved() && k < study.fields.size(); ++k) {
        const NamedField& field = study.fields[k];
        if (study.has_exact(field)) result_.errors[k].error = distance(sites_, values_[k], exact_values(field));
    }
}

Trial::~Trial() = default;

void Trial::solve() {
    const TimeSettings& time = job_.time;
    const Stopwatch stopwatch;
    PreparedRun run = prepare_run(job_, plan_run(job_, assess_method(job_, study_->method.discretisation.threads)));
    result_.step = run.method.discretisation.step;
    result_.stepper = run.method.stepper;
    result_.warnings = run.warnings;
    integrator_ = std::move(run.integrator);
    advance_heeding(*integrator_, time.end, [&] {
        study_->on_progress(result_, (integrator_->time() - time.start) / (time.end - time.start));
    });
    FieldValues own;
    if (study_->on_corners) {
        integrator_->sample_corners(time.end, own);
    } else {
        integrator_->sample_nodes(time.end, own);
    }
    result_.seconds = stopwatch.seconds();
    result_.step /= static_cast<double>(integrator_->statistics().substeps);
    for (const std::string& warning : run.lookout.hear(*integrator_)) result_.warnings.push_back(warning);
    sites_ = study_->on_corners ? corner_sites(job_.problem, integrator_->grid()) : Sites::of(integrator_->grid());
    values_ = named_values(job_.problem, study_->fields, own, sites_, time.end);
}

std::vector<double> Trial::exact_values(const NamedField& field) const {
    const std::int64_t count = sites_.all().count;
    std::vector<double> values(field.parts.size() * count);
    for_each_piece(sites_.all(), [&](PointRange piece) {
        const std::vector<double> times(piece.count, job_.time.end);
        for (std::int64_t part = 0; part < std::ssize(field.parts); ++part) {
            exact_solution(job_.problem, field.parts[part])
                ->evaluate(piece.count, sites_.positions(piece).data(), times.data(),
                           &values[part * count + piece.first]);
        }
    });
    return values;
}

std::vector<double> Trial::distances_to(Trial& finer) const {
    const double end = job_.time.end;
    FieldValues sampled;
    if (study_->on_corners) {
        finer.integrator_->sample_points(end, sites_.positions(sites_.all()), sampled);
    } else {
        finer.integrator_->sample_grid(end, integrator_->grid(), all_fields, sampled);
    }
    const FieldValues others = named_values(job_.problem, study_->fields, sampled, sites_, end);
    std::vector<double> distances(values_.size());
    for (std::size_t k = 0; k < distances.size(); ++k) distances[k] = distance(sites_, values_[k], others[k]);
    return distances;
}

}  // namespace lozenge
