// The checks of a model's mathematics.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "plugins/host/checks.hpp"
#include "plugins/host/differences.hpp"

namespace lozenge {
namespace {

/// Whether two results differ by more than rounding, in a computation that also had numbers as large as `scale`.
bool differ(double a, double b, double scale) {
    return std::abs(a - b) > 1e-9 * std::max(std::abs(a), std::abs(b)) + 1e-12 * scale;
}

double largest_at(const Columns& columns, std::size_t point) {
    double largest = 0;
    for (const auto& column : columns) largest = std::max(largest, std::abs(column[point]));
    return largest;
}

/// The largest size that a field has at the points, or 1 if it is zero at all of them.
double field_scale(const Points& points, std::size_t field) {
    double scale = 0;
    for (const Inputs& point : points) scale = std::max(scale, std::abs(point[field]));
    return scale > 0 ? scale : 1;
}

/// `quantity` at a point itself, and then on a ladder along one field.
Columns probe_ladder(const Model& model, const ModelOutput& quantity, const Inputs& point, std::size_t field,
                     const std::vector<double>& ladder) {
    Points rungs(ladder.size() + 1, point);
    for (std::size_t k = 0; k < ladder.size(); ++k) rungs[k + 1][field] = ladder[k];
    return probe(model, quantity, rungs);
}

/// `derivative` along one field against differences of `function`, at one point.
Fault compare_slopes(const Model& model, const ModelOutput& function, const ModelOutput& derivative,
                     const Inputs& point, std::size_t field, double scale) {
    const Structure& structure = model.structure();
    const std::vector<double> ladder = difference_ladder(point[field], scale);
    if (ladder.empty()) return std::nullopt;
    const Columns values = probe_ladder(model, function, point, field, ladder);
    const Columns slopes = probe_ladder(model, derivative, point, field, ladder);
    for (std::size_t row = 0; row < values.size(); ++row) {
        const std::size_t entry = row * structure.fields.size() + field;
        const double claimed = slopes[entry][0];
        const auto slope = contradicting_slope(ladder, std::span(values[row]).subspan(1),
                                               std::span(slopes[entry]).subspan(1), claimed);
        if (!slope) continue;
        return fmt::format("{} is {:.12g} at {}, but differences of {} give {:.12g}.",
                           derivative.entry_name(structure, entry), claimed, describe_point(structure, point),
                           function.entry_name(structure, row), *slope);
    }
    return std::nullopt;
}

/// At a kink of S a derivative has no one right value, so a fault counts only if it is at a point nearby too.
Fault check_slopes(const Model& model, const ModelOutput& function, const ModelOutput& derivative,
                   const Points& points) {
    std::vector<double> scales(model.structure().fields.size());
    for (std::size_t f = 0; f < scales.size(); ++f) scales[f] = field_scale(points, f);
    // A Hessian on every rung along every field costs n³ entries, so a large model gets fewer points.
    const std::size_t affordable = 1 + 100'000 / (scales.size() * derivative.size(model.structure()));
    for (const Inputs& point : std::span(points).first(std::min(points.size(), affordable))) {
        Inputs nearby = point;
        for (std::size_t f = 0; f < scales.size(); ++f)
            nearby[f] += 1e-3 * scales[f] / std::sqrt(static_cast<double>(f) + 1.5);
        for (std::size_t f = 0; f < scales.size(); ++f) {
            Fault fault = compare_slopes(model, function, derivative, point, f, scales[f]);
            if (fault && compare_slopes(model, function, derivative, nearby, f, scales[f])) return fault;
        }
    }
    return std::nullopt;
}

/// The first entry of `quantity`, unless it is `excused`, that changes when one input takes other values.
/// `before` holds its values at the points.
Fault find_dependence(const Model& model, const ModelOutput& quantity, const Points& points, const Columns& before,
                      std::size_t input, const std::string& name, FieldSet excused) {
    const Structure& structure = model.structure();
    Points moved = points;
    for (std::size_t i = 0; i < points.size(); ++i) {
        // A parameter keeps to values that it has elsewhere, for it may have a range.
        const bool is_parameter = input >= parameter_input(structure, 0);
        const double value = points[i][input];
        moved[i][input] =
            is_parameter ? points[(i + 1) % points.size()][input] : 1.375 * value + std::copysign(0.625, value);
    }
    const Columns after = probe(model, quantity, moved);
    for (std::size_t i = 0; i < points.size(); ++i) {
        const double scale = std::max(largest_at(before, i), largest_at(after, i));
        for (std::size_t entry = 0; entry < before.size(); ++entry) {
            if (contains(excused, static_cast<int>(entry % max_fields)) ||
                !differ(before[entry][i], after[entry][i], scale))
                continue;
            return fmt::format("{} is {:.12g} at {}, and {:.12g} when {} is {:.9g} and not {:.9g}",
                               quantity.entry_name(structure, entry), before[entry][i],
                               describe_point(structure, points[i]), after[entry][i], name, moved[i][input],
                               points[i][input]);
        }
    }
    return std::nullopt;
}

Fault find_dependence(const Model& model, const ModelOutput& quantity, const Points& points, std::size_t input,
                      const std::string& name, FieldSet excused) {
    return find_dependence(model, quantity, points, probe(model, quantity, points), input, name, excused);
}

}  // namespace

Fault check_gradient(const Model& model, const Points& points) {
    return check_slopes(model, potential_quantity, gradient_quantity, points);
}

Fault check_hessian(const Model& model, const Points& points) {
    return check_slopes(model, gradient_quantity, hessian_quantity, points);
}

Fault check_symmetry(const Model& model, const Points& points) {
    const Structure& structure = model.structure();
    const std::size_t n = structure.fields.size();
    const Columns hessian = probe(model, hessian_quantity, points);
    for (std::size_t i = 0; i < points.size(); ++i) {
        const double scale = largest_at(hessian, i);
        for (std::size_t entry = 0; entry < n * n; ++entry) {
            const std::size_t mirror = entry % n * n + entry / n;
            if (!differ(hessian[entry][i], hessian[mirror][i], scale)) continue;
            return fmt::format("the Hessian is not symmetric: {} is {:.12g} and {} is {:.12g} at {}.",
                               hessian_quantity.entry_name(structure, entry), hessian[entry][i],
                               hessian_quantity.entry_name(structure, mirror), hessian[mirror][i],
                               describe_point(structure, points[i]));
        }
    }
    return std::nullopt;
}

Fault check_nonlinear(const Model& model, const Points& points) {
    const Structure& structure = model.structure();
    const Columns hessian = probe(model, hessian_quantity, points);
    for (int f = 0; f < structure.size(); ++f) {
        if (contains(structure.nonlinear, f)) continue;
        if (const Fault fault = find_dependence(model, hessian_quantity, points, hessian, f, structure.fields[f], 0)) {
            return fmt::format("{}, but {} is not declared nonlinear.", *fault, structure.fields[f]);
        }
    }
    return std::nullopt;
}

Fault check_touched(const Model& model, const Points& points) {
    const Structure& structure = model.structure();
    struct Quantity {
        std::string name;
        std::size_t input;
        FieldSet touched;
    };
    std::vector<Quantity> quantities{{"x", x_input(structure), structure.touched_by_x},
                                     {"t", t_input(structure), structure.touched_by_t}};
    for (int axis = 1; axis < structure.dimensions(); ++axis) {
        quantities.push_back({axis_names[axis], axis_input(structure, axis), structure.touched_by_x});
    }
    for (std::size_t p = 0; p < structure.touched_by_parameter.size(); ++p) {
        const std::size_t input = parameter_input(structure, p);
        if (std::isnan(points.front()[input])) continue;
        quantities.push_back({fmt::format("parameter {}", p), input, structure.touched_by_parameter[p]});
    }
    for (const auto& [name, input, touched] : quantities) {
        Fault fault = find_dependence(model, gradient_quantity, points, input, name, touched);
        // A coordinate or t that touches no field is left out of a run's batches, so not even S itself may read it.
        const bool may_be_left_out = touched == 0 && input < parameter_input(structure, 0);
        if (!fault && may_be_left_out) fault = find_dependence(model, potential_quantity, points, input, name, 0);
        for (const ModelOutput& output : outputs_of(structure)) {
            const bool is_extra =
                output.kind == ModelOutput::Kind::derived_field || output.kind == ModelOutput::Kind::invariant;
            if (fault || !may_be_left_out || !is_extra || structure.dimensions() == 1) continue;
            fault = find_dependence(model, output, points, input, name, 0);
        }
        if (fault) return fmt::format("{}, but {} is not declared to touch that field.", *fault, name);
    }
    return std::nullopt;
}

Fault check_agreement(const Model& first, const Points& first_points, const Model& second, const Points& second_points,
                      const std::string& circumstance) {
    const Structure& structure = first.structure();
    if (structure.further_L != second.structure().further_L) {
        return fmt::format("L_y or L_z is another matrix {}.", circumstance);
    }
    for (const auto matrix : {&Structure::K, &Structure::L}) {
        if (structure.*matrix == second.structure().*matrix) continue;
        return fmt::format("{} is another matrix {}.", matrix == &Structure::K ? 'K' : 'L', circumstance);
    }
    for (const ModelOutput& quantity : {potential_quantity, gradient_quantity, hessian_quantity}) {
        const Columns a = probe(first, quantity, first_points);
        const Columns b = probe(second, quantity, second_points);
        for (std::size_t i = 0; i < first_points.size(); ++i) {
            const double scale = std::max(largest_at(a, i), 1.0);
            for (std::size_t entry = 0; entry < a.size(); ++entry) {
                if (!differ(a[entry][i], b[entry][i], scale)) continue;
                return fmt::format("{} is {:.12g} at {}, but {:.12g} {}.", quantity.entry_name(structure, entry),
                                   a[entry][i], describe_point(structure, first_points[i]), b[entry][i], circumstance);
            }
        }
    }
    return std::nullopt;
}

}  // namespace lozenge
