#include "schemes/diamond/walls/wall_check.hpp"

#include <algorithm>
#include <cmath>
#include <string>

#include "base/counted.hpp"
#include "base/error.hpp"
#include "plugins/host/field_names.hpp"
#include "problem/principal_part.hpp"
#include "schemes/wall_checks.hpp"

namespace lozenge {
namespace {

/// A diamond of the linear scheme, with whole edges.
struct LinearDiamond {
    Matrix to_edges;   ///< From its lower edges to its upper edges.
    Matrix to_stages;  ///< From its lower edges to its stages.
};

LinearDiamond linear_diamond(const LocalSystem& system, const Matrix& jacobian) {
    const Matrix D = system.D.cast<double>();
    const Matrix G = system.G.cast<double>();
    const Matrix to_stages = LuFactors(system.linearised(jacobian).cast<double>()).solve(system.E.cast<double>());
    return {G + Matrix(D * to_stages), to_stages};
}

/// Takes the inner lower edge and the lowest corner of a diamond on the wall to its inner upper edge and its highest
/// corner. `responses` is from `WallEquations`, for n fields.
Matrix wall_map(const DiamondShape& shape, const LocalSystem& system, const PreciseMatrix& responses, int n,
                Side side) {
    const int r = shape.stages;
    const int edge = r * n;
    const Matrix D = system.D.cast<double>();
    const Matrix known = responses.rightCols(edge + n).cast<double>();
    const Matrix stages = known.topRows(system.unknowns());
    const double sign = r % 2 == 0 ? 1 : -1;  // 1 − Σ d_k, the share of a lower value in the upper one.
    Matrix wall = Matrix::Zero(edge + n, edge + n);
    wall.topRows(edge) =
        Matrix(D * stages).middleRows(side == Side::left ? edge : 0, edge) + sign * known.bottomRows(edge);
    for (int f = 0; f < n; ++f) {
        wall(edge + f, edge + f) = sign;
        for (int k = 0; k < r; ++k) {
            wall.row(edge + f) += static_cast<double>(shape.tableau.d[k]) * stages.row(shape.entry(f, k, k));
        }
    }
    return wall;
}

/// How much a disturbance beside the wall grows in 40 steps. `wall` is from `wall_map`.
double growth_beside_wall(const LinearDiamond& diamond, const Matrix& wall, Side side) {
    constexpr int steps = 48;
    constexpr int settling_steps = 8;
    constexpr int cells = 24;  // At a cell in each step, a signal needs the whole trial to go there and back.
    const Eigen::Index edge = diamond.to_edges.rows() / 2;
    Vector edges = Vector::Zero(2 * cells * edge);
    const Eigen::Index beside = side == Side::left ? 0 : edges.size() - edge;
    Vector at_wall = Vector::Zero(wall.rows());
    // The four edges nearest the wall get values with no pattern, which hold every wavelength.
    for (Eigen::Index k = 0; k < 4 * edge; ++k) {
        edges[side == Side::left ? k : edges.size() - 1 - k] = std::sin(static_cast<double>(1 + k * k));
    }
    const auto sweep = [&](Eigen::Index offset, Eigen::Index count) {
        Eigen::Map<Matrix> row(edges.data() + offset, 2 * edge, count);
        row = Matrix(diamond.to_edges * Matrix(row));
    };
    // Stage values measure it, since they ignore the part of an edge that never feeds back.
    const auto size = [&] { return Matrix(diamond.to_stages * Matrix(edges.reshaped(2 * edge, cells))).norm(); };
    double settled_size = 0;
    double last_size = 0;
    for (int step = 1; step <= steps; ++step) {
        at_wall.head(edge) = edges.segment(beside, edge);
        at_wall = Vector(wall * at_wall);
        edges.segment(beside, edge) = at_wall.head(edge);
        edges.segment(edges.size() - edge - beside, edge).setZero();
        sweep(edge, cells - 1);
        if (step == settling_steps) settled_size = size();
        if (step == steps) last_size = size();
        sweep(0, cells);
    }
    return last_size / settled_size;
}

/// Whether the conditions are well posed, and the wall's system is regular and stable for short waves.
bool wall_works(const Structure& structure, const DiamondShape& actual, Side side, const Matrix& conditions,
                const Matrix& jacobian) {
    const auto part = principal_part(structure, HiddenConstraints(structure), jacobian);
    if (part && !conditions_fix_incoming_waves(*part, conditions, inward(side))) return false;

    const DiamondShape shape(structure, actual.dx * wall_trial_refinement,
                             {.stages = actual.stages, .step = actual.dt * wall_trial_refinement},
                             DiamondShape::Edges::whole);
    const WallEquations equations(structure, shape, side, conditions, jacobian);
    const std::optional<PreciseMatrix> responses = equations.responses();
    if (!responses) return false;
    const LocalSystem system = diamond_system(shape);
    const LinearDiamond diamond = linear_diamond(system, jacobian);
    const Matrix wall = wall_map(shape, system, *responses, structure.size(), side);
    const Matrix absorbing_wall = Matrix::Zero(wall.rows(), wall.cols());
    constexpr double most_gain = 100;  // An empirical margin. Over 40 steps it is a growth of 12% in each.
    const double growth = growth_beside_wall(diamond, wall, side);
    // The wall is not to blame for what grows beside one that absorbs everything.
    return growth < most_gain || growth < most_gain * growth_beside_wall(diamond, absorbing_wall, side);
}

/// Tries about half the stable limit, if the step is far below it.
bool works_at_longer_step(const Structure& structure, const DiamondShape& shape, Side side, const Matrix& conditions,
                          const Matrix& jacobian) {
    const auto part = principal_part(structure, HiddenConstraints(structure), jacobian);
    const double speed = part ? part->rough_speed() : 0;
    if (speed == 0) return false;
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
        bool is_on_paper = true;
        for (int field = 0, row = 0; field < structure.size(); ++field) {
            if (!chosen[field]) continue;
            conditions(row++, field) = 1;
            names += (names.empty() ? "" : " and ") + structure.fields[field];
            is_on_paper = is_on_paper && !is_auxiliary(structure, field);
        }
        if (is_on_paper && wall_works(structure, smallest, side, conditions, jacobian))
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
        wall_key(side), stages);
}

Matrix checked_wall_conditions(const Problem& problem, const DiamondShape& shape, Side side, const Matrix& jacobian) {
    const Structure& structure = problem.model->structure();
    const std::vector<WallCondition>& given = problem.boundary.wall(side);
    const std::string key = wall_key(side);
    const int open = structure.size() - HiddenConstraints(structure).count();
    if (open % 2 != 0) {
        refuse(
            "{}: the diamond scheme has no walls for this model, whose {} free fields cannot be shared between two "
            "ends. Use a periodic boundary.",
            key, open);
    }
    const int needed = open / 2;
    const auto needs = [&] {
        return fmt::format("This model needs {} on each wall{}.{}", counted(needed, "condition"),
                           workable_conditions(structure, shape, side, needed, jacobian), counting_rule(structure));
    };
    if (std::ssize(given) != needed) refuse_condition_count(key, std::ssize(given), needed, needs());
    Matrix conditions(needed, structure.size());
    for (int k = 0; k < needed; ++k) {
        for (int f = 0; f < structure.size(); ++f) conditions(k, f) = given[k].coefficients[f];
    }
    if (!wall_works(structure, shape, side, conditions, jacobian)) {
        if (works_at_longer_step(structure, shape, side, conditions, jacobian))
            refuse("{}", short_step_objection(side, shape.stages));
        refuse_failed_walls(key,
                            "these conditions make the wall's equations singular or unstable, as do those that leave "
                            "an incoming wave free or amplify an outgoing one.",
                            needs());
    }
    return conditions;
}

}  // namespace lozenge
