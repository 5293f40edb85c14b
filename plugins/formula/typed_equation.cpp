#include "typed_equation.hpp"

#include <span>
#include <stdexcept>
#include <string>

namespace {

using lozenge::formula::Scope;
using std::string;

// clang-format off
enum Index {
    potential, fields, matrix_K, matrix_L, function_S, energy, momentum, matrix_L_y, matrix_L_z, momentum_y, momentum_z
};
constexpr const char* names[] = {
    "potential", "fields", "K", "L", "S", "energy", "momentum", "L_y", "L_z", "momentum_y", "momentum_z"};
// clang-format on

// By axis.
constexpr Index matrices_L[] = {matrix_L, matrix_L_y, matrix_L_z};
constexpr Index momenta[] = {momentum, momentum_y, momentum_z};

lozenge::sdk::Matrix& L_along(int axis, lozenge::sdk::Layout& layout) {
    return axis == 0 ? layout.L : axis == 1 ? layout.L_y : layout.L_z;
}

[[noreturn]] void object_to(Index parameter, const string& reason) {
    throw std::invalid_argument(names[parameter] + (": " + reason));
}

lozenge::formula::Formula formula_of(Index parameter, const string& text, const Scope& scope) {
    try {
        return parse(text, scope);
    } catch (const lozenge::formula::Error& error) {
        object_to(parameter, error.what());
    }
}

std::span<const LozengeValue* const> items_of(const LozengeValue* list) { return {list->items, list->item_count}; }

lozenge::sdk::Matrix matrix_of(Index parameter, const LozengeValue* rows, std::size_t n) {
    const string size = std::to_string(n);
    const string rule = "give a list of " + size + " rows, each a list of " + size + " numbers: one per field.";
    if (rows->item_count != n) object_to(parameter, rule);
    lozenge::sdk::Matrix matrix;
    for (const LozengeValue* row : items_of(rows)) {
        if (row->item_count != n) object_to(parameter, rule);
        matrix.emplace_back();
        for (const LozengeValue* entry : items_of(row)) {
            if (entry->kind != LOZENGE_NUMBER) object_to(parameter, rule);
            matrix.back().push_back(entry->number);
        }
    }
    return matrix;
}

/// Adds x, t, and any y and z to the variables. With fewer axes, y and z remain names like any other.
void add_coordinates(Scope& scope, int dimensions) {
    scope.variables.insert(scope.variables.end(), {"x", "t"});
    if (dimensions > 1) scope.variables.emplace_back("y");
    if (dimensions > 2) scope.variables.emplace_back("z");
}

/// u_tt − Δu = −V′(u), in the fields u, v = u_t and the slope of u along each axis.
void read_wave_equation(const LozengeValue* const* given, Scope scope, int dimensions, TypedEquation& equation) {
    for (const Index other :
         {fields, matrix_K, matrix_L, function_S, energy, momentum, matrix_L_y, matrix_L_z, momentum_y, momentum_z}) {
        if (given[other] != nullptr) object_to(other, "this cannot go with \"potential\". Remove one of them.");
    }
    scope.variables = {"u"};
    add_coordinates(scope, dimensions);
    (void)formula_of(potential, given[potential]->text, scope);

    lozenge::sdk::Layout& layout = equation.layout;
    const std::size_t n = 2 + dimensions;
    layout.fields = {"u", "v", "w", "wy", "wz"};
    layout.fields.resize(n);
    // A constant that has the name of a field other than u keeps its meaning within V.
    scope.variables = layout.fields;
    for (string& name : std::span(scope.variables).subspan(1)) {
        while (scope.constants.contains(name)) name += '_';
    }
    add_coordinates(scope, dimensions);

    layout.K = lozenge::sdk::zeros(n);
    layout.K[0][1] = -1;
    layout.K[1][0] = 1;
    layout.invariants = {"energy"};
    equation.densities.resize(1);
    const string& v = scope.variables[1];
    string S = '(' + string(given[potential]->text) + ") + " + v + "^2/2";
    string energy_density = S;
    for (int axis = 0; axis < dimensions; ++axis) {
        const std::size_t slope = 2 + axis;
        const string& w = scope.variables[slope];
        lozenge::sdk::Matrix& L = L_along(axis, layout) = lozenge::sdk::zeros(n);
        L[0][slope] = 1;
        L[slope][0] = -1;
        S.append(" - ").append(w).append("^2/2");
        energy_density.append(" + ").append(w).append("^2/2");
        layout.invariants.emplace_back(names[momenta[axis]]);
        equation.densities.push_back(formula_of(potential, ('-' + v).append("*").append(w), scope));
    }
    equation.S = formula_of(potential, S, scope);
    equation.densities.front() = formula_of(potential, energy_density, scope);
}

/// The equation has as many axes as it has matrices L. The adapter refuses it if the job has fewer.
void read_general_equation(const LozengeValue* const* given, Scope scope, int dimensions, TypedEquation& equation) {
    for (const Index needed : {fields, matrix_K, matrix_L, function_S}) {
        if (given[needed] != nullptr) continue;
        object_to(needed, R"(this is missing. Give "fields", "K", "L" and "S", or else "potential" alone.)");
    }
    for (const LozengeValue* name : items_of(given[fields])) {
        if (name->kind != LOZENGE_TEXT) object_to(fields, R"(give a list of names, such as ["p", "q"].)");
        scope.variables.emplace_back(name->text);
    }
    const std::size_t n = scope.variables.size();
    if (n < 1 || n > LOZENGE_MAX_FIELDS) object_to(fields, "give 1 to 64 names.");
    // Each of the n² second derivatives can be several times as long as S.
    if (string(given[function_S]->text).size() * n * n > 20'000'000) {
        object_to(function_S, "this is too long for so many fields. Write a compiled plugin.");
    }
    equation.layout.fields = scope.variables;
    equation.layout.K = matrix_of(matrix_K, given[matrix_K], n);
    for (int axis = 0; axis < 3; ++axis) {
        const Index L = matrices_L[axis];
        if (given[L] != nullptr) {
            L_along(axis, equation.layout) = matrix_of(L, given[L], n);
        } else if (given[momenta[axis]] != nullptr || given[matrix_L_z] != nullptr) {
            object_to(L, R"(this is missing. Give "L", "L_y" and "L_z", as far as the equation has axes.)");
        }
    }
    // Else y in S would be taken for an unknown name, when it is L_y that is missing.
    if (equation.layout.dimensions() < dimensions) {
        object_to(matrices_L[equation.layout.dimensions()],
                  "this is missing. The job has " + std::to_string(dimensions) + " axes, and each needs its matrix.");
    }
    add_coordinates(scope, equation.layout.dimensions());
    equation.S = formula_of(function_S, given[function_S]->text, scope);
    for (const Index density : {energy, momentum, momentum_y, momentum_z}) {
        if (given[density] == nullptr) continue;
        equation.layout.invariants.emplace_back(names[density]);
        equation.densities.push_back(formula_of(density, given[density]->text, scope));
    }
}

}  // namespace

std::vector<lozenge::sdk::Declaration> TypedEquation::declarations() {
    const auto declare = [](Index index, uint32_t kind, uint32_t item_kind, const char* help) {
        return lozenge::sdk::Declaration{{.size = sizeof(LozengeParameter),
                                          .kind = kind,
                                          .name = names[index],
                                          .help = help,
                                          .item_kind = item_kind}};
    };
    std::vector all{
        declare(potential, LOZENGE_TEXT, 0,
                "V in u, the coordinates and t. The fields are then u, v = u_t, w = u_x, and any wy and wz"),
        declare(fields, LOZENGE_LIST, LOZENGE_TEXT, "In place of a potential: the names of the fields"),
        declare(matrix_K, LOZENGE_LIST, LOZENGE_NUMBER, "The skew matrix before z_t, as a list of rows"),
        declare(matrix_L, LOZENGE_LIST, LOZENGE_NUMBER, "The skew matrix before z_x, as a list of rows"),
        declare(function_S, LOZENGE_TEXT, 0, "S in the fields, the coordinates and t"),
        declare(energy, LOZENGE_TEXT, 0, "Beside S, the energy density, in place of S - z.L z_x / 2"),
        declare(momentum, LOZENGE_TEXT, 0, "Beside S, the momentum density, in place of -z.K z_x / 2"),
        declare(matrix_L_y, LOZENGE_LIST, LOZENGE_NUMBER, "In two or three dimensions, the L along y"),
        declare(matrix_L_z, LOZENGE_LIST, LOZENGE_NUMBER, "In three dimensions, the L along z"),
        declare(momentum_y, LOZENGE_TEXT, 0, "Beside L_y, the density of the momentum along y"),
        declare(momentum_z, LOZENGE_TEXT, 0, "Beside L_z, the density of the momentum along z")};
    all[potential].value = {.size = sizeof(LozengeValue), .kind = LOZENGE_TEXT, .text = "1 - cos(u)"};
    all[potential].is_example = true;
    return all;
}

TypedEquation::TypedEquation(const LozengeSetup& setup) {
    Scope scope;
    for (std::size_t c = 0; c < setup.constant_count; ++c)
        scope.constants[setup.constant_names[c]] = setup.constant_values[c];
    if (setup.parameters[potential] != nullptr) {
        read_wave_equation(setup.parameters, scope, lozenge::sdk::dimensions_of(setup), *this);
    } else {
        read_general_equation(setup.parameters, scope, lozenge::sdk::dimensions_of(setup), *this);
    }
}
