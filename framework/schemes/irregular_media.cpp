#include "schemes/irregular_media.hpp"

#include <cmath>

#include "base/error.hpp"

namespace lozenge {

double tidy_position(const Mesh& mesh, double x) { return std::abs(x) < 1e-12 * mesh.length() ? 0 : x; }

bool ends_a_step(const Problem& problem, const Jump& jump, double step) {
    const double steps = (jump.at - problem.start_time) / step;
    return std::abs(steps - std::round(steps)) < 1e-6;
}

std::vector<std::string> jump_warnings(const Survey& survey, const CellEnds& ends) {
    const Problem& problem = survey.problem;
    const Irregularities& found = survey.irregular;
    std::vector<std::string> warnings;
    for (const Jump& jump : found.in_space) {
        if (ends.mesh == nullptr || ends.mesh->has_face_at(jump.at)) continue;
        warnings.push_back(
            fmt::format("{}: jumps inside a cell near x = {:.6g}, so the error is of first order in the cell's width. "
                        "Put a face there with mesh.faces.",
                        jump.key, tidy_position(problem.mesh, jump.at)));
        break;
    }
    if (found.moving) {
        warnings.push_back(
            fmt::format("{}: has a jump near x = {:.6g} that moves or passes, so no face can stay on it, and the error "
                        "is of first order in the cell's width. Smooth it over a few cells.",
                        found.moving->key, found.moving->at));
    }
    for (const Jump& jump : found.in_time) {
        if (ends.step && ends_a_step(problem, jump, *ends.step)) continue;
        warnings.push_back(
            fmt::format("{}: jumps at t = {:.6g}, inside a step, so the error is of first order in the step. Smooth it "
                        "over a few steps, or use the method \"box\" with a time.step that ends there.",
                        jump.key, jump.at));
        break;
    }
    if (!found.of_wall_data.empty()) {
        const Jump& jump = found.of_wall_data.front();
        warnings.push_back(
            fmt::format("{}: the wall data jump at t = {:.6g}. A sharp front will spread from there and cost accuracy. "
                        "Switch them smoothly.",
                        jump.key, jump.at));
    }
    return warnings;
}

}  // namespace lozenge
