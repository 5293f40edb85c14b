#include "run/converge.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <tuple>
#include <utility>

#include "base/decimal.hpp"

namespace lozenge {
namespace {

/// The operations of a run at a fixed Courant number.
struct Work {
    Work(const SchemeCost& cost, double steps_per_cell)
        : set_up(cost.set_up), per_cell_squared(steps_per_cell * cost.per_cell_and_step) {}

    [[nodiscard]] double with(std::int64_t cells) const {
        return set_up + per_cell_squared * std::pow(static_cast<double>(cells), 2);
    }
    [[nodiscard]] double cells_within(double work) const {
        return std::sqrt(std::max(0.0, work - set_up) / per_cell_squared);
    }

    double set_up;
    double per_cell_squared;
};

double step_in_proportion(const TrialResult& trial, std::int64_t cells) {
    return trial.step * (static_cast<double>(trial.cells) / static_cast<double>(cells));
}

/// Whether two doublings beyond the job's own mesh have done no good: the error has met a floor.
bool has_stalled(const Study& study, const std::vector<TrialResult>& ladder) {
    if (ladder.size() < 3 || ladder[ladder.size() - 2].cells < study.job->problem.mesh.cells) return false;
    return !(worst_error(ladder.back()) < 0.5 * worst_error(ladder[ladder.size() - 3]));
}

class Searcher {
public:
    Searcher(const Study& study, double tolerance, std::int64_t most_cells)
        : study_(&study), tolerance_(tolerance), most_cells_(most_cells) {}

    /// Makes the solution that stands in for the exact one. False if none is ten times better than the tolerance.
    bool make_reference(int stages) {
        reference_.emplace(*study_, stages);
        const std::vector<TrialResult>& ladder = reference_->results();
        for (std::int64_t cells = first_cells(stages); cells <= most_cells_; cells = doubled(cells)) {
            reference_->add(cells);
            if (ladder.size() >= 3 && worst_error(ladder.back()) <= tolerance_ / 10) return true;
            if (has_stalled(*study_, ladder)) break;
        }
        found.results = ladder;
        return false;
    }

    void search(int stages) { study_->of_points() ? search_points(stages) : search_cells(stages); }

    Search found;

private:
    static constexpr std::int64_t least_cells = 4;

    /// Doubles or halves the cells until the tolerance lies between two counts, and then closes in.
    void search_cells(int stages) {
        std::int64_t too_few = 0;
        std::int64_t enough = 0;
        std::vector<TrialResult> ladder;
        const auto attempt = [&](std::int64_t cells) {
            ladder.push_back(measure(cells, stages));
            (worst_error(ladder.back()) <= tolerance_ ? enough : too_few) = cells;
        };
        const std::int64_t most = most_worth_trying(stages);
        for (std::int64_t cells = first_cells(stages); enough == 0 && too_few < most; cells = doubled(cells)) {
            attempt(std::min(cells, most));
            if (has_stalled(*study_, ladder)) break;
        }
        while (too_few == 0 && enough >= 2 * least_cells)
            attempt(study_->cells_near(0.5 * static_cast<double>(enough)));
        while (too_few > 0 && enough > too_few + std::max<std::int64_t>(2, too_few / 10)) {
            attempt(study_->cells_near(std::sqrt(static_cast<double>(too_few) * static_cast<double>(enough))));
        }
    }

    /// The errors in space and in time are apart here. From the job's own settings it shortens the step for as long as
    /// that helps, and otherwise takes more points. Then it gives back what it can of each.
    void search_points(int stages) {
        constexpr int most_stalls = 3;
        const auto helps = [](const TrialResult& before, const TrialResult& after) {
            return worst_error(after) < 0.5 * worst_error(before);
        };
        TrialResult best = measure(study_->job->problem.mesh.cells, stages);
        if (std::isnan(best.step)) return;  // The job is refused with these stages.
        for (int stalls = 0; worst_error(best) > tolerance_;) {
            TrialResult next = measure(best.cells, stages, best.step / 2);
            if (worst_error(next) > tolerance_ && !helps(best, next)) {
                if (best.cells >= most_cells_) return;
                const std::int64_t more = handy_point_count(1.5 * static_cast<double>(best.cells));
                next = measure(std::min(more, most_cells_), stages, best.step / 2);
            }
            stalls = helps(best, next) ? 0 : stalls + 1;
            if (worst_error(next) > tolerance_ && (stalls == most_stalls || std::isnan(next.step))) return;
            best = std::move(next);
        }
        const auto serves = [&](std::int64_t points, double step) {
            TrialResult cheaper = measure(points, stages, step);
            if (worst_error(cheaper) > tolerance_) return false;
            best = std::move(cheaper);
            return true;
        };
        const auto fewer = [&] { return handy_point_count(0.8 * static_cast<double>(best.cells)); };
        while (fewer() >= least_cells && fewer() < best.cells && serves(fewer(), best.step)) continue;
        const double duration = study_->job->time.end - study_->job->time.start;
        const auto longer = [&] { return nearest_double(fmt::format("{:.2g}", 1.5 * best.step)); };
        while (longer() <= duration && serves(best.cells, longer())) continue;
    }

    /// Half as many nodes as the job has.
    [[nodiscard]] std::int64_t first_cells(int stages) const {
        if (study_->of_points()) return handy_point_count(0.5 * static_cast<double>(study_->job->problem.mesh.cells));
        const double nodes =
            static_cast<double>(study_->job->problem.mesh.cells) * study_->method.discretisation.stages;
        return study_->cells_near(std::max<double>(least_cells, 0.5 * nodes / stages));
    }

    [[nodiscard]] std::int64_t doubled(std::int64_t cells) const {
        return study_->cells_near(2 * static_cast<double>(cells));
    }

    [[nodiscard]] Work work_at(int stages) const {
        return {study_->method.scheme->cost(study_->job->problem.model->structure(), stages), steps_per_cell_};
    }

    [[nodiscard]] std::int64_t most_worth_trying(int stages) const {
        if (!found.cheapest) return study_->cells_near(static_cast<double>(most_cells_));
        const double cells = work_at(stages).cells_within(least_work_);
        return study_->cells_near(std::min(std::floor(cells), static_cast<double>(most_cells_)));
    }

    [[nodiscard]] double work_on_points(const TrialResult& trial) const {
        const SchemeCost cost = study_->method.scheme->cost(study_->job->problem.model->structure(), trial.stages);
        double point_steps = (study_->job->time.end - study_->job->time.start) / trial.step;
        for (const std::int64_t count : study_->counts_with(trial.cells)) point_steps *= static_cast<double>(count);
        return cost.set_up + point_steps * cost.per_cell_and_step;
    }

    TrialResult measure(std::int64_t cells, int stages, std::optional<double> step = std::nullopt) {
        const Trial trial(*study_, cells, stages, step);
        TrialResult result = trial.result();
        if (reference_ && trial.solved()) {
            const std::vector<double> distances = trial.distances_to(*reference_->finest());
            for (std::size_t k = 0; k < distances.size(); ++k) {
                if (study_->has_exact(study_->fields[k])) continue;
                result.errors[k].error = distances[k] + reference_->results().back().errors[k].error;
            }
        }
        if (worst_error(result) <= tolerance_) {
            const TimeSettings& time = study_->job->time;
            steps_per_cell_ = (time.end - time.start) / result.step / static_cast<double>(cells);
            const double work = study_->of_points() ? work_on_points(result) : work_at(stages).with(cells);
            if (work < least_work_) {
                least_work_ = work;
                found.cheapest = result;
            }
        }
        return found.results.emplace_back(result);
    }

    const Study* study_;
    double tolerance_;
    std::int64_t most_cells_;
    std::optional<Refinement> reference_;
    double steps_per_cell_ = 1;
    double least_work_ = HUGE_VAL;
};

}  // namespace

void Refinement::add(std::int64_t cells) {
    // On points the scheme may have chosen the first step. From then on the step is in proportion to Δx.
    std::optional<double> step;
    if (study_->of_points() && finest_) step = step_in_proportion(finest_->result(), cells);
    auto trial = std::make_unique<Trial>(*study_, cells, stages_, step);
    results_.push_back(trial->result());
    if (!trial->solved()) return;
    solved_.push_back(results_.size() - 1);
    const std::unique_ptr<Trial> coarser = std::exchange(finest_, std::move(trial));
    if (!coarser) return;

    std::vector<double> counts;
    for (const std::size_t place : solved_) counts.push_back(static_cast<double>(results_[place].cells));
    const std::vector<double> distances = coarser->distances_to(*finest_);
    differences_.resize(distances.size());
    // On points the error in space falls faster than any power, and that in time is left.
    const int best_order = study_->of_points() ? study_->method.scheme->order(stages_, false) : stages_ + 1;
    for (std::size_t k = 0; k < distances.size(); ++k) {
        if (study_->has_exact(study_->fields[k])) {
            ErrorAndOrder& last = results_.back().errors[k];
            last.order = std::log(coarser->result().errors[k].error / last.error) /
                         std::log(counts.back() / counts[counts.size() - 2]);
            continue;
        }
        differences_[k].push_back(distances[k]);
        const std::vector<ErrorAndOrder> estimates = richardson(counts, differences_[k], best_order);
        for (std::size_t row = 0; row < solved_.size(); ++row) results_[solved_[row]].errors[k] = estimates[row];
    }
}

double worst_error(const TrialResult& result) {
    double worst = 0;
    for (const ErrorAndOrder& field : result.errors)
        worst = std::max(worst, std::isnan(field.error) ? HUGE_VAL : field.error);
    return worst;
}

Search find_cheapest(const Study& study, std::vector<int> stages, double tolerance, std::int64_t most_cells) {
    // Many stages meet a tolerance soonest, and what they cost then bounds the search with fewer.
    std::sort(stages.rbegin(), stages.rend());
    Searcher searcher(study, tolerance, most_cells);
    if (!study.has_every_exact() && !searcher.make_reference(stages.front())) return searcher.found;
    std::vector<TrialResult>& results = searcher.found.results;
    for (const int count : stages) {
        searcher.search(count);
        if (!searcher.found.cheapest && results.back().failure.empty()) break;
    }
    std::stable_sort(results.begin(), results.end(), [](const TrialResult& a, const TrialResult& b) {
        return std::tie(a.stages, a.cells) < std::tie(b.stages, b.cells);
    });
    return searcher.found;
}

}  // namespace lozenge
