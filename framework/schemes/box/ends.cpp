#include "schemes/box/ends.hpp"

#include <vector>

#include "base/error.hpp"
#include "plugins/host/field_names.hpp"
#include "problem/initial_state.hpp"
#include "problem/medium.hpp"
#include "problem/potentials.hpp"
#include "schemes/box/seam.hpp"
#include "schemes/box/walls.hpp"

namespace lozenge {
namespace {

void require_gauge_symmetry(const Problem& problem, const Potential& gauge) {
    const std::string& name = problem.model->structure().fields[gauge.field];
    if (problem.boundary.has_layers()) {
        refuse(
            "boundary.absorb: a layer would pull on {}, whose value has no meaning. Remove it, and "
            "give \"damping\" a rate that rises towards the walls.",
            potential_in_words(problem.model->structure(), gauge.field));
    }
    if (!problem.damping.empty() && problem.damping[gauge.field] && !problem.damping[gauge.field]->is_constant()) {
        refuse(
            "damping.{0}: the value of the potential {0} has no meaning, so a rate that varies cannot act on it. "
            "Damp its slope instead.",
            name);
    }
}

}  // namespace

Matrix per_stage(const Matrix& fields, const Matrix& times) {
    const Eigen::Index r = times.rows();
    Matrix result(fields.rows() * r, fields.cols() * r);
    for (Eigen::Index g = 0; g < fields.cols(); ++g) {
        for (Eigen::Index f = 0; f < fields.rows(); ++f) result.block(f * r, g * r, r, r) = fields(f, g) * times;
    }
    return result;
}

Vector held_in_time(const Vector& values, int r) {
    const Matrix by_time = values.transpose().replicate(r, 1);  // r × quantities.
    return by_time.reshaped();
}

Vector corner_after(const BoxShape& shape, Vector corner, const Vector& stages) {
    for (Eigen::Index k = 0; k < corner.size(); ++k)
        corner[k] += shape.d.dot((stages.segment(k * shape.r, shape.r).array() - corner[k]).matrix());
    return corner;
}

Vector state_at_end(const Problem& problem, Side side) {
    const Matrix state = initial_state(problem, std::vector{problem.mesh.end(side), Medium(problem).just_inside(side)});
    return state.row(state.row(0).allFinite() ? 0 : 1).transpose();
}

std::unique_ptr<BoxEnds> make_box_ends(const BoxShape& shape, const Forcing& forcing) {
    const Problem& problem = forcing.problem();
    for (const Potential& gauge : find_gauges(problem)) require_gauge_symmetry(problem, gauge);
    return problem.boundary.periodic ? make_box_seam(shape, problem) : make_box_walls(shape, forcing);
}

}  // namespace lozenge
