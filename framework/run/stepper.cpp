#include "run/stepper.hpp"

#include <algorithm>
#include <lozenge/spelling.hpp>
#include <utility>

#include "analysis/fields.hpp"
#include "base/error.hpp"
#include "problem/point_batch.hpp"
#include "run/set_up_log.hpp"
#include "run/tolerance/shortfall.hpp"

namespace lozenge {

Stepper::Stepper(Job job, Context context)
    : context_(std::move(context)),
      job_(settled(std::move(job))),
      plan_(plan_run(job_, assess_method(job_, context_.threads))),
      run_(prepare_run(job_, plan_)),
      warnings_(job_.warnings),
      time_(job_.time.start),
      looked_at_(time_) {
    warnings_.insert(warnings_.end(), run_.warnings.begin(), run_.warnings.end());
    note_set_up(job_, run_.method, context_);
    for (const std::string& warning : std::exchange(warnings_, {})) tell(warning);
    while (!run_.integrator->advance_towards(time_, 1)) continue;
    for (const std::string& warning : run_.lookout.hear(*run_.integrator)) tell(warning);
}

void Stepper::tell(const std::string& warning) {
    if (!job_.tolerance || !is_answered_by_tolerance(job_, warning)) context_.warn(warnings_.emplace_back(warning));
}

// It is called while the members are being made, and uses only those that come before the job.
Job Stepper::settled(Job job) try {
    if (!job.tolerance) return job;
    const SearchOutcome search = search_for_tolerance(job, context_);
    accuracy_ = search.accuracy;
    Job found = with_settings(job, search.settings().assignments());
    found.warnings = warnings_under_tolerance(job, search, found.warnings);
    if (!search.finding.is_met()) found.warnings.push_back(describe_shortfall(job, search));
    return found;
} catch (const SearchStopped&) {
    fail("The search for the tolerance was cancelled.");
}

std::vector<std::string> Stepper::field_names() const { return shown_fields(job_); }

void Stepper::require_reachable(double t) const {
    const TimeSettings& span = job_.time;
    const char* const further = span.backwards ? "an earlier" : "a later";
    if (!(t >= time_)) {
        refuse("The simulation stands at t = {}, and cannot go to {}. Give {} time.", time(), span.turned(t), further);
    }
    // Stability was judged up to the end. A caller who adds up steps may pass it by round-off.
    if (t > span.end + time_resolution(span.start, span.end)) {
        refuse("{}: time.end: t = {} lies beyond the end, {}. Give the job {} end.", job_.file.string(), span.turned(t),
               span.turned(span.end), further);
    }
    if (has_stopped_ && t > time_) {
        refuse("{}: stop: the simulation has stopped at t = {}, where {}. To go further, give the job no stop.",
               job_.file.string(), time(), job_.stop.value().text);
    }
}

double Stepper::next_stop_test() const {
    const FrameTimes& frames = plan_.frame_times.front();
    return job_.stop && frames_tested_ < frames.count() ? frames[frames_tested_] : HUGE_VAL;
}

bool Stepper::advance_to(double wanted) {
    if (failure_) std::rethrow_exception(failure_);
    const double t = job_.time.turned(wanted);
    require_reachable(t);
    leg_start_ = time_;
    leg_end_ = t;
    bool going = true;
    while (going && !has_stopped_ && (time_ < t || time_ == next_stop_test())) {
        const double next_look = run_.lookout.next_after(looked_at_);
        going = step_to(std::min({t, next_look, next_stop_test()}));
        if (going && time_ == next_stop_test()) {
            const auto warn = [this](const std::string& warning) { on_warning(warning); };
            has_stopped_ = run_.stop.holds(time_, measurements(), alone_, warn);
            ++frames_tested_;
        }
        if (going && time_ >= next_look) {
            looked_at_ = time_;
            if (const auto warning = run_.lookout.look(time_, nodes(), alone_)) tell(*warning);
        }
        going = going && (time_ == t || keep_going(time_));
    }
    if (interruption_) std::rethrow_exception(std::exchange(interruption_, nullptr));
    return going && time_ == t;
}

bool Stepper::step_to(double t) try {
    Integrator& integrator = *run_.integrator;
    const bool arrived = pacer_.advance(run_, t, *this);
    time_ = arrived ? t : std::clamp(integrator.time(), time_, t);
    while (!arrived && !integrator.advance_towards(time_, 1)) continue;
    return arrived;
} catch (...) {
    failure_ = std::current_exception();
    throw;
}

void Stepper::on_warning(const std::string& warning) try { tell(warning); } catch (...) {
    interruption_ = std::current_exception();
}

bool Stepper::keep_going(double time) try {
    if (interruption_) return false;
    context_.progress(std::clamp((time - leg_start_) / (leg_end_ - leg_start_), 0.0, 1.0),
                      fmt::format("t = {:.6g}", job_.time.turned(time)));
    return context_.stop() == 0;
} catch (...) {
    interruption_ = std::current_exception();
    return false;
}

const FieldValues& Stepper::nodes() {
    if (failure_) std::rethrow_exception(failure_);
    if (sampled_at_ != time_) run_.integrator->sample_nodes(time_, nodes_);
    sampled_at_ = time_;
    return nodes_;
}

int Stepper::field_number(const std::string& name) const {
    const std::vector<NamedField> known = named_fields(job_.problem.model->structure());
    const std::optional<NamedField> field = find_named(known, name);
    if (!field) refuse("The model has no field \"{}\". {}", name, suggest(name, names_of(known)));
    if (field->is_complex()) {
        refuse("The field \"{}\" is complex. Ask for its parts, {} and {}.", name, known[field->parts[0]].name,
               known[field->parts[1]].name);
    }
    return field->parts.front();
}

std::vector<double> Stepper::field_from(int field, std::vector<const double*> own,
                                        std::span<const double> positions) const {
    const PointBatch points(job_.problem, std::move(own), positions, time_);
    return field_values(*job_.problem.model, field, points.batch());
}

std::vector<double> Stepper::field(const std::string& name) {
    const int number = field_number(name);
    if (number < job_.problem.model->structure().size()) return nodes()[number];
    const Grid& grid = run_.integrator->grid();
    std::vector<double> values(grid.points());
    for_each_piece({0, grid.points()}, [&](PointRange piece) {
        const std::vector<double> part =
            field_from(number, field_pointers(nodes(), piece.first), grid.positions(piece));
        std::copy(part.begin(), part.end(), values.begin() + piece.first);
    });
    return values;
}

std::vector<double> Stepper::field_at(const std::string& name,
                                      const std::array<std::span<const double>, max_axes>& coordinates) {
    if (failure_) std::rethrow_exception(failure_);
    const int number = field_number(name);
    std::vector<double> positions;
    for (int axis = 0; axis < max_axes; ++axis) {
        const std::span<const double> along = coordinates[axis];
        if (axis >= job_.problem.dimensions()) {
            if (!along.empty()) refuse("The mesh has no axis \"{}\". Leave those coordinates out.", axis_names[axis]);
            continue;
        }
        if (along.size() != coordinates[0].size()) {
            refuse("There are {} values of x, and {} of {}. Give every coordinate of each point.",
                   coordinates[0].size(), along.size(), axis_names[axis]);
        }
        const Mesh& mesh = job_.problem.mesh_along(axis);
        for (const double position : along) {
            if (position >= mesh.left && position <= mesh.right) continue;
            refuse("{} = {} lies outside the domain [{}, {}]. Move it inside.", axis_names[axis], position, mesh.left,
                   mesh.right);
        }
        positions.insert(positions.end(), along.begin(), along.end());
    }
    if (positions.empty()) return {};
    FieldValues own;
    run_.integrator->sample_points(time_, positions, own);
    return field_from(number, field_pointers(own), positions);
}

std::vector<double> Stepper::measurements() {
    return run_.totals(run_.meter.block_sums(time_, nodes(), run_.integrator->statistics().threads));
}

std::map<std::string, double> Stepper::quantities() {
    const std::vector<double> totals = measurements();
    std::map<std::string, double> named;
    for (std::size_t q = 0; q < totals.size(); ++q) named[plan_.layouts.front().quantities[q].name] = totals[q];
    return named;
}

}  // namespace lozenge
