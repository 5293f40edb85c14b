#include "typed_equation.hpp"

#include <span>
#include <stdexcept>
#include <string>

namespace {

using lozenge::formula::Scope;
using std::string;

enum Index { potential, fields, matrix_K, matrix_L, function_S, energy, momentum };
constexpr const char* names[] = {"potential", "fields", "K", "L", "S", "energy", "momentum"};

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

void read_wave_equation(const LozengeValue* const* given, Scope scope, TypedEquation& equation) {
    for (const Index other : {fields, matrix_K, matrix_L, function_S, energy, momentum}) {
        if (given[other] != nullptr) object_to(other, "this cannot go with \"potential\". Remove one of them.");
    }
    scope.variables = {"u", "x", "t"};
    (void)formula_of(potential, given[potential]->text, scope);

    // A constant called v or w keeps its meaning within V.
    const auto unused = [&](string name) {
        while (scope.constants.contains(name)) name += '_';
        return name;
    };
    const string V = '(' + string(given[potential]->text) + ')';
    const string v = unused("v");
    const string w = unused("w");
    scope.variables = {"u", v, w, "x", "t"};
    equation.layout.fields = {"u", "v", "w"};
    equation.layout.K = {{0, -1, 0}, {1, 0, 0}, {0, 0, 0}};
    equation.layout.L = {{0, 0, 1}, {0, 0, 0}, {-1, 0, 0}};
    equation.layout.invariants = {"energy", "momentum"};
    equation.S = formula_of(potential, V + " + " + v + "^2/2 - " + w + "^2/2", scope);
    equation.densities = {formula_of(potential, V + " + " + v + "^2/2 + " + w + "^2/2", scope),
                          formula_of(potential, '-' + v + '*' + w, scope)};
}

void read_general_equation(const LozengeValue* const* given, Scope scope, TypedEquation& equation) {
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
    equation.layout.L = matrix_of(matrix_L, given[matrix_L], n);
    scope.variables.insert(scope.variables.end(), {"x", "t"});
    equation.S = formula_of(function_S, given[function_S]->text, scope);
    for (const Index density : {energy, momentum}) {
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
    std::vector all{declare(potential, LOZENGE_TEXT, 0, "V in u, x and t. The fields are then u, v = u_t and w = u_x"),
                    declare(fields, LOZENGE_LIST, LOZENGE_TEXT, "In place of a potential: the names of the fields"),
                    declare(matrix_K, LOZENGE_LIST, LOZENGE_NUMBER, "The skew matrix before z_t, as a list of rows"),
                    declare(matrix_L, LOZENGE_LIST, LOZENGE_NUMBER, "The skew matrix before z_x, as a list of rows"),
                    declare(function_S, LOZENGE_TEXT, 0, "S in the fields, x and t"),
                    declare(energy, LOZENGE_TEXT, 0, "Beside S, the energy density, in place of S - z.L z_x / 2"),
                    declare(momentum, LOZENGE_TEXT, 0, "Beside S, the momentum density, in place of -z.K z_x / 2")};
    all[potential].value = {.size = sizeof(LozengeValue), .kind = LOZENGE_TEXT, .text = "1 - cos(u)"};
    all[potential].is_example = true;
    return all;
}

TypedEquation::TypedEquation(const LozengeSetup& setup) {
    Scope scope;
    for (std::size_t c = 0; c < setup.constant_count; ++c)
        scope.constants[setup.constant_names[c]] = setup.constant_values[c];
    if (setup.parameters[potential] != nullptr) {
        read_wave_equation(setup.parameters, scope, *this);
    } else {
        read_general_equation(setup.parameters, scope, *this);
    }
}
