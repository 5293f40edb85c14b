#include "run/tolerance/first_guess.hpp"

#include <algorithm>
#include <cmath>
#include <exception>
#include <numbers>
#include <tuple>

#include "analysis/fields.hpp"
#include "base/error.hpp"
#include "plugins/host/field_names.hpp"
#include "problem/jump.hpp"
#include "problem/medium_detail.hpp"
#include "problem/point_batch.hpp"
#include "problem/probes.hpp"
#include "problem/typical_waves.hpp"
#include "run/backwards.hpp"
#include "run/frame_times.hpp"
#include "run/method.hpp"
#include "run/set_up_log.hpp"
#include "schemes/list.hpp"

namespace lozenge {
namespace {

/// A course begins at this share of the expected level, since its first trials serve only to learn from.
constexpr double first_share = 0.5;
/// No claim is made below this share of the counts that the data alone are expected to need.
constexpr double least_share_of_data = 0.4;

/// The size that a field has in a typical wave. That of a derived field is its range over some states of that size.
double unit_of(const Problem& problem, int field) {
    if (field < problem.model->structure().size()) return problem.scales.of(field);
    constexpr int count = 32;
    const Matrix states = generic_states(problem, count);
    std::vector<const double*> z(states.cols());
    for (Eigen::Index f = 0; f < states.cols(); ++f) z[f] = states.col(f).data();
    const PointBatch points(problem, z, scattered_positions(problem, count), problem.start_time);
    const std::vector<double> values = field_values(*problem.model, field, points.batch());
    const Matrix finite = finite_or_zero(Eigen::Map<const Vector>(values.data(), count));
    return finite.maxCoeff() - finite.minCoeff();
}

/// The tolerance over the size of the largest of its fields.
double share_of_solution(const Job& job) {
    const std::vector<NamedField> known = named_fields(job.problem.model->structure());
    double unit = 0;
    for (const std::string& name : job.tolerance.value().fields) {
        const NamedField field = find_named(known, name).value();
        for (const int part : field.parts) unit = std::max(unit, unit_of(job.problem, part));
    }
    return job.tolerance.value().error / (unit * varying_norm_of_data(job.problem));
}

/// The order of convergence that the data allow. Differences of smooth data fall nearly as the power of their own
/// order, and a much lower one marks a corner or a jump that the tolerance feels.
double order_allowed_by(const Fineness& data, double share) {
    constexpr int order = 6;
    const double exponent = data.exponent(order, share / 3);
    return exponent < order / 2.0 ? exponent : HUGE_VAL;
}

/// The solution that is delivered has half the tolerance as its error, cut to a quarter by a check. But a check of
/// rough data gains little.
Aim aim_of(const Job& job) {
    const double share = share_of_solution(job);
    const auto bounded = [](double wanted) { return std::clamp(wanted, 1e-13, 0.01); };
    Aim aim{.share = bounded(share / 8),
            .duration = job.time.end - job.time.start,
            .scheme_is_named = job.scheme.method != nullptr};
    for (int axis = 0; axis < job.problem.dimensions(); ++axis)
        aim.data.push_back(fineness_of_data(job.problem, axis, aim.share));
    const auto has_jump = [&](const Fineness& data) { return order_allowed_by(data, aim.share) < 1; };
    if (std::ranges::any_of(aim.data, has_jump)) aim.share = std::clamp(share / 2, 1e-13, 0.1);
    return aim;
}

/// An axis along which nothing is known to vary gets the fewest.
std::int64_t count_for(double length, double width) {
    constexpr double most = 1e15;
    return static_cast<std::int64_t>(std::clamp(std::ceil(length / width), std::isinf(width) ? 4.0 : 8.0, most));
}

/// The job on a mesh on which its data's waves show plainly, for the schemes to judge.
Job job_to_survey(const Job& job, const Aim& aim, bool of_points) {
    const std::vector<Fineness>& data = aim.data;
    constexpr std::array<std::int64_t, max_axes> most_counts{16384, 512, 128};
    std::vector<std::int64_t> counts(data.size());
    for (int axis = 0; axis < std::ssize(counts); ++axis) {
        const std::int64_t count =
            count_for(job.problem.mesh_along(axis).length(), data[axis].spacing(4, std::max(1e-3, aim.share)));
        counts[axis] = std::clamp<std::int64_t>(count + count % 2, 16, most_counts[counts.size() - 1]);
    }
    return with_settings(job, {of_points ? fmt::format("mesh.points=[{}]", fmt::join(counts, ","))
                                         : fmt::format("mesh.cells={}", counts.front())});
}

/// The longest step that ends within `slack` of each of some jumps in time. It may be a two-hundredth of the time to
/// the first, or a tenth of the time between two, but one that is shorter still would cost more than the jumps do.
std::optional<double> common_measure(const std::vector<Jump>& jumps, double start, double between_jumps, double slack) {
    if (jumps.empty()) return std::nullopt;
    const double to_first = jumps.front().at - start;
    const double most_parts = std::clamp(10 * to_first / between_jumps, 200.0, 1e6);
    for (int parts = 1; parts <= most_parts; ++parts) {
        const auto is_met = [&](const Jump& jump) {
            return std::abs(std::remainder(jump.at - start, to_first / parts)) <= slack;
        };
        if (std::ranges::all_of(jumps, is_met)) return to_first / parts;
    }
    return std::nullopt;
}

/// Turns the proposals for one kind of mesh into courses.
class Surveyor {
public:
    Surveyor(const Job& job, const Aim& aim, bool of_points)
        : job_(job),
          surveyed_(job_to_survey(job, aim, of_points)),
          survey_(surveyed_.problem, job.time.end),
          aim_(aim) {
        aim_.frequency = typical_frequency(survey_.problem);
        medium_ = detail_of_medium(surveyed_.problem, survey_, aim.share);
        for (const Detail& along_axis : medium_.in_space) aim_.medium.include(along_axis);
        // All steps share the error of a jump that is displaced, so it may be displaced only by round-off or by very
        // little.
        const double between_jumps = medium_.in_time.between_jumps;
        const double round_off = 1e-13 * std::max(std::abs(job.time.start), std::abs(job.time.end));
        const double slack = std::max(round_off, aim.share * std::min(between_jumps, 1 / aim_.frequency));
        measure_of_jumps_ = common_measure(survey_.irregular.in_time, job.time.start, between_jumps, slack);
        imagine_waves_for_flat_data();
        // An instability may raise a seed far above the tolerance, so each of its waves gets four nodes.
        for (int axis = 0; axis < std::ssize(aim.data); ++axis)
            medium_.in_space[axis].include({.spacing = aim.data[axis].spacing_of_faint_feature(10 * aim.share) / 2});
        for (const OutputSettings& output : surveyed_.outputs) {
            const FrameTimes times = times_as_asked(job.time, output);
            frames_ = std::max(frames_, static_cast<double>(times.count()));
            if (!times.is_listed()) frame_spacing_ = std::min(frame_spacing_, times.every());
        }
    }

    [[nodiscard]] std::vector<Proposal> proposals_of(const Scheme& scheme) const {
        if (scheme.traits().takes_points) check_jump(surveyed_.problem);
        if (!survey_.waves.ill_posed.empty()) Message::own(ill_posed_objection(survey_.waves)).refuse();
        const SchemeRequest request{.stages = job_.scheme.stages, .options = job_.scheme.options};
        if (const auto lack = scheme.lack(request)) Message::own(*lack).refuse();
        return scheme.proposals(survey_, request, aim_);
    }

    /// Dispersive waves often sharpen far beyond their data, which costs cells much more than it does points.
    [[nodiscard]] bool is_second_best(const Scheme& scheme) const {
        return !survey_.waves.hyperbolic && !scheme.traits().takes_points;
    }

    [[nodiscard]] Guess guess_from(const Scheme& scheme, const Proposal& proposal) const {
        Course course{.step_follows_mesh = scheme.traits().step_follows_mesh,
                      .step_span = step_span(scheme),
                      .longest_step = proposal.stages * in_time(scheme).spacing,
                      .count_from = counting_for(scheme),
                      .work = [&job = job_, frames = frames_](const Settings& s) { return work_of(job, s, frames); },
                      .job = [&job = job_](const Settings& s) { return with_settings(job, s.assignments()); }};
        const Settings expected = settings_at(course, scheme, proposal, 1, 1);
        // Cells may be proposed narrower than the data need, for the sake of a long run.
        Proposal for_data = proposal;
        if (!scheme.traits().takes_points) for_data.widths = {aim_.cell_width(proposal.stages)};
        for (const std::int64_t count : settings_at(course, scheme, for_data, least_share_of_data, 1).counts)
            course.least_levels.push_back(static_cast<double>(count));
        if (!course.step_follows_mesh) course.least_levels.push_back((1 - 1e-9) / course.longest_step);
        for (const Fineness& data : aim_.data) course.orders_of_data.push_back(order_allowed_by(data, aim_.share));
        add_orders_of_medium(scheme, course);
        course.first = settings_at(course, scheme, proposal, first_share, 1);
        // Work that is beyond the limit leaves a coarser run, to tell how far the tolerance holds. But on cells, one
        // whose steps are longer than a radian for each stage would tell nothing.
        const double limit = job_.tolerance.value().work;
        const double most = course.work(settings_at(course, scheme, proposal, 1e-12, 1e-12)) + limit / 1000;
        for (double share = 0.8; 4 * course.work(expected) > limit && course.work(course.first) > most; share *= 0.8) {
            Settings coarser = settings_at(course, scheme, proposal, first_share * share, share);
            const bool is_too_long = coarser.step > std::max(course.first.step, proposal.stages / aim_.frequency);
            if (share < 1e-12 || (is_too_long && course.step_follows_mesh)) break;
            if (is_too_long && !scheme.traits().takes_points) coarser.step = course.first.step;
            course.first = coarser;
        }
        return {course, expected};
    }

private:
    /// As the scheme meets the medium. Only boxes end at its jumps, and only at those that stay where they are.
    [[nodiscard]] Detail in_space(const Scheme& scheme, int axis) const {
        const SchemeTraits& traits = scheme.traits();
        const bool fits_jumps = !traits.takes_points && !traits.step_follows_mesh && !survey_.irregular.moving &&
                                !survey_.irregular.in_space.empty();
        Detail detail = fits_jumps ? medium_.in_space[axis] : medium_.in_space[axis].across_jumps();
        if (survey_.irregular.moving || (traits.step_follows_mesh && survey_.irregular.at_seam)) detail.order = 1;
        return detail;
    }

    /// Likewise, with the walls' values.
    [[nodiscard]] Detail in_time(const Scheme& scheme) const {
        const bool fits_jumps = !scheme.traits().step_follows_mesh && measure_of_jumps_;
        Detail detail = fits_jumps ? medium_.in_time : medium_.in_time.across_jumps();
        detail.include(medium_.on_walls.across_jumps());
        if (survey_.irregular.moving) detail.order = 1;
        return detail;
    }

    void add_orders_of_medium(const Scheme& scheme, Course& course) const {
        for (int axis = 0; axis < job_.problem.dimensions(); ++axis) {
            course.orders_of_medium.push_back(
                std::min(in_space(scheme, axis).order, medium_.on_walls.across_jumps().order));
            if (scheme.traits().takes_points) course.orders_at_ends.push_back(medium_.order_at_ends[axis]);
        }
        if (!course.step_follows_mesh) course.orders_of_medium.push_back(HUGE_VAL);
        course.orders_of_medium.back() = std::min(course.orders_of_medium.back(), in_time(scheme).order);
    }

    /// Flat data tell nothing of the solution. It is taken to be a pulse as short as the medium and the drives allow.
    void imagine_waves_for_flat_data() {
        if (!std::ranges::all_of(aim_.data, std::mem_fn(&Fineness::is_flat))) return;
        const double on_walls = medium_.on_walls.across_jumps().spacing;
        aim_.frequency = std::max({aim_.frequency, 1 / medium_.in_time.spacing, 1 / on_walls});
        const double speed = survey_.waves.hyperbolic && survey_.waves.fastest > 0 ? survey_.waves.fastest : HUGE_VAL;
        for (int axis = 0; axis < std::ssize(aim_.data); ++axis) {
            const double width = std::min(
                {job_.problem.mesh_along(axis).length() / 8, medium_.in_space[axis].spacing, speed * on_walls});
            aim_.data[axis] = fineness_of_pulse(width);
        }
    }

    /// A face that moves to a jump widens a cell by up to a half, and that cell may make most of the error. So a count
    /// serves only if its widest cell is no wider than those of the count that was asked for.
    [[nodiscard]] std::function<std::int64_t(std::int64_t)> counting_for(const Scheme& scheme) const {
        const Mesh& mesh = job_.problem.mesh;
        std::vector<double> places;  // As shares of the domain.
        for (const Jump& jump : survey_.irregular.in_space) {
            if (!scheme.traits().takes_points) places.push_back((jump.at - mesh.left) / mesh.length());
        }
        return [&scheme, places](std::int64_t asked) {
            for (std::int64_t count = scheme.count_from(asked);; count = scheme.count_from(count + 1 + count / 1000)) {
                const auto cells = static_cast<double>(count);
                double widest = 1;
                for (const double place : places)
                    widest = std::max(widest, 1 + std::abs(std::remainder(place * cells, 1)));
                if (cells >= widest * static_cast<double>(asked)) return count;
            }
        };
    }

    /// Steps end at all the jumps in time, or else at none, since one that they nearly met would make a hidden error.
    /// On points a frame between steps is cheap only at a simple fraction of one.
    [[nodiscard]] double step_span(const Scheme& scheme) const {
        if (!survey_.irregular.in_time.empty()) return measure_of_jumps_.value_or(aim_.duration / std::numbers::phi);
        return std::min(aim_.duration, scheme.traits().takes_points ? 2 * frame_spacing_ : HUGE_VAL);
    }

    /// At a share of the proposal's levels, but at no less than a share of those that the medium needs.
    [[nodiscard]] Settings settings_at(const Course& course, const Scheme& scheme, const Proposal& proposal,
                                       double share, double share_for_medium) const {
        Settings settings{&scheme, proposal.stages, proposal.stepper, {}};
        const double nodes_in_cell = scheme.traits().takes_points ? 1 : proposal.stages;
        const double longest_step = proposal.stages * in_time(scheme).spacing / share_for_medium;
        for (int axis = 0; axis < job_.problem.dimensions(); ++axis) {
            double width = std::min(proposal.widths[axis] / share,
                                    nodes_in_cell * in_space(scheme, axis).spacing / share_for_medium);
            if (course.step_follows_mesh) width = std::min(width, longest_step / proposal.step);
            settings.counts.push_back(scheme.count_from(count_for(job_.problem.mesh_along(axis).length(), width)));
        }
        settings.step = course.step_follows_mesh
                            ? proposal.step * job_.problem.mesh.length() / static_cast<double>(settings.counts.front())
                            : course.fitted(std::min(proposal.step / share, longest_step));
        return settings;
    }

    const Job& job_;
    Job surveyed_;
    Survey survey_;
    Aim aim_;
    MediumDetail medium_;
    std::optional<double> measure_of_jumps_;
    double frames_ = 0;
    double frame_spacing_ = HUGE_VAL;
};

/// The one that the job names, or else those that "auto" may take for cells or points.
std::vector<const Scheme*> schemes_to_ask(const Job& job) {
    if (job.scheme.method != nullptr) return {job.scheme.method};
    if (job.problem.dimensions() > 1 || job.scheme.options.contains("stepper")) return {&scheme_for_points()};
    std::vector<const Scheme*> schemes = automatic_schemes();
    if (!job.problem.geometry.is_radial()) schemes.push_back(&scheme_for_points());
    return schemes;
}

}  // namespace

std::vector<Guess> first_guesses(const Job& job) {
    const Aim aim = aim_of(job);
    struct Ranked {
        Guess guess;
        std::tuple<int, bool, double> rank;  ///< Its drawbacks, whether it is second best, and then the work.
    };
    std::vector<Ranked> ranked;
    std::array<std::optional<Surveyor>, 2> surveyors;  // For cells, and for points.
    Message first_refusal;
    for (const Scheme* const scheme : schemes_to_ask(job)) {
        std::optional<Surveyor>& surveyor = surveyors[scheme->traits().takes_points ? 1 : 0];
        try {
            if (!surveyor) surveyor.emplace(job, aim, scheme->traits().takes_points);
            for (const Proposal& proposal : surveyor->proposals_of(*scheme)) {
                const Guess guess = surveyor->guess_from(*scheme, proposal);
                // A search sets up about five runs, and steps as much as three of the last would.
                const double set_up = scheme->cost(job.problem.model->structure(), proposal.stages, proposal.stepper)
                                          .nominal_seconds(0, 0);
                ranked.push_back({guess,
                                  {proposal.drawbacks, surveyor->is_second_best(*scheme),
                                   3 * guess.course.work(guess.expected) + 2 * set_up}});
            }
        } catch (const Refusal& refusal) {
            // What the job's reader refuses already names the file.
            if (first_refusal.empty())
                first_refusal = surveyor ? Message::of("{}: {}", job.file.string(), in_job_time(job.time, refusal))
                                         : Message(refusal);
        }
    }
    if (ranked.empty()) first_refusal.refuse();

    std::ranges::stable_sort(ranked, {}, &Ranked::rank);
    std::vector<Guess> guesses;
    for (const Ranked& each : ranked) {
        const auto has_its_method = [&](const Guess& other) {
            return other.expected.has_method_of(each.guess.expected);
        };
        if (std::ranges::none_of(guesses, has_its_method)) guesses.push_back(each.guess);
    }
    return guesses;
}

Job with_guessed_settings(Job job) {
    if (!job.tolerance || !job.settings.empty()) return job;
    const std::vector<Guess> guesses = first_guesses(job);
    const auto settled_by = [&](const Guess& guess) {
        const bool is_affordable = guess.course.work(guess.expected) <= job.tolerance->work;
        return guess.course.job(is_affordable ? guess.expected : guess.course.first);
    };
    const auto can_start = [&](const Guess& guess) {
        try {
            const Job settled = settled_by(guess);
            std::ignore = approved(settled, assess_method(settled, 1));
            return true;
        } catch (const Refusal&) {
            return false;
        }
    };
    const auto usable = std::ranges::find_if(guesses, can_start);
    Job settled = settled_by(usable != guesses.end() ? *usable : guesses.front());
    settled.notes.push_back(
        fmt::format("The job's tolerance is expected to need about {}. Only a run finds out what it does need.",
                    as_set_options(settled.settings)));
    return settled;
}

}  // namespace lozenge
