#include "run/tolerance/shortfall.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "base/error.hpp"

namespace lozenge {
namespace {

std::string extent_of(const SearchOutcome& outcome) {
    const std::vector<Differences::Record>& records = outcome.rungs[outcome.finding.rung].differences.records;
    if (std::isnan(outcome.finding.holds_until)) return "cannot be shown to hold at any time";
    if (outcome.finding.holds_until == records.front().time) return "holds only in the first frame";
    return fmt::format("holds only up to t = {:.6g}", outcome.accuracy.holds_until);
}

std::string cause_of(const SearchOutcome& outcome) {
    const Rung& best = outcome.rungs[outcome.finding.rung];
    const auto last_of_course = std::find_if(outcome.rungs.rbegin(), outcome.rungs.rend(), [&](const Rung& rung) {
        return rung.settings.has_method_of(best.settings);
    });
    switch (outcome.finding.obstacle) {
        case Obstacle::round_off:
            return fmt::format(
                "Round-off prevents it, in a solution whose norm reaches {:.2g}, and a finer mesh would not help. Ask "
                "for a larger tolerance{}.",
                best.size, std::isnan(outcome.finding.holds_until) ? "" : ", or end sooner");
        case Obstacle::chaos:
            return "The solution is resolved, but the least differences grow in it, as in chaos or an instability, so "
                   "finer meshes no longer agree for longer. End sooner, or judge the later frames by their "
                   "statistics.";
        case Obstacle::shock:
            return "Then the solution grows sharper than any mesh that was tried, as at a shock or a singularity. End "
                   "sooner. If it is only steep, raise tolerance.work.";
        case Obstacle::roughness:
            return fmt::format(
                "The solution is not smooth, so its error falls only as the power {:.1f} of the mesh's spacing, and "
                "would need more work than the limit of {:g}. Look for a corner or a jump in the data or the medium, "
                "or for data that do not fit the walls or close on the ring. Or ask for a larger tolerance.",
                outcome.finding.order, outcome.goal.work);
        case Obstacle::failure:
        case Obstacle::refusal:
            return fmt::format("Finer settings ran into trouble: {}", last_of_course->trouble);
        default:
            return fmt::format(
                "It needs more work than the limit of {:g} nominal seconds. Raise tolerance.work, end sooner, or ask "
                "for a larger tolerance.",
                outcome.goal.work);
    }
}

}  // namespace

std::string describe_trial(const std::vector<Rung>& rungs, int place) {
    const Rung& rung = rungs[place];
    std::string text = fmt::format("Trial {}: {}", place + 1, rung.settings.text());
    if (rung.end != Rung::End::finished) {
        const std::string cause = rung.trouble.substr(0, rung.trouble.find(". "));  // The search sees to the mend.
        return fmt::format("{}; it {}: {}.", text, rung.end == Rung::End::failed ? "fails" : "cannot start", cause);
    }
    if (!rung.is_compared()) return text + ".";
    return fmt::format("{}; differs from trial {} by {:.1e}.", text, rung.partner + 1, rung.differences.largest());
}

const char* name_of(Obstacle obstacle) {
    constexpr std::array names{"", "work", "round-off", "chaos", "shock", "roughness", "failure", "refusal"};
    return names.at(static_cast<std::size_t>(obstacle));
}

std::string describe_shortfall(const Job& job, const SearchOutcome& outcome) {
    std::string estimate;
    if (!std::isnan(outcome.finding.estimated_error)) {
        const std::vector<double>& by_field = outcome.rungs[outcome.finding.rung].differences.by_field;
        estimate = fmt::format(", and the error in {} reaches about {:.1e}",
                               outcome.goal.fields[std::ranges::max_element(by_field) - by_field.begin()],
                               outcome.finding.estimated_error);
    }
    return fmt::format("{}: tolerance: {:g} is not met. It {}{}. {}", job.file.string(), outcome.goal.error,
                       extent_of(outcome), estimate, cause_of(outcome));
}

std::string describe_lasting_failure(const SearchOutcome& outcome) {
    return fmt::format(
        "The search for the tolerance has tried finer meshes and shorter steps in vain, which points to a singularity. "
        "The tolerance {}.",
        extent_of(outcome));
}

std::vector<std::string> warnings_under_tolerance(const Job& job, const SearchOutcome& outcome,
                                                  std::vector<std::string> warnings) {
    std::erase_if(warnings, [&](const std::string& warning) { return is_answered_by_tolerance(job, warning); });
    const double size = outcome.rungs[outcome.finding.rung].size;
    if (outcome.finding.is_met() && size > 0 && outcome.goal.error > size / 10) {
        warnings.push_back(
            fmt::format("{}: tolerance: {:g} says little of a solution whose L2 norm is at most {:.1e}. It is not "
                        "relative, so give it in the job's units.",
                        job.file.string(), outcome.goal.error, size));
    }
    return warnings;
}

bool is_answered_by_tolerance(const Job& job, const std::string& warning) {
    return std::ranges::any_of(std::array{"mesh", "mesh.cells", "mesh.points", "time.step"}, [&](const char* key) {
        return warning.starts_with(fmt::format("{}: {}: ", job.file.string(), key));
    });
}

}  // namespace lozenge
