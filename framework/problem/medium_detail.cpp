#include "problem/medium_detail.hpp"

#include <algorithm>
#include <span>
#include <utility>
#include <vector>

#include "numerics/scatter.hpp"
#include "problem/drives.hpp"
#include "problem/fineness.hpp"
#include "problem/medium.hpp"
#include "problem/section.hpp"
#include "problem/sharpest_spots.hpp"

namespace lozenge {
namespace {

/// The order of the differences by which functions are judged.
constexpr int order = 8;
/// Differences that fall as a lower power of the spacing mark a jump (½), a corner (3/2) or a jump in curvature (5/2).
constexpr double rough_exponent = 3;
/// A Gaussian's differences fall to 1e-5 of it at a spacing of 0.27 σ, and nodes so many times as far apart still meet
/// it.
constexpr double nodes_apart = 4;

/// One function of the medium, at the `midpoints` of an interval. It has a column for each of some lines or times.
struct Samples {
    double from = 0, to = 0;
    Matrix values;
    std::vector<std::vector<Jump>> jumps{};  ///< For each column, or else for none.
};

// A roughness counts however faint it is, since a long run magnifies it. The order of its integral is ½ above that of
// its L2 norm.
double quadrature_order(const Fineness& fineness) {
    const double clear_of_round_off = std::max(1e-11, 1000 * fineness.round_off());
    const double exponent = fineness.exponent(order, clear_of_round_off);
    return exponent < rough_exponent ? std::round(exponent + 0.5) : HUGE_VAL;
}

// The differences at a corner fall so slowly that they would hide a fainter pulse in any case.
double seeing_spacing(const Fineness& fineness, double share) {
    double asked = share;
    if (fineness.exponent(order, asked) < rough_exponent) asked = std::max(asked, 1e-3);
    return nodes_apart *
           (fineness.samples_reach(order, asked) ? fineness.spacing(order, asked) : fineness.sample_spacing());
}

/// A pole on a wall is resolved by no spacing, so if there may be one, the samples near the ends can be left out.
Detail detail_of(const Samples& samples, double share, bool may_have_pole = false) {
    const double length = samples.to - samples.from;
    const auto rows = static_cast<double>(samples.values.rows());
    Fineness::Breaks breaks;
    std::vector<double> shortest;  // The pieces, one for each column that has jumps.
    for (const std::vector<Jump>& jumps : samples.jumps) {
        std::vector<Eigen::Index>& own = breaks.emplace_back();
        if (jumps.empty()) continue;
        double piece = samples.to - jumps.back().at, before = samples.from;
        for (const Jump& jump : jumps) {
            own.push_back(std::lround((jump.at - samples.from) / length * rows));
            piece = std::min(piece, jump.at - std::exchange(before, jump.at));
        }
        shortest.push_back(piece);
    }
    Detail detail{.has_jumps = !shortest.empty()};
    if (detail.has_jumps) {
        // One line of many may just graze an obstacle, so it is believed no further than the samples reach.
        std::ranges::sort(shortest);
        detail.between_jumps =
            std::max(shortest.front(), std::min(shortest[shortest.size() / 2], nodes_apart * length / rows));
    }
    Fineness fineness(length, samples.values, breaks);
    if (may_have_pole && !fineness.samples_reach(order, share)) {
        const Eigen::Index margin = samples.values.rows() / 64, kept = samples.values.rows() - 2 * margin;
        for (std::vector<Eigen::Index>& own : breaks) {
            for (Eigen::Index& row : own) row = std::clamp<Eigen::Index>(row - margin, 0, kept);
        }
        fineness = Fineness(length * static_cast<double>(kept) / rows, samples.values.middleRows(margin, kept), breaks);
    }
    detail.spacing = seeing_spacing(fineness, share);
    detail.order = quadrature_order(fineness);
    return detail;
}

/// With its copy or its mirror images beside it.
Matrix continued(const Matrix& values, bool is_periodic) {
    if (is_periodic) return values.replicate(2, 1);
    Matrix all(3 * values.rows(), values.cols());
    all << values.colwise().reverse(), values, values.colwise().reverse();
    return all;
}

class Inspection {
public:
    Inspection(const Problem& problem, const Survey& survey, double share)
        : problem_(problem),
          rough_(survey.irregular),
          share_(std::clamp(share, 1e-5, 1e-2)),
          end_time_(survey.end_time),
          all_times_(midpoints(problem.start_time, end_time_, line_samples)) {}

    [[nodiscard]] MediumDetail result() && {
        for (int axis = 0; axis < problem_.dimensions(); ++axis) {
            const Problem section = section_along(problem_, axis);
            const Matrix on_walls = finite_or_zero(wall_data_in_time(section).values(all_times_));
            for (Eigen::Index k = 0; k < on_walls.cols(); ++k)
                found_.on_walls.include(detail_of(in_time(on_walls.col(k), rough_.of_wall_data), share_));
            const Medium medium(section);
            const std::vector<double> times = inspect_in_time(medium, section.mesh);
            if (medium.depends_on_x())
                inspect_in_space(lines_to_sample(problem_, axis), times, std::ssize(medium.keys()));
        }
        for (const Spot& spot : sharpest_spots(problem_, end_time_)) inspect(spot);
        return found_;
    }

private:
    [[nodiscard]] Samples in_time(const Matrix& values, const std::vector<Jump>& jumps) const {
        return {problem_.start_time, end_time_, values, std::vector(values.cols(), jumps)};
    }

    [[nodiscard]] std::vector<Jump> jumps_in_time(const Medium& medium, double x) const {
        const Functions there{medium.keys(),
                              [&](std::span<const double> t) { return medium.values(std::vector(t.size(), x), t); }};
        return find_jumps(there, problem_.start_time, end_time_, line_samples / 16);
    }

    /// Returns the times at which to look at it in space: the start, and when each function is furthest from its mean.
    [[nodiscard]] std::vector<double> inspect_in_time(const Medium& medium, const Mesh& mesh) {
        std::vector<double> times{problem_.start_time};
        if (!medium.depends_on_t()) return times;
        const std::vector<double> places =
            scattered_points(mesh.left, mesh.right, medium.depends_on_x() ? sampled_lines : 1);
        std::vector<Matrix> functions(medium.keys().size(), Matrix(line_samples, std::ssize(places)));
        for (Eigen::Index p = 0; p < std::ssize(places); ++p) {
            const Matrix values = finite_or_zero(medium.values(std::vector(all_times_.size(), places[p]), all_times_));
            for (Eigen::Index k = 0; k < values.cols(); ++k) functions[k].col(p) = values.col(k);
        }
        // A jump that moves passes each place at its own time.
        std::vector<std::vector<Jump>> jumps(places.size(), rough_.in_time);
        for (std::size_t p = 0; rough_.moving && p < places.size(); ++p) jumps[p] = jumps_in_time(medium, places[p]);
        for (const Matrix& values : functions) {
            found_.in_time.include(detail_of({problem_.start_time, end_time_, values, jumps}, share_));
            Eigen::Index liveliest = 0;
            const Eigen::RowVectorXd means = values.colwise().mean();
            (values.rowwise() - means).rowwise().squaredNorm().maxCoeff(&liveliest);
            times.push_back(all_times_[liveliest]);
        }
        return times;
    }

    /// Along each coordinate in turn.
    void inspect(const Spot& spot) {
        const int dimensions = problem_.dimensions();
        const Problem section = section_on(problem_, {dimensions, 0, spot.position});
        const Medium medium(section);
        for (int axis = 0; axis < dimensions; ++axis)
            inspect_in_space({{dimensions, axis, spot.position}}, {spot.time}, std::ssize(medium.keys()));
        if (!medium.depends_on_t()) return;
        const std::vector<Jump> jumps = jumps_in_time(medium, spot.position[0]);
        const Matrix values =
            finite_or_zero(medium.values(std::vector(all_times_.size(), spot.position[0]), all_times_));
        for (Eigen::Index k = 0; k < values.cols(); ++k)
            found_.in_time.include(detail_of(in_time(values.col(k), jumps), share_));
    }

    /// The lines run along one axis.
    void inspect_in_space(const std::vector<Line>& lines, const std::vector<double>& times, Eigen::Index functions) {
        const int axis = lines.front().axis;
        const Mesh& mesh = problem_.mesh_along(axis);
        const std::vector<double> x = midpoints(mesh.left, mesh.right, samples_on_axis(problem_));
        std::vector<Samples> all(functions,
                                 {mesh.left, mesh.right, Matrix(std::ssize(x), std::ssize(lines) * std::ssize(times))});
        Eigen::Index column = 0;
        for (const Line& line : lines) {
            const Problem section = section_on(problem_, line);
            const Medium medium(section);
            for (const double t : times) {
                const Functions at_time{medium.keys(),
                                        [&](std::span<const double> at) { return medium.values(at, t); }};
                const Matrix values = finite_or_zero(at_time.values(x));
                // The search for jumps is dear, so it is made only where there may be one.
                const bool is_rough = std::ranges::any_of(values.colwise(), [&](const auto& function) {
                    return std::isfinite(quadrature_order(Fineness(mesh.length(), function)));
                });
                const std::vector<Jump> jumps =
                    is_rough ? find_jumps(at_time, mesh.left, mesh.right, mesh.cells) : std::vector<Jump>{};
                for (Eigen::Index k = 0; k < functions; ++k) {
                    all[k].values.col(column) = values.col(k);
                    all[k].jumps.push_back(jumps);
                }
                ++column;
            }
        }
        for (const Samples& samples : all) {
            found_.in_space[axis].include(detail_of(samples, share_, rough_.at_wall.has_value()));
            const Matrix series = continued(samples.values, problem_.boundary_along(axis).periodic);
            found_.order_at_ends[axis] = std::min(found_.order_at_ends[axis], quadrature_order(Fineness(1, series)));
        }
    }

    const Problem& problem_;
    const Irregularities& rough_;
    double share_;
    double end_time_;
    std::vector<double> all_times_;
    MediumDetail found_;
};

}  // namespace

void Detail::include(const Detail& other) {
    spacing = std::min(spacing, other.spacing);
    order = std::min(order, other.order);
    has_jumps = has_jumps || other.has_jumps;
    between_jumps = std::min(between_jumps, other.between_jumps);
}

Detail Detail::across_jumps() const {
    return {.spacing = std::min(spacing, between_jumps), .order = has_jumps ? 1 : order};
}

MediumDetail detail_of_medium(const Problem& problem, const Survey& survey, double share) {
    return Inspection(problem, survey, share).result();
}

}  // namespace lozenge
