#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "job/fields.hpp"
#include "job/sections.hpp"
#include "problem/forcing.hpp"
#include "problem/potentials.hpp"
#include "problem/section.hpp"

namespace lozenge::input {
namespace {

/// What a wall's condition may name: the fields, and then the slopes such as u_x that it does name.
struct WallTerms {
    std::vector<std::string> names;
    std::vector<Vector> rows;  ///< Each as a combination of the fields.
};

std::vector<std::string> names_in_condition(const Entry& entry) try {
    return formula::names_in(entry.name());
} catch (const formula::Error&) {
    return {};  // Parsing it will say why.
}

WallTerms wall_terms(const Entry& entry, const Values& values, const Problem& problem) {
    const Structure& structure = problem.model->structure();
    WallTerms terms{structure.fields, {}};
    for (int field = 0; field < structure.size(); ++field)
        terms.rows.emplace_back(Vector::Unit(structure.size(), field));
    const std::vector<std::string> used = names_in_condition(entry);
    for (int axis = 0; axis < problem.dimensions(); ++axis) {
        for (int field = 0; field < structure.size(); ++field) {
            const std::string name = structure.fields[field] + "_" + axis_names[axis];
            const auto is_among = [&](const auto& names) { return std::ranges::find(names, name) != names.end(); };
            if (!is_among(used) || is_among(terms.names) || values.constants().contains(name)) continue;
            const std::optional<Vector> row = slope_as_fields(problem, field, axis);
            if (!row) {
                entry.reject(
                    "the PDE does not make {} a fixed combination of its fields. Write the condition in those: {}.",
                    name, fmt::join(structure.fields, ", "));
            }
            terms.names.push_back(name);
            terms.rows.push_back(*row);
        }
    }
    return terms;
}

/// The coefficients of the linear combination of fields that names this member.
std::vector<double> wall_coefficients(const Entry& entry, const Values& values, const Problem& problem) {
    const Structure& structure = problem.model->structure();
    const std::vector<std::string>& derived = structure.derived_fields;
    if (std::find(derived.begin(), derived.end(), entry.name()) != derived.end()) {
        entry.reject("{} is a derived field, and a wall takes the model's own: {}.", entry.name(),
                     fmt::join(structure.fields, ", "));
    }
    const WallTerms terms = wall_terms(entry, values, problem);
    const formula::Formula combination = values.parse(entry, entry.name(), terms.names);
    if (!combination.is_affine()) {
        entry.reject("a wall condition must be linear in the fields, with constant coefficients, like \"w + 2*u\".");
    }
    std::vector<double> coefficients(structure.size());
    for (int term = 0; term < std::ssize(terms.names); ++term) {
        const double factor = combination.derivative(term).constant().value_or(NAN);
        if (!std::isfinite(factor)) {
            entry.reject("the coefficient of {} is not finite. Look for a division by 0.", terms.names[term]);
        }
        for (int field = 0; field < structure.size(); ++field) coefficients[field] += factor * terms.rows[term][field];
    }
    if (std::all_of(coefficients.begin(), coefficients.end(), [](double c) { return c == 0; })) {
        entry.reject("the condition involves no field. Write a combination of fields, like \"w + 2*u\".");
    }
    const double zero = 0;
    double offset = 0;
    double* const result = &offset;
    formula::Program({combination}).evaluate(1, std::vector(terms.names.size(), &zero).data(), &result);
    if (offset != 0) entry.reject("the condition has a term with no field. Move that term to the value.");
    return coefficients;
}

/// A slope along a wall, such as w = u_x on a wall across y, says nothing of what crosses it.
void require_fields_of_axis(const Entry& entry, const std::vector<double>& coefficients, const Structure& structure,
                            int axis) {
    const auto is_in_L = [&](int field, int along) {
        return !square_matrix(structure.L_along(along)).col(field).isZero(0);
    };
    for (int field = 0; field < structure.size(); ++field) {
        if (coefficients[field] == 0 || structure.evolves(field) || is_in_L(field, axis)) continue;
        for (int other = 0; other < structure.dimensions(); ++other) {
            if (!is_in_L(field, other)) continue;
            entry.reject(
                "{0} belongs to the axis {1}, and this wall ends the axis {2}. For the slope across it write {3}_{2}.",
                structure.fields[field], axis_names[other], axis_names[axis], structure.fields.front());
        }
    }
}

std::vector<WallCondition> read_wall(const Entry& wall, int axis, Side side, const Values& values,
                                     const Problem& problem) {
    if (!wall.is_object()) wall.expect(R"(an object of conditions, such as {"u": 0})");
    std::array<double, max_axes> position = problem.focus;
    position[axis] = problem.mesh_along(axis).end(side);
    std::vector<WallCondition> conditions;
    for (const Entry& entry : wall.members()) {
        const formula::Formula value = values.in_space_time(entry);
        conditions.push_back({wall_coefficients(entry, values, problem), make_function(entry.key(), value),
                              make_function(entry.key(), value.derivative(variable_t))});
        require_fields_of_axis(entry, conditions.back().coefficients, problem.model->structure(), axis);
        if (!std::isfinite(value_at(conditions.back().value, position, problem.start_time))) {
            entry.reject("is not finite at {}, t = {:g}. Use if(...) to give it a value there.",
                         place_text(problem.dimensions(), position), problem.start_time);
        }
    }
    return conditions;
}

std::vector<double> read_jump(const Entry& section, const Values& values, const Structure& structure) {
    if (!section.is_object()) section.expect(R"(an object with a jump per field, such as {"u": "2*pi"})");
    std::vector<double> jump(structure.size());
    for (const Entry& entry : section.members()) jump[field_index(entry, structure.fields)] = values.real(entry);
    return jump;
}

std::array<Layer, 2> read_layers(const Entry& entry, const Values& values, const Mesh& mesh) {
    if (!entry.is_object()) {
        const double width = values.real(entry);
        if (width < 0 || 2 * width > mesh.length()) {
            entry.reject("must be a width from 0 to {:g}, half the domain, but is {:g}.", mesh.length() / 2, width);
        }
        return {Layer{width}, Layer{width}};
    }
    entry.allow({"left", "right"});
    std::array<Layer, 2> layers;
    double room = mesh.length();
    for (const Side side : both_sides) {
        const std::optional<Entry> given = entry.find(name_of(side));
        const double width = given ? values.real(*given) : 0;
        if (width < 0 || width > room) {
            given->reject("must be a width from 0 to {:g}, which is all the room there is, but is {:g}.", room, width);
        }
        layers[side == Side::left ? 0 : 1].width = width;
        room -= width;
    }
    return layers;
}

/// Whether the section has keys such as "x" and "y".
bool goes_by_axis(const Entry& section) {
    return section.is_object() && std::any_of(axis_names.begin(), axis_names.end(),
                                              [&](const char* name) { return section.find(name).has_value(); });
}

/// What the job says of one axis. An axis of which it says nothing is periodic.
std::optional<Entry> boundary_entry(const Entry& root, int axis) {
    const std::optional<Entry> section = root.find("boundary");
    return section && goes_by_axis(*section) ? section->find(axis_names[axis]) : section;
}

void check_axes_of_boundary(const Entry& section, int dimensions) {
    if (section.is_text() && section.text() == "periodic") return;
    if (dimensions == 1 && !goes_by_axis(section)) return;
    constexpr std::string_view example = R"({"x": {"left": {"u": 0}, "right": {"u_x": 0}}, "y": "periodic"})";
    if (!section.is_object() || section.members().empty()) {
        section.expect(fmt::format("\"periodic\", or a boundary for each axis, such as {}", example));
    }
    for (const char* const key : {"jump", "left", "right", "absorb"}) {
        if (const auto loose = section.find(key))
            loose->reject("does not say which axis it is for. Put it under one, as in {}.", example);
    }
    for (int axis = dimensions; axis < max_axes; ++axis) {
        if (const auto extra = section.find(axis_names[axis])) {
            extra->reject("mesh.domain has no axis {}. Add its two ends there, or leave this out.", axis_names[axis]);
        }
    }
    section.allow({axis_names.begin(), axis_names.begin() + dimensions});
}

void read_boundary_of_axis(const Entry& section, int axis, const Values& values, Problem& problem) {
    if (section.is_text() && section.text() == "periodic") return;
    if (!section.is_object() || section.members().empty()) {
        section.expect(
            R"("periodic", {"jump": {"u": "2*pi"}}, or walls such as {"left": {"u": 0}, "right": {"u": 0}})");
    }
    section.allow({"jump", "left", "right", "absorb"});
    Boundary& boundary = problem.boundary_along(axis);
    if (const auto jump = section.find("jump")) {
        if (section.members().size() > 1) jump->reject("a mesh with a jump has no walls or layers. Keep one kind.");
        boundary.jump = read_jump(*jump, values, problem.model->structure());
        return;
    }
    const std::optional<Entry> left = section.find("left");
    const std::optional<Entry> right = section.find("right");
    if (const auto absorb = section.find("absorb")) {
        if (!left && !right)
            absorb->reject(R"(layers lie inside walls. Add those, as in "left": {{"u": 0}}, "right": {{"u": 0}}.)");
        boundary.layers = read_layers(*absorb, values, problem.mesh_along(axis));
    }
    if (left) boundary.left = read_wall(*left, axis, Side::left, values, problem);
    if (right) boundary.right = read_wall(*right, axis, Side::right, values, problem);
}

}  // namespace

void read_kinds_of_boundary(const Entry& root, Problem& problem) {
    const std::optional<Entry> section = root.find("boundary");
    if (section) check_axes_of_boundary(*section, problem.dimensions());
    for (int axis = 0; axis < problem.dimensions(); ++axis) {
        Boundary& boundary = problem.boundary_along(axis);
        if (problem.dimensions() > 1 || (section && goes_by_axis(*section))) {
            boundary.key = fmt::format("boundary.{}", axis_names[axis]);
        }
        const std::optional<Entry> entry = boundary_entry(root, axis);
        boundary.periodic = !entry || !entry->is_object() || (!entry->find("left") && !entry->find("right"));
    }
}

void read_boundary(const Entry& root, const Values& values, Job& job) {
    for (int axis = 0; axis < job.problem.dimensions(); ++axis) {
        if (const auto entry = boundary_entry(root, axis)) read_boundary_of_axis(*entry, axis, values, job.problem);
    }
}

}  // namespace lozenge::input
