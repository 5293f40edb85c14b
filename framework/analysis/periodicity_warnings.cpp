#include "analysis/periodicity_warnings.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "base/decimal.hpp"
#include "base/error.hpp"
#include "problem/jump.hpp"

namespace lozenge {
namespace {

struct EndData {
    double value = 0;
    double slope = 0;
};

/// The limit from inside the domain, so that data which are repeated with floor() or round() count as they are used.
EndData data_at_end(const SpaceTimeFunction& data, double end, double inward, double t) {
    const double near = data(end + inward, t);
    const double far = data(end + 2 * inward, t);
    return {2 * near - far, (far - near) / inward};
}

bool admits_jump(Problem problem, const std::vector<double>& jump) try {
    problem.boundary.jump = jump;
    check_jump(problem);
    return true;
} catch (const Refusal&) {
    return false;
}

// A kink's tails leave its height a little short of the period of the equation. These guess that period.
double nearest_multiple_of_pi(double height) {
    const double multiple = std::round(height / std::numbers::pi) * std::numbers::pi;
    return std::abs(height - multiple) <= 0.02 * std::abs(height) ? multiple : height;
}
double to_digits(double height, int digits) { return nearest_double(fmt::format("{:.{}g}", height, digits)); }
double to_three_digits(double height) { return to_digits(height, 3); }
double to_nine_digits(double height) { return to_digits(height, 9); }

std::string jump_as_json(const std::vector<std::string>& fields, const std::vector<double>& jump) {
    std::string entries;
    for (std::size_t f = 0; f < jump.size(); ++f) {
        if (jump[f] == 0) continue;
        const double turns = std::round(jump[f] / std::numbers::pi);
        const std::string height =
            jump[f] == turns * std::numbers::pi ? fmt::format("\"{}*pi\"", turns) : fmt::format("{:.9g}", jump[f]);
        entries += fmt::format("{}\"{}\": {}", entries.empty() ? "" : ", ", fields[f], height);
    }
    return "{\"jump\": {" + entries + "}}";
}

/// `heights` holds right − left for the fields that look like a kink, and zero for the others.
std::string mend_for(const Problem& problem, const std::vector<double>& heights) {
    const std::vector<std::string>& fields = problem.model->structure().fields;
    if (std::all_of(heights.begin(), heights.end(), [](double height) { return height == 0; })) {
        return problem.boundary.jump.empty() ? "Widen the domain, or use walls."
                                             : "Widen the domain, check boundary.jump, or use walls.";
    }
    std::vector<double> jump(heights.size());
    for (const auto guess : {nearest_multiple_of_pi, to_three_digits, to_nine_digits}) {
        std::transform(heights.begin(), heights.end(), jump.begin(), guess);
        if (!admits_jump(problem, jump)) continue;
        return fmt::format("For a kink on a ring, use \"boundary\": {}. Otherwise use walls.",
                           jump_as_json(fields, jump));
    }
    return fmt::format("Use walls: {} would fit the data, but a jump must be a period of the equation.",
                       jump_as_json(fields, jump));
}

}  // namespace

std::vector<std::string> periodicity_warnings(const Problem& problem, const std::vector<FieldSurvey>& surveys) {
    if (!problem.boundary.periodic) return {};
    const Mesh& mesh = problem.mesh;
    const double inward = 1e-3 * std::min(mesh.width(0), mesh.width(mesh.cells - 1));
    std::vector<std::string> warnings;
    std::vector<std::string> steps;
    std::vector<double> heights(surveys.size());
    for (int field = 0; field < std::ssize(problem.initial); ++field) {
        if (!problem.initial[field] || !problem.model->structure().evolves(field)) continue;
        const SpaceTimeFunction& data = *problem.initial[field];
        const FieldSurvey& survey = surveys[field];
        const EndData left = data_at_end(data, mesh.left, inward, problem.start_time);
        const EndData right = data_at_end(data, mesh.right, -inward, problem.start_time);
        const double jump = problem.boundary.jump.empty() ? 0 : problem.boundary.jump[field];
        const double height = right.value - left.value;
        const double slope_scale = std::max(survey.steepest, survey.scale / mesh.length());
        if (std::abs(height - jump) > 1e-3 * survey.scale) {
            if (std::abs(height) > 0.25 * survey.scale) heights[field] = height;
            steps.push_back(fmt::format("{}: the data are not periodic: {:.6g} at x = {} and {:.6g} at x = {}{}. ",
                                        data.name, left.value, mesh.left, right.value, mesh.right,
                                        jump != 0 ? fmt::format(", against a jump of {:.6g}", jump) : ""));
        } else if (std::abs(right.slope - left.slope) > 0.05 * slope_scale + survey.round_off / mesh.dx()) {
            warnings.push_back(fmt::format(
                "{}: the data are not periodic in their slope: {:.4g} at x = {} and {:.4g} at x = {}. The corner "
                "will cost accuracy. Widen the domain, or use walls.",
                data.name, left.slope, mesh.left, right.slope, mesh.right));
        }
    }
    for (const std::string& step : steps) warnings.push_back(step + mend_for(problem, heights));
    return warnings;
}

}  // namespace lozenge
