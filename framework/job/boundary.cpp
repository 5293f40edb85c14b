#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "job/fields.hpp"
#include "job/sections.hpp"

namespace lozenge::input {
namespace {

/// The coefficients of the linear combination of fields that names this member.
std::vector<double> wall_coefficients(const Entry& entry, const Values& values, const Structure& structure) {
    const std::vector<std::string>& derived = structure.derived_fields;
    if (std::find(derived.begin(), derived.end(), entry.name()) != derived.end()) {
        entry.reject("{} is a derived field, and a wall takes the model's own: {}.", entry.name(),
                     fmt::join(structure.fields, ", "));
    }
    const formula::Formula combination = values.parse(entry, entry.name(), structure.fields);
    if (!combination.is_affine()) {
        entry.reject("a wall condition must be linear in the fields, with constant coefficients, like \"w + 2*u\".");
    }
    std::vector<double> coefficients(structure.size());
    for (int field = 0; field < structure.size(); ++field) {
        coefficients[field] = combination.derivative(field).constant().value_or(NAN);
        if (!std::isfinite(coefficients[field])) {
            entry.reject("the coefficient of {} is not finite. Look for a division by 0.", structure.fields[field]);
        }
    }
    if (std::all_of(coefficients.begin(), coefficients.end(), [](double c) { return c == 0; })) {
        entry.reject("the condition involves no field. Write a combination of fields, like \"w + 2*u\".");
    }
    const double zero = 0;
    double offset = 0;
    double* const result = &offset;
    formula::Program({combination}).evaluate(1, std::vector(coefficients.size(), &zero).data(), &result);
    if (offset != 0) entry.reject("the condition has a term with no field. Move that term to the value.");
    return coefficients;
}

std::vector<WallCondition> read_wall(const Entry& wall, double x, const Values& values, const Problem& problem) {
    if (!wall.is_object()) wall.expect(R"(an object of conditions, such as {"u": 0})");
    std::vector<WallCondition> conditions;
    for (const Entry& entry : wall.members()) {
        const formula::Formula value = values.in_space_time(entry);
        conditions.push_back({wall_coefficients(entry, values, problem.model->structure()),
                              make_function(entry.key(), value),
                              make_function(entry.key(), value.derivative(variable_t))});
        if (!std::isfinite(conditions.back().value(x, problem.start_time))) {
            entry.reject("is not finite at x = {:g}, t = {:g}. Use if(...) to give it a value there.", x,
                         problem.start_time);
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

}  // namespace

void read_boundary(const Entry& root, const Values& values, Job& job) {
    const std::optional<Entry> section = root.find("boundary");
    if (!section || (section->is_text() && section->text() == "periodic")) return;
    if (!section->is_object() || section->members().empty()) {
        section->expect(
            R"("periodic", {"jump": {"u": "2*pi"}}, or walls such as {"left": {"u": 0}, "right": {"u": 0}})");
    }
    section->allow({"jump", "left", "right", "absorb"});
    Problem& problem = job.problem;
    if (const auto jump = section->find("jump")) {
        if (section->members().size() > 1) jump->reject("a mesh with a jump has no walls or layers. Keep one kind.");
        problem.boundary.jump = read_jump(*jump, values, problem.model->structure());
        return;
    }
    const std::optional<Entry> left = section->find("left");
    const std::optional<Entry> right = section->find("right");
    if (const auto absorb = section->find("absorb")) {
        if (!left && !right)
            absorb->reject(R"(layers lie inside walls. Add those, as in "left": {{"u": 0}}, "right": {{"u": 0}}.)");
        problem.boundary.layers = read_layers(*absorb, values, problem.mesh);
    }
    if (left) problem.boundary.left = read_wall(*left, problem.mesh.left, values, problem);
    if (right) problem.boundary.right = read_wall(*right, problem.mesh.right, values, problem);
}

}  // namespace lozenge::input
