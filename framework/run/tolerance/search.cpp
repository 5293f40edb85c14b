#include "run/tolerance/search.hpp"

#include <algorithm>
#include <map>
#include <tuple>
#include <utility>

#include "base/error.hpp"
#include "run/time_loop.hpp"
#include "run/tolerance/first_guess.hpp"
#include "run/tolerance/shortfall.hpp"

namespace lozenge {
namespace {

/// Whether `next` might do better than a course that has ended so. What is rough on one kind of mesh, such as the
/// mirror image of a medium, may be smooth on the other, but data that are too rough to afford are so on any.
bool is_worth_trying(const Course& next, const Settings& last, Obstacle obstacle) {
    if (obstacle != Obstacle::roughness) return obstacle == Obstacle::refusal || obstacle == Obstacle::failure;
    return next.first.scheme != last.scheme && next.sees_detail(next.first);
}

class Search : private RunCheck, private Observer {
public:
    Search(const Tolerance& goal, const std::vector<Course>& courses, const Context& context, const SearchHooks& hooks,
           std::vector<Rung> rungs)
        : goal_(goal), courses_(courses), context_(context), hooks_(hooks), rungs_(std::move(rungs)) {
        const auto has_no_course = [&](const Rung& rung) { return course_of(rung) == nullptr; };
        if (std::ranges::any_of(rungs_, has_no_course)) rungs_.clear();
    }

    SearchOutcome run() try {
        if (!rungs_.empty() && rungs_.back().end == Rung::End::open && !attempt_last(true)) return broken_off();
        // Rungs that were saved may be on a later course, and then stay on it.
        const Course* const saved = rungs_.empty() ? nullptr : course_of(rungs_.back());
        if (saved != nullptr && !climb(*saved)) return broken_off();
        for (const Course& course : courses_) {
            if (!rungs_.empty() && !is_worth_trying(course, rungs_.back().settings, finding_of(rungs_.back()).obstacle))
                continue;
            if (!rungs_.empty() && outcome_of({}).work() + 3 * course.work(course.first) > goal_.work) continue;
            if (!climb(course)) return broken_off();
        }
        return conclude();
    } catch (const SearchStopped&) {
        hooks_.save(rungs_);
        throw;
    }

private:
    [[nodiscard]] const Course* course_of(const Rung& rung) const {
        const auto found = std::ranges::find_if(
            courses_, [&](const Course& course) { return course.first.has_method_of(rung.settings); });
        return found == courses_.end() ? nullptr : &*found;
    }

    /// That of the rung's course.
    [[nodiscard]] Finding finding_of(const Rung& rung) const {
        return Evidence(*course_of(rung), goal_, rungs_).finding();
    }

    [[nodiscard]] Finding best_finding() const {
        Finding best;
        for (const Course& course : courses_) {
            const Finding found = Evidence(course, goal_, rungs_).finding();
            if (found.is_better_than(best)) best = found;
        }
        return best;
    }

    [[nodiscard]] SearchOutcome outcome_of(const Finding& finding) const {
        return {goal_, rungs_, finding, {finding.estimated_error, time_.turned(finding.holds_until)}};
    }

    /// The caller's run was stopped.
    [[nodiscard]] SearchOutcome broken_off() const { return outcome_of(finding_for(in_hand_)); }

    /// What is known of that rung's solution.
    [[nodiscard]] Finding finding_for(int rung) const {
        const Evidence evidence(*course_of(rungs_[rung]), goal_, rungs_);
        const Finding best = evidence.finding();
        return best.rung == rung ? best : evidence.finding_for(rung);
    }

    /// False if the caller's run was stopped.
    bool climb(const Course& course) {
        while (const std::optional<Ladder::Move> move = Ladder(course, goal_, rungs_).next()) {
            rungs_.push_back({.settings = move->settings, .partner = move->partner, .may_be_last = move->may_be_last});
            if (!attempt_last(false)) return false;
        }
        return true;
    }

    /// Likewise.
    bool attempt_last(bool was_begun) {
        in_hand_ = static_cast<int>(rungs_.size()) - 1;
        Rung& rung = rungs_.back();
        const Course& course = *course_of(rung);
        std::erase_if(solutions_, [&](const auto& kept) { return kept.first != rung.partner; });
        try {
            const Job job = course.job(rung.settings);
            time_ = job.time;
            solved_until_ = time_.start;
            const bool is_delivered =
                rung.may_be_last && rung.partner >= 0 && hooks_.deliver && hooks_.may_deliver_again;
            is_delivered ? deliver_as_trial(job, was_begun)
                         : solve_apart(job, rung.may_be_last || rung.partner < 0 || is_long(rung));
            if (rung.end == Rung::End::open) return false;
        } catch (const Refusal& refusal) {
            if (was_begun) throw;  // It started before, so the fault is in what it left.
            give_up(Rung::End::refused, refusal);
        } catch (const Failure& failure) {
            if (rung.end == Rung::End::finished) throw;  // The solve is sound, so the fault is in writing it.
            give_up(Rung::End::failed, failure);
        }
        const double share =
            rung.end == Rung::End::finished ? 1 : (solved_until_ - time_.start) / (time_.end - time_.start);
        rung.work = rung.end == Rung::End::refused ? 0 : share * course.work(rung.settings);
        context_.note(describe_trial(rungs_, in_hand_));
        if (is_long(rung)) hooks_.save(rungs_);
        return true;
    }

    /// Whether it is worth saving, and worth looking for the cause of its length.
    [[nodiscard]] bool is_long(const Rung& rung) const { return course_of(rung)->work(rung.settings) > 0.5; }

    void give_up(Rung::End end, const Error& error) {
        rungs_.back().end = end;
        rungs_.back().trouble = Message(error).text(context_.wording);
        if (!first_trouble_) first_trouble_ = std::current_exception();
        if (const auto own = solutions_.find(in_hand_); own != solutions_.end()) own->second.mark_failed();
    }

    void begin_solution(const Job& job) {
        solutions_.erase(in_hand_);
        solutions_.try_emplace(in_hand_, job, goal_.fields, context_.threads);
        const int partner = rungs_[in_hand_].partner;
        if (partner < 0 || solutions_.contains(partner)) return;
        solutions_.try_emplace(partner, course_of(rungs_[partner])->job(rungs_[partner].settings), goal_.fields,
                               context_.threads);
    }

    void solve_apart(const Job& job, bool is_thorough) {
        begin_solution(job);
        needs_measurements_ = job.stop.has_value();
        const RunPlan plan = plan_run(job, assess_method(job, context_.threads));
        PreparedRun run = is_thorough ? prepare_run(job, plan) : prepare_run_again(job, plan);
        run.check = this;
        // A fault in the job can make a search long, and its user should not have to wait for the end to hear of it.
        if (is_long(rungs_[in_hand_]) && !std::exchange(has_warned_early_, true)) {
            for (const std::string& warning : run.warnings) context_.note(warning);
        }
        context_.on_start();
        std::ignore = run_time_loop(run, plan.frame_times, *this);
    }

    // A failure may be the solve's or the disk's, and only a solve apart can tell.
    void deliver_as_trial(const Job& job, bool may_go_on) try {
        begin_solution(job);
        delivered_ = -1;
        hooks_.deliver(job, *this, may_go_on);
        delivered_ = in_hand_;
        delivered_accuracy_ = accuracy();
    } catch (const Failure&) {
        if (rungs_[in_hand_].end != Rung::End::finished) solve_apart(job, true);
        throw;
    }

    SearchOutcome conclude() {
        solutions_.clear();
        const Finding best = best_finding();
        if (best.rung < 0 && first_trouble_) std::rethrow_exception(first_trouble_);
        if (best.rung < 0) Message::of("{}", rungs_.front().trouble).refuse();
        Job job = course_of(rungs_[best.rung])->job(rungs_[best.rung].settings);
        time_ = job.time;
        in_hand_ = best.rung;
        hooks_.save(rungs_);
        SearchOutcome outcome = outcome_of(best);
        // Later trials can show that less should have been claimed for it.
        const bool claims_too_much = delivered_accuracy_.holds_until != outcome.accuracy.holds_until &&
                                     !std::isnan(delivered_accuracy_.holds_until);
        if (!hooks_.deliver || (delivered_ == best.rung && !claims_too_much)) return outcome;
        try {
            hooks_.deliver(job, *this, true);
        } catch (const Failure& failure) {
            if (rungs_[best.rung].end != Rung::End::failed) throw;
            fail("{} {}", failure, describe_lasting_failure(outcome));
        }
        return outcome;
    }

    // As the check of a run.

    void look(const PreparedRun& run, double t, const FieldValues& nodes) override {
        Rung& rung = rungs_[in_hand_];
        if (rung.end != Rung::End::open) return;
        if (t == time_.start)
            rung = {.settings = rung.settings, .partner = rung.partner, .may_be_last = rung.may_be_last};
        solved_until_ = t;
        rung.starts_rough = !run.warnings.empty();
        const double size = solutions_.at(in_hand_).keep(run, t, nodes, rung);
        if (rung.partner < 0 || rung.partner_failed || t <= rung.differences.reached()) return;
        auto distances = solutions_.at(rung.partner).distances_to(run, t, [this] { heed_context(); });
        if (distances) {
            // Both solutions share the round-off of the fields themselves.
            for (double& distance : *distances) distance = std::max(distance, least_share * size);
            rung.differences.add(t, *distances);
        }
        rung.partner_failed = !distances;
    }

    void finish(const PreparedRun& run) override {
        Rung& rung = rungs_[in_hand_];
        if (rung.end != Rung::End::open) return;
        rung.end = Rung::End::finished;
        rung.work = course_of(rung)->work(rung.settings);
        rung.trouble = run.lookout.doubt_of_step();
        rung.loses_resolution = rung.loses_resolution || run.lookout.has_warned() || run.lookout.has_heard();
    }

    void save() override { hooks_.save(rungs_); }
    [[nodiscard]] Accuracy accuracy() const override { return outcome_of(finding_for(in_hand_)).accuracy; }

    // As the observer of a solve apart.

    [[nodiscard]] bool reads_measurements() const override { return needs_measurements_; }

    bool keep_going(double time) override {
        context_.progress((time - time_.start) / (time_.end - time_.start),
                          fmt::format("trial {}, t = {:.6g}", in_hand_ + 1, time_.turned(time)));
        heed_context();
        return true;
    }

    void heed_context() const {
        if (const int signal = context_.stop(); signal != 0) throw SearchStopped{signal};
    }

    const Tolerance& goal_;
    const std::vector<Course>& courses_;
    const Context& context_;
    const SearchHooks& hooks_;
    std::vector<Rung> rungs_;
    std::map<int, Solution> solutions_;  ///< Of the rung in hand and of its partner.
    int in_hand_ = -1;
    int delivered_ = -1;  ///< The rung whose solution the caller holds, if any.
    Accuracy delivered_accuracy_;
    TimeSettings time_;
    double solved_until_ = 0;
    bool needs_measurements_ = false;
    bool has_warned_early_ = false;
    std::exception_ptr first_trouble_;
};

}  // namespace

double SearchOutcome::work() const {
    double total = 0;
    for (const Rung& rung : rungs) total += rung.is_outdated ? 0 : rung.work;
    return total;
}

SearchOutcome search_courses(const Tolerance& goal, const std::vector<Course>& courses, const Context& context,
                             const SearchHooks& hooks, std::vector<Rung> rungs) {
    return Search(goal, courses, context, hooks, std::move(rungs)).run();
}

SearchOutcome search_for_tolerance(const Job& job, const Context& context, const SearchHooks& hooks,
                                   std::vector<Rung> rungs) {
    std::vector<Course> courses;
    for (Guess& guess : first_guesses(job)) courses.push_back(std::move(guess.course));
    // The least that supports a claim is a first trial and its check.
    const Tolerance& goal = job.tolerance.value();
    const auto least_work = [](const Course& course) { return 3 * course.work(course.first); };
    const double least = least_work(std::ranges::min(courses, {}, least_work));
    if (least > goal.work && rungs.empty()) {
        refuse(
            "{}: tolerance.work: even the coarsest runs that would tell anything take {:.2g} nominal seconds, and the "
            "limit is {:g}. Raise it, or end sooner.",
            job.file.string(), least, goal.work);
    }
    if (rungs.empty()) std::erase_if(courses, [&](const Course& course) { return least_work(course) > goal.work; });
    for (Course& course : courses) course.has_successor = &course != &courses.back();
    return search_courses(goal, courses, context, hooks, std::move(rungs));
}

}  // namespace lozenge
