#include "job/defined_potential.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "formula/function.hpp"
#include "formula/graph.hpp"
#include "job/sections.hpp"
#include "plugins/host/extended_model.hpp"
#include "plugins/host/formula_model.hpp"
#include "plugins/host/places.hpp"
#include "plugins/host/plugin.hpp"

namespace lozenge::input {
namespace {

constexpr std::array formula_parameters{"potential", "S", "energy", "momentum", "momentum_y", "momentum_z"};

std::vector<std::string> fields_and_coordinates(const Structure& form, const Values& values) {
    std::vector<std::string> variables = form.fields;
    variables.insert(variables.end(), values.variables().begin(), values.variables().end());
    return variables;
}

/// Whether the Hessian depends on no field, though it may on the coefficients.
bool is_quadratic(const formula::Formula& S, int fields) {
    if (formula::is_rough(S)) return false;  // The Hessian does not show a step.
    for (int f = 0; f < fields; ++f) {
        const formula::Formula slope = S.derivative(f);
        for (int g = 0; g <= f; ++g) {
            if (!slope.depends_on(g)) continue;
            const formula::Formula entry = slope.derivative(g);
            for (int h = 0; h < fields; ++h) {
                if (entry.depends_on(h)) return false;
            }
        }
    }
    return true;
}

std::shared_ptr<const Model> hoisted_model(Structure form, const Entry& entry, const formula::Formula& S, Job& job) {
    const int first_parameter = form.size() + 1 + max_axes;
    std::vector<double> typical;
    job.problem.varying_parameters.clear();
    const auto hoist = [&](const formula::Formula& part) -> std::optional<int> {
        const SpaceTimeFunction function = make_function("a coefficient in " + entry.key(), part);
        try {
            require_finite_at_start(entry, function, job);
        } catch (const Refusal&) {
            if (formula::is_rough(S)) return std::nullopt;  // It may lie in a branch that is not taken there.
            throw;
        }
        job.problem.varying_parameters.emplace_back(function);
        typical.push_back(typical_value(function, job));
        return first_parameter + static_cast<int>(typical.size()) - 1;
    };
    const formula::Formula rest = formula::with_parts_hoisted(S, form.size(), hoist);
    return entry.on_behalf([&] {
        form.nonlinear = is_quadratic(rest, form.size()) ? 0 : all_fields;
        return formula_model(form, rest, typical);
    });
}

/// The plugin's wave equation, in the fields u, v = u_t and the slope of u along each axis.
void restore_potential(const Entry& entry, const Structure& form, const Values& values, Job& job) {
    const int n = form.size();
    std::vector<std::string> variables{"u"};
    std::vector<formula::Formula> places{formula::variable_formula(0)};
    for (const std::string& coordinate : values.variables()) {
        places.push_back(formula::variable_formula(n + static_cast<int>(variables.size()) - 1));
        variables.push_back(coordinate);
    }
    formula::Scope scope{.variables = form.fields};
    scope.definitions["V"] = {formula::substituted(values.parse(entry, entry.text(), variables), places)};
    std::string S = "V + v^2/2", energy = S;
    for (int slope = 2; slope < n; ++slope) {
        S.append(" - ").append(form.fields[slope]).append("^2/2");
        energy.append(" + ").append(form.fields[slope]).append("^2/2");
    }
    ModelAdditions additions;
    for (const std::string& name : form.invariants) {
        const int axis = name.starts_with("momentum_") ? name.back() - 'x' : 0;
        additions.invariants.push_back(
            {name, formula::parse(name == "energy" ? energy : "-v*" + form.fields[2 + axis], scope)});
    }
    job.problem.model = extended(hoisted_model(form, entry, formula::parse(S, scope), job), std::move(additions));
}

bool has_formula_plugin(const Job& job) {
    const PluginDescription& plugin = job.plugin->description();
    std::error_code missing;
    return plugin.name == "formula" &&
           std::filesystem::equivalent(plugin.file.parent_path(), shipped_plugin_folder(), missing);
}

/// Whether it calls a function such as exp, which takes many times as long as arithmetic.
bool is_costly(const formula::Formula& part) {
    using enum formula::Operation;
    return std::ranges::any_of(part.graph().nodes,
                               [](const formula::Node& node) { return node.operation > sign && node.operation < add; });
}

/// A varying parameter must be finite at the ends and the middle of each cell, where a plugin's S need not be.
/// The origin is tried too, since a study may change the mesh.
bool is_finite_on_mesh(const formula::Formula& part, const Job& job) {
    const Mesh& mesh = job.problem.mesh;
    std::vector<double> x(2 * mesh.cells + 2, std::clamp(0.0, mesh.left, mesh.right));
    for (std::int64_t k = 0; k < 2 * mesh.cells; ++k) x[k] = mesh.position(k / 2, k % 2 == 0 ? 0 : 0.5);
    x.back() = mesh.right;
    const std::vector<double> t(x.size(), job.time.start);
    std::vector<double> values(x.size());
    make_function("", part).evaluate(x.size(), x.data(), t.data(), values.data());
    return std::ranges::all_of(values, [](double value) { return std::isfinite(value); });
}

}  // namespace

bool has_costly_profile(const Entry& entry, const std::string& text, const std::vector<std::string>& fields,
                        const Values& values, const Job& job) try {
    // Beyond this the check below would take memory before the job's size has been judged.
    constexpr std::int64_t most_cells = 1 << 22;
    const Problem& problem = job.problem;
    if (!has_formula_plugin(job) || problem.dimensions() > 1 || problem.geometry.is_radial() ||
        problem.mesh.cells > most_cells) {
        return false;
    }
    std::vector<std::string> variables = fields;
    variables.insert(variables.end(), values.variables().begin(), values.variables().end());
    const formula::Formula S = values.parse(entry, text, variables);
    const auto x = static_cast<int>(fields.size()), t = x + 1;
    if (S.depends_on(t) || formula::is_rough(S)) return false;
    bool costly = false, finite = true;
    (void)formula::with_parts_hoisted(S, x, [&](const formula::Formula& part) -> std::optional<int> {
        costly = costly || is_costly(part);
        finite = finite && is_finite_on_mesh(part, job);
        if (finite) require_finite_at_start(entry, make_function("", part), job);
        return std::nullopt;
    });
    return costly && finite;
} catch (const Refusal&) {
    return false;  // The plugin has taken this S, so it keeps it.
}

bool has_costly_profile(const Entry& section, const Values& values, const Job& job) {
    const std::optional<Entry> potential = section.find("potential");
    const std::optional<Entry> S = potential ? potential : section.find("S");
    const std::vector<std::string> fields =
        potential ? std::vector<std::string>{"u"} : job.problem.model->structure().fields;
    return S && S->is_text() && has_costly_profile(*S, S->text(), fields, values, job);
}

std::shared_ptr<const Model> model_with_defined_S(const Structure& form, const Entry& entry, const std::string& text,
                                                  const Values& values, Job& job) {
    return hoisted_model(form, entry, values.parse(entry, text, fields_and_coordinates(form, values)), job);
}

bool withhold_defined_formulas(const Values& values, const Job& job, ParameterValues& parameters) {
    if (!has_formula_plugin(job)) return false;
    const auto is_defined = [&](const char* name) {
        return parameters.contains(name) && values.needs_definitions(parameters.at(name).text);
    };
    if (std::ranges::none_of(formula_parameters, is_defined)) return false;
    for (const char* const name : formula_parameters) {
        if (parameters.contains(name)) parameters[name] = ParameterValue::of("0");
    }
    return true;
}

void restore_defined_formulas(const Entry& section, const Values& values, Job& job) {
    const Structure form = job.problem.model->structure();
    if (const auto potential = section.find("potential")) return restore_potential(*potential, form, values, job);
    const Entry S = section.find("S").value();
    if (job.problem.geometry.is_radial()) {
        S.reject(
            "in a radial geometry this form takes no definitions, special functions or noise. Give \"potential\", "
            "or type the equation as model.equation.");
    }
    const auto text_of = [](const Entry& entry) {
        return entry.is_text() ? entry.text() : fmt::format("{}", entry.number());
    };
    ModelAdditions additions;
    for (const std::string& name : form.invariants) {
        const Entry density = section.find(name).value();
        additions.invariants.push_back(
            {name, values.parse(density, text_of(density), fields_and_coordinates(form, values))});
    }
    job.problem.model = extended(model_with_defined_S(form, S, text_of(S), values, job), std::move(additions));
}

}  // namespace lozenge::input
