#include "scheme/wall_check.hpp"

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>

#include "base/error.hpp"
#include "scheme/principal_part.hpp"

namespace lozenge {
namespace {

const char* key_of(Side side) { return side == Side::left ? "boundary.left" : "boundary.right"; }

/// How much a disturbance beside the wall grows in 40 steps, in the linear scheme with whole edges. `wall` takes the
/// inner lower edge and the lowest corner to the inner upper edge and the highest corner.
double growth_beside_wall(const Matrix& diamond, const Matrix& wall, const Matrix& to_stages, Side side) {
    constexpr int steps = 48;
    constexpr int settling_steps = 8;
    constexpr int cells = 24;
    const Eigen::Index edge = diamond.rows() / 2;
    Vector edges = Vector::Zero(2 * cells * edge);
    const Eigen::Index beside = side == Side::left ? 0 : edges.size() - edge;
    Vector at_wall = Vector::Zero(wall.rows());
    for (Eigen::Index k = 0; k < 4 * edge; ++k) {
        edges[side == Side::left ? k : edges.size() - 1 - k] = std::sin(static_cast<double>(1 + k * k));
    }
    const auto sweep = [&](Eigen::Index offset, Eigen::Index count) {
        Eigen::Map<Matrix> row(edges.data() + offset, 2 * edge, count);
        row = Matrix(diamond * Matrix(row));
    };
    double settled = 0;
    double size = 0;
    for (int step = 1; step <= steps; ++step) {
        at_wall.head(edge) = edges.segment(beside, edge);
        at_wall = Vector(wall * at_wall);
        edges.segment(beside, edge) = at_wall.head(edge);
        edges.segment(edges.size() - edge - beside, edge).setZero();
        sweep(edge, cells - 1);
        // Stage values measure it, since they ignore the part of an edge that never feeds back.
        if (step == settling_steps || step == steps) {
            settled = std::exchange(size, Matrix(to_stages * Matrix(edges.reshaped(2 * edge, cells))).norm());
        }
        sweep(0, cells);
    }
    return size / settled;
}

/// Whether the conditions are well posed, and the wall's system is regular and stable for short waves.
/// The trial mesh is so fine that the terms without derivatives play no part: a mass would hide a singular system, and
/// the PDE's own growth would pass for instability.
bool wall_works(const Structure& structure, const DiamondShape& actual, Side side, const Matrix& conditions,
                const Matrix& jacobian) {
    const auto part = principal_part(structure, HiddenConstraints(structure), jacobian);
    if (part && !conditions_fix_incoming_waves(*part, conditions, side == Side::left ? 1 : -1)) return false;

    constexpr double refinement = 0x1p-10;
    const int r = actual.stages;
    const int n = structure.size();
    const DiamondShape shape(structure, actual.dx * refinement, {.stages = r, .step = actual.dt * refinement},
                             DiamondShape::Edges::whole);
    const WallEquations equations(structure, shape, side, conditions, jacobian);
    const std::optional<PreciseMatrix> responses = equations.responses();
    if (!responses) return false;
    const LocalSystem system = diamond_system(shape);
    const Matrix D = system.D.cast<double>();
    const Matrix G = system.G.cast<double>();
    const Matrix to_stages = LuFactors(system.linearised(jacobian).cast<double>()).solve(system.E.cast<double>());
    const Matrix diamond = G + Matrix(D * to_stages);

    const int edge = r * n;
    const Matrix known = responses->rightCols(edge + n).cast<double>();
    const Matrix stages = known.topRows(system.unknowns());
    const double sign = r % 2 == 0 ? 1 : -1;
    Matrix wall = Matrix::Zero(edge + n, edge + n);
    wall.topRows(edge) =
        Matrix(D * stages).middleRows(side == Side::left ? edge : 0, edge) + sign * known.bottomRows(edge);
    for (int f = 0; f < n; ++f) {
        wall(edge + f, edge + f) = sign;
        for (int k = 0; k < r; ++k) {
            wall.row(edge + f) += static_cast<double>(shape.tableau.d[k]) * stages.row(f * r * r + shape.stage(k, k));
        }
    }

    const auto growth = [&](const Matrix& map) { return growth_beside_wall(diamond, map, to_stages, side); };

    return growth(wall) < 100 * std::max(1.0, growth(Matrix::Zero(edge + n, edge + n)));
}

/// Tries about half the stable limit, if the step is far below it.
bool works_at_longer_step(const Structure& structure, const DiamondShape& shape, Side side, const Matrix& conditions,
                          const Matrix& jacobian) {
    const auto part = principal_part(structure, HiddenConstraints(structure), jacobian);
    if (!part || part->transport.isZero(0)) return false;
    const double speed = std::sqrt(Matrix(part->transport * part->transport).cwiseAbs().maxCoeff());
    const DiamondShape longer(structure, shape.dx, {.stages = shape.stages, .step = 0.5 * shape.dx / speed},
                              DiamondShape::Edges::whole);
    return longer.dt > 4 * shape.dt && wall_works(structure, longer, side, conditions, jacobian);
}

/// Some sets of `count` fields on which conditions can be set, such as `on u, or on w`.
std::string workable_conditions(const Structure& structure, const DiamondShape& shape, Side side, int count,
                                const Matrix& jacobian) {
    constexpr int most_tried = 200;
    constexpr int most_listed = 4;
    const DiamondShape smallest(structure, shape.dx, {.stages = 1, .step = shape.dt}, DiamondShape::Edges::whole);
    std::vector<bool> chosen(structure.size());
    std::fill_n(chosen.begin(), count, true);
    std::string sets;
    int tried = 0;
    int listed = 0;
    do {
        Matrix conditions = Matrix::Zero(count, structure.size());
        std::string names;
        for (int field = 0, row = 0; field < structure.size(); ++field) {
            if (!chosen[field]) continue;
            conditions(row++, field) = 1;
            names += (names.empty() ? "" : " and ") + structure.fields[field];
        }
        if (wall_works(structure, smallest, side, conditions, jacobian))
            sets += (listed++ == 0 ? "on " : ", or on ") + names;
    } while (++tried < most_tried && listed < most_listed && std::prev_permutation(chosen.begin(), chosen.end()));
    return sets.empty() || count == 0 ? "" : ": for instance " + sets;
}

}  // namespace

std::string short_step_objection(Side side, int stages) {
    return fmt::format(
        "{}: with {} stages and a step so far below the stable limit, the wall's equations are too "
        "sensitive to solve. Take a longer step, which costs the diamond scheme little accuracy, or fewer "
        "stages, or the method \"box\".",
        key_of(side), stages);
}

Matrix checked_wall_conditions(const Problem& problem, const DiamondShape& shape, Side side, const Matrix& jacobian) {
    const Structure& structure = problem.model->structure();
    const std::vector<WallCondition>& given = side == Side::left ? problem.boundary.left : problem.boundary.right;
    const char* const key = key_of(side);
    const int open = structure.size() - HiddenConstraints(structure).count();
    if (open % 2 != 0) {
        refuse(
            "{}: the diamond scheme has no walls for this model, whose {} free fields cannot be shared between two "
            "ends. Use a periodic boundary.",
            key, open);
    }
    const int needed = open / 2;
    const auto needs = [&] {
        return fmt::format("This model needs {} condition{} on each wall{}.", needed, needed == 1 ? "" : "s",
                           workable_conditions(structure, shape, side, needed, jacobian));
    };
    if (static_cast<int>(given.size()) != needed) {
        refuse("{}: too {} conditions ({}). {}", key, static_cast<int>(given.size()) > needed ? "many" : "few",
               given.size(), needs());
    }
    Matrix conditions(needed, structure.size());
    for (int k = 0; k < needed; ++k) {
        for (int f = 0; f < structure.size(); ++f) conditions(k, f) = given[k].coefficients[f];
    }
    if (!wall_works(structure, shape, side, conditions, jacobian)) {
        if (works_at_longer_step(structure, shape, side, conditions, jacobian))
            refuse("{}", short_step_objection(side, shape.stages));
        refuse(
            "{}: these conditions make the wall's equations singular or unstable, as do those that leave an incoming "
            "wave free or amplify an outgoing one. {} For an open end, add a layer "
            "with \"absorb\".",
            key, needs());
    }
    return conditions;
}

}  // namespace lozenge
