#include "schemes/fourier/mirror.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "base/error.hpp"
#include "problem/forcing.hpp"
#include "problem/probes.hpp"
#include "problem/section.hpp"
#include "schemes/fourier/probes.hpp"

namespace lozenge::fourier {
namespace {

/// The one field that a condition names, or −1.
int field_of(const WallCondition& condition) {
    const std::vector<double>& weights = condition.coefficients;
    const auto is_named = [](double weight) { return weight != 0; };
    if (std::count_if(weights.begin(), weights.end(), is_named) != 1) return -1;
    return static_cast<int>(std::find_if(weights.begin(), weights.end(), is_named) - weights.begin());
}

/// Entry (f, g) is what K and the L's ask of R_f R_g / s, or 0. Nothing if they ask for both signs.
std::optional<Matrix> sign_rules(const Structure& structure, int axis) {
    Matrix rules = square_matrix(structure.K).cwiseAbs().cwiseSign();
    for (int a = 0; a < structure.dimensions(); ++a) {
        const Matrix asked = square_matrix(structure.L_along(a)).cwiseAbs().cwiseSign() * (a == axis ? -1 : 1);
        if ((rules.cwiseProduct(asked).array() < 0).any()) return std::nullopt;
        rules = (rules + asked).cwiseSign();
    }
    return rules;
}

/// Gives a sign to each field that the rules tie to one that has a sign. False if they contradict.
bool spread_signs(const Matrix& rules, Vector& signs) {
    for (Eigen::Index pass = 0; pass < signs.size(); ++pass) {
        for (Eigen::Index f = 0; f < signs.size(); ++f) {
            for (Eigen::Index g = 0; g < signs.size(); ++g) {
                const double asked = rules(f, g) * signs[f];
                if (asked * signs[g] < 0) return false;
                if (asked != 0) signs[g] = asked;
            }
        }
    }
    return true;
}

enum class Sources { count, excused };

/// Whether F(c + R y) = s R F(c + y) on the wall, to within the tolerance of F's range. F(0) may be excused in the
/// equations that have a time derivative.
bool keeps_forcing(const Problem& section, Side side, const Vector& c, const Vector& signs, int s, Sources sources) {
    constexpr int count = 12;
    const Forcing forcing(section, Forcing::Layers::without);
    ForcingAtPoints at_wall(forcing);
    at_wall.place(std::vector(count, section.mesh.end(side)), probe_times(section, count));
    const Matrix y = signed_states(section, count);
    const auto F = [&](const Matrix& departure) -> Matrix {
        const Matrix z = departure.rowwise() + c.transpose();
        return at_wall.values(z.data()).reshaped(count, y.cols()) * field_sizes(section).asDiagonal();
    };
    Matrix source = finite_or_zero(F(-c.transpose().replicate(count, 1)));
    for (int f = 0; f < source.cols(); ++f) {
        if (sources == Sources::count || !section.model->structure().evolves(f)) source.col(f).setZero();
    }
    const Matrix plain = F(y) - source, mirrored = F(y * signs.asDiagonal()) - source;
    const Matrix misfit = finite_or_zero(mirrored - s * plain * signs.asDiagonal());
    return misfit.cwiseAbs().maxCoeff() <= mirror_tolerance * finite_or_zero(plain).cwiseAbs().maxCoeff();
}

/// Completes the signs, trying both for each group of fields that nothing has tied yet.
std::optional<Vector> signs_that_keep(const Matrix& rules, Vector signs,
                                      const std::function<bool(const Vector&)>& keeps) {
    if (!spread_signs(rules, signs)) return std::nullopt;
    const auto open = std::find(signs.begin(), signs.end(), 0.0);
    if (open == signs.end()) return keeps(signs) ? std::optional(signs) : std::nullopt;
    for (const double sign : {1, -1}) {
        *open = sign;
        if (auto found = signs_that_keep(rules, signs, keeps)) return found;
    }
    return std::nullopt;
}

}  // namespace

std::string boundary_key(const Problem& problem, int axis) {
    return problem.dimensions() == 1 ? "boundary" : std::string("boundary.") + axis_names[axis];
}

std::string other_walls_mend(const Problem& problem) {
    if (problem.dimensions() == 1)
        return "Diamonds and boxes take such walls: give mesh.cells in place of mesh.points.";
    return "Use mirrors or a periodic axis. Only diamonds and boxes take other walls, in one dimension.";
}

Vector wall_values(const Problem& problem, int axis, Side side) {
    Vector values = Vector::Zero(problem.model->structure().size());
    const Matrix K = square_matrix(problem.model->structure().K),
                 L = square_matrix(problem.model->structure().L_along(axis));
    std::array<double, max_axes> position = problem.focus;
    position[axis] = problem.mesh_along(axis).end(side);
    for (const WallCondition& condition : problem.boundary_along(axis).wall(side)) {
        const int field = field_of(condition);
        if (field < 0) continue;
        values[field] = value_at(condition.value, position, problem.start_time) / condition.coefficients[field];
        for (int f = 0; f < K.cols() && L.row(field).isZero(0); ++f) {
            const double at_start = K(field, f) != 0 ? value_at_rest(problem, side, f, axis) : 0;
            if (std::abs(at_start) > mirror_tolerance * problem.scales.of(f)) values[f] = at_start;
        }
    }
    return values;
}

Mirror mirror_at(const Problem& problem, int axis, Side side) {
    const Structure& structure = problem.model->structure();
    const auto refuse_wall = [&](const char* cause) {
        refuse("{}.{}: the Fourier scheme needs walls that are mirrors, and {}. {}", boundary_key(problem, axis),
               name_of(side), cause, other_walls_mend(problem));
    };
    Vector named = Vector::Zero(structure.size());
    for (const WallCondition& condition : problem.boundary_along(axis).wall(side)) {
        if (field_of(condition) < 0) refuse_wall("this one ties several fields together");
        if (condition.value.depends_on_t || (condition.value.depends_on_x && problem.dimensions() > 1))
            refuse_wall("the value on this one is not constant");
        named[field_of(condition)] = -1;
    }
    const Problem section = section_along(problem, axis);
    const Vector c = wall_values(problem, axis, side);
    const std::optional<Matrix> rules = sign_rules(structure, axis);
    for (const auto& [s, sources] :
         {std::pair{1, Sources::count}, {-1, Sources::count}, {1, Sources::excused}, {-1, Sources::excused}}) {
        const auto keeps = [&, s = s, sources = sources](const Vector& signs) {
            return keeps_forcing(section, side, c, signs, s, sources);
        };
        const std::optional<Vector> signs = rules ? signs_that_keep(s * *rules, named, keeps) : std::nullopt;
        if (!signs) continue;
        Mirror mirror{0, s, sources == Sources::excused};
        for (int f = 0; f < structure.size(); ++f) mirror.odd |= (*signs)[f] < 0 ? only_field(f) : 0;
        return mirror;
    }
    refuse_wall("no reflection that keeps the values on this one leaves the PDE as it is");
    return {};
}

}  // namespace lozenge::fourier
