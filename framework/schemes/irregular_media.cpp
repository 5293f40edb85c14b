#include "schemes/irregular_media.hpp"

#include <cmath>

#include "base/error.hpp"

namespace lozenge {
namespace {

/// Nearer 0 than round-off in the domain, a place is printed as 0.
double tidy_position(const Mesh& mesh, double x) { return std::abs(x) < 1e-12 * mesh.length() ? 0 : x; }

}  // namespace

std::optional<std::string> diamonds_trouble(const Problem& problem, const Irregularities& found) {
    const Mesh& mesh = problem.mesh;
    if (const auto& wall = found.at_wall) {
        const std::string what = wall->key == "model" ? "the model" : wall->key;
        const std::string where = fmt::format("the {} wall, at x = {:.4g}", name_of(wall->side), mesh.end(wall->side));
        return wall->on_wall
                   ? fmt::format("{} is not finite on {}, where diamonds have stages", what, where)
                   : fmt::format(
                         "{} has a pole or a jump within half a cell of {}, and diamonds reach that far beyond it",
                         what, where);
    }
    if (found.in_space.empty() && !found.at_seam) return std::nullopt;
    const Jump& jump = found.in_space.empty() ? *found.at_seam : found.in_space.front();
    return fmt::format("the medium jumps near x = {:.4g}, in {}, and a diamond that straddles a jump loses its order",
                       tidy_position(mesh, jump.at), jump.key);
}

void require_finite_on_walls(const Problem& problem, const Irregularities& found) {
    if (!found.at_wall || !found.at_wall->on_wall) return;
    refuse(
        "{}: {}. Use the method \"box\", which needs the model only inside the domain, or give it its limit there with "
        "if(...).",
        found.at_wall->key, *diamonds_trouble(problem, found));
}

bool ends_a_step(const Problem& problem, const Jump& jump, double step) {
    const double steps = (jump.at - problem.start_time) / step;
    return std::abs(steps - std::round(steps)) < 1e-6;
}

std::vector<std::string> jump_warnings(const Problem& problem, const Irregularities& found,
                                       std::optional<double> box_step) {
    std::vector<std::string> warnings;
    if (const auto trouble = box_step ? std::nullopt : diamonds_trouble(problem, found)) {
        warnings.push_back(
            fmt::format("scheme.method: {}. The result may be far less accurate than the mesh suggests. Smooth it over "
                        "a few cells, or use the method \"box\".",
                        *trouble));
    }
    for (const Jump& jump : found.in_space) {
        if (!box_step || problem.mesh.has_face_at(jump.at)) continue;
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
        if (box_step && ends_a_step(problem, jump, *box_step)) continue;
        warnings.push_back(
            fmt::format("{}: jumps at t = {:.6g}, inside a step, so the error is of first order in the step. Smooth it "
                        "over a few steps, or use the method \"box\" with a time.step that ends there.",
                        jump.key, jump.at));
        break;
    }
    for (const Jump& jump : found.of_wall_data) {
        warnings.push_back(
            fmt::format("{}: the wall data jump at t = {:.6g}. A sharp front will spread from there and cost accuracy. "
                        "Switch them smoothly.",
                        jump.key, jump.at));
    }
    return warnings;
}

}  // namespace lozenge
