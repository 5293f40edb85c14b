#include "analysis/initial_survey.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

#include "analysis/cell_rule.hpp"
#include "analysis/fields.hpp"
#include "base/error.hpp"
#include "scheme/background.hpp"
#include "scheme/initial_state.hpp"
#include "scheme/quadrature.hpp"

namespace lozenge {
namespace {

constexpr std::int64_t cells_per_survey = 256;

[[noreturn]] void refuse_value(const SpaceTimeFunction& function, double value, double x, double t) {
    const std::string time = function.depends_on_t ? fmt::format(", t = {}", t) : "";
    refuse("{}: the value at x = {:.9g}{} is not finite ({}). Change the formula, or the domain, so that it is.",
           function.name, x, time, std::isnan(value) ? "NaN" : "infinite");
}

std::vector<double> finite_values(const SpaceTimeFunction& function, std::span<const double> x, double t) {
    std::vector<double> values = values_at(function, x, t);
    for (std::size_t i = 0; i < x.size(); ++i) {
        if (!std::isfinite(values[i])) refuse_value(function, values[i], x[i], t);
    }
    return values;
}

void require_finite(const Problem& problem, const SpaceTimeFunction& function, std::span<const double> fractions) {
    const Mesh& mesh = problem.mesh;
    const std::int64_t cells = function.depends_on_x ? mesh.cells : 1;
    for (std::int64_t first = 0; first < cells; first += cells_per_survey) {
        const std::int64_t last = std::min(first + cells_per_survey, cells);
        finite_values(function, cell_points(mesh, fractions, first, last), problem.start_time);
    }
}

void require_finite_coefficients(const Problem& problem, int stages) {
    const std::vector<double> nodes = CellRule(stages).nodes;
    for (const OptionalFunctions* functions : {&problem.exact, &problem.exact_derived}) {
        for (const auto& exact : *functions) {
            if (exact) require_finite(problem, *exact, nodes);
        }
    }
    std::vector<double> fractions = nodes;  // Stages also lie above the ends and the middle of each cell.
    fractions.insert(fractions.end(), {0, 0.5, 1});
    for (const OptionalFunctions* functions : {&problem.varying_parameters, &problem.damping}) {
        for (const auto& function : *functions) {
            if (function) require_finite(problem, *function, fractions);
        }
    }
}

/// Samples one field on the r + 3 Gauss nodes of each cell, from which the scheme starts, and on the cell's ends.
class Surveyor {
public:
    Surveyor(const Problem& problem, const SpaceTimeFunction& data, int stages)
        : mesh_(problem.mesh), data_(data), t_(problem.start_time), rule_(stages + 3) {
        for (const int degree : {stages + 1, stages + 2}) {
            std::vector<double>& row = legendre_.emplace_back(rule_.weights);
            for (std::size_t i = 0; i < row.size(); ++i) {
                row[i] *= (2 * degree + 1) * legendre_polynomial(degree, 2 * rule_.nodes[i] - 1);
            }
        }
        for (const int end : {0, 1}) {
            const std::vector<long double> values = lagrange_values(gauss_rule(stages + 3).nodes, end);
            at_end_.emplace_back(values.begin(), values.end());
        }
        for (std::int64_t first = 0; first < mesh_.cells; first += cells_per_survey) {
            add_cells(first, std::min(first + cells_per_survey, mesh_.cells));
        }
    }

    FieldSurvey survey;
    double low = std::numeric_limits<double>::infinity();
    double high = -std::numeric_limits<double>::infinity();

private:
    static double legendre_polynomial(int degree, double s) {
        double before = 0, value = 1;
        for (int k = 0; k < degree; ++k) {
            const double next = ((2 * k + 1) * s * value - k * before) / (k + 1);
            before = value;
            value = next;
        }
        return value;
    }

    void add_cells(std::int64_t first, std::int64_t last) {
        const std::vector<double> x = cell_points(mesh_, rule_.nodes, first, last);
        const std::vector<double> values = finite_values(data_, x, t_);
        const std::vector<double> corners = cell_points(mesh_, std::vector{0.0}, first, last + 1);
        const std::vector<double> corner_values = values_at(data_, corners, t_);
        for (std::size_t i = 0; i < corners.size(); ++i) {
            // The scheme never reads a corner, so a removable 0/0 there, as in sin(x)/x, does no harm. A pole does.
            if (std::isinf(corner_values[i])) refuse_value(data_, corner_values[i], corners[i], t_);
        }
        for (const std::vector<double>* samples : {&values, &corner_values}) {
            for (const double value : *samples) {
                low = std::min(low, value);
                high = std::max(high, value);
            }
        }
        for (std::size_t i = 1; i < x.size(); ++i) {
            survey.steepest = std::max(survey.steepest, std::abs(values[i] - values[i - 1]) / (x[i] - x[i - 1]));
        }
        for (std::int64_t cell = first; cell < last; ++cell) {
            const double detail =
                lost_detail(&values[(cell - first) * rule_.nodes.size()], cell, &corner_values[cell - first]);
            if (detail <= survey.roughness) continue;
            survey.roughness = detail;
            survey.roughest_x = mesh_.position(cell, 0.5);
        }
    }

    /// The Legendre coefficients beyond degree r, and the miss at the corners, which shows steps and spikes between
    /// the nodes. The ends of the domain are left out: data repeated with floor() or round() break there.
    [[nodiscard]] double lost_detail(const double* values, std::int64_t cell, const double* corners) const {
        const auto apply = [&](const std::vector<double>& row) {
            return std::inner_product(row.begin(), row.end(), values, 0.0);
        };
        double detail = std::max(std::abs(apply(legendre_[0])), std::abs(apply(legendre_[1])));
        if (cell > 0) detail = std::max(detail, std::abs(apply(at_end_[0]) - corners[0]));
        if (cell + 1 < mesh_.cells) detail = std::max(detail, std::abs(apply(at_end_[1]) - corners[1]));
        return detail;
    }

    const Mesh& mesh_;
    const SpaceTimeFunction& data_;
    double t_;
    CellRule rule_;
    std::vector<std::vector<double>> legendre_;
    std::vector<std::vector<double>> at_end_;
};

}  // namespace

std::vector<FieldSurvey> survey_initial_data(const Problem& problem, int stages) {
    const Structure& structure = problem.model->structure();
    std::vector<FieldSurvey> surveys(structure.size());
    double widest = 0;
    double round_off = 1e-12;
    for (int field = 0; field < std::ssize(problem.initial); ++field) {
        if (!problem.initial[field]) continue;
        require_finite(problem, *problem.initial[field], CellRule(stages).nodes);
        if (is_fixed_by_pde(structure, field)) continue;
        const Surveyor found(problem, *problem.initial[field], stages);
        surveys[field] = found.survey;
        surveys[field].scale = found.high - found.low;
        widest = std::max(widest, surveys[field].scale);
        round_off = std::max(round_off, 1e-9 * std::abs(found.high));
    }
    for (FieldSurvey& survey : surveys) {
        survey.scale = std::max({survey.scale, 1e-3 * widest, round_off});
        survey.round_off = round_off;
    }
    require_finite_coefficients(problem, stages);
    return surveys;
}

InitialSample sample_initial_state(const Problem& problem, std::vector<double> x) {
    const Matrix state = initial_state(problem, x);
    InitialSample sample{std::move(x)};
    for (Eigen::Index f = 0; f < state.cols(); ++f) sample.z.emplace_back(&state(0, f), &state(0, f) + state.rows());
    return sample;
}

InitialSample sample_initial_state(const Problem& problem) {
    // The first of these is the middle of the domain, where a formula such as sin(x)/x may be 0/0.
    const std::vector<double> x = scattered_points(problem.mesh.left, problem.mesh.right, 1001);
    return sample_initial_state(problem, {x.begin() + 1, x.end()});
}

}  // namespace lozenge
