#include "job/typed_model.hpp"

#include <algorithm>
#include <cctype>
#include <cmath>

#include "formula/function.hpp"
#include "job/defined_potential.hpp"
#include "job/sections.hpp"
#include "plugins/host/extended_model.hpp"
#include "plugins/host/plugin.hpp"
#include "problem/radial.hpp"

namespace lozenge::input {
namespace {

/// Those that hold the typed text: one for each equation, or that of the Lagrangian.
std::vector<Entry> typed_entries(const Entry& typed) {
    const bool is_equation = typed.name() == "equation";
    if (typed.is_text()) return {typed};
    if (!is_equation) typed.expect(R"(text, such as "u_t^2/2 - u_x^2/2")");
    if (!typed.is_list() || typed.items().empty()) {
        typed.expect(R"(text, such as "u_tt = u_xx", or a list of such equations)");
    }
    return typed.items();
}

/// A derivation takes its constants for real, so it would split the equation wrongly.
void refuse_complex_constants(const Entry& entry, const Values& values) {
    for (const std::string& name : names_in_equation(entry.text())) {
        if (!values.is_complex_constant(name)) continue;
        entry.reject("the constant {} is complex, and those of an equation must be real. Write (a + i*b) in its place.",
                     name);
    }
}

DerivationRequest::Definition facts_of(const formula::ComplexFormula& value) {
    DerivationRequest::Definition facts{.is_rough = formula::is_rough(value.real) || formula::is_rough(value.imaginary),
                                        .is_complex = !value.is_real()};
    for (int variable = 0; variable <= max_axes; ++variable) {
        if (value.real.depends_on(variable) || value.imaginary.depends_on(variable)) facts.varies += "xtyz"[variable];
    }
    return facts;
}

/// With every constant left as a symbol.
DerivationRequest general_request(const Entry& root, const Values& values) {
    const Entry typed = defining_entry(root);
    DerivationRequest request{.dimensions = dimensions_of(root), .constants = DerivationRequest::Constants()};
    if (const int power = geometry_power(root); power > 0) request.geometry = geometry_names.at(power);
    for (const auto& [name, value] : values.constants()) request.constants->emplace(name, std::nullopt);
    for (const auto& [name, value] : values.definitions()) request.definitions[name] = facts_of(value);
    for (const Entry& entry : typed_entries(typed)) {
        refuse_complex_constants(entry, values);
        (typed.name() == "equation" ? request.equations.emplace_back() : request.lagrangian) = entry.text();
    }
    if (const auto complex = root.find("model")->find("complex")) {
        if (!complex->is_list()) complex->expect(R"(a list of the complex unknowns, such as ["psi"])");
        request.complex.emplace();
        for (const Entry& name : complex->items()) request.complex->push_back(name.text());
    }
    return request;
}

/// The value of a formula in the constants.
double value_in_form(const std::string& text, const Entry& typed, const Values& values) {
    return values.parse(typed, text, {}).constant().value();
}

/// The constants of those conditions of a form that do not hold.
std::vector<std::string> constants_against(const Derivation& form, const Entry& typed, const Values& values) {
    std::vector<std::string> names;
    for (const std::string& condition : form.nonzero) {
        const double value = value_in_form(condition, typed, values);
        if (value != 0 && std::isfinite(value)) continue;
        for (const std::string& name : formula::names_in(condition)) names.push_back(name);
    }
    return names;
}

/// Puts in the values of those among `names` that are still symbols. Returns whether there was any.
bool put_in_values(const std::vector<std::string>& names, const ConstantValues& constants, DerivationRequest& request) {
    bool has_changed = false;
    for (auto& [name, value] : request.constants.value()) {
        if (value || std::ranges::count(names, name) == 0) continue;
        value = constants.at(name) + 0.0;  // Adding 0 makes one request of 0 and -0.
        has_changed = true;
    }
    return has_changed;
}

/// "with a = 1, b = 2, ", or nothing.
std::string values_put_in(const DerivationRequest& request) {
    std::string text;
    for (const auto& [name, value] : request.constants.value()) {
        if (value) text += fmt::format("{}{} = {}, ", text.empty() ? "with " : "", name, *value);
    }
    return text;
}

ParameterValue matrix_parameter(const Derivation::Matrix& matrix, const Entry& typed, const Values& values) {
    std::vector<ParameterValue> rows;
    for (const std::vector<std::string>& formulas : matrix) {
        std::vector<ParameterValue> row;
        for (const std::string& text : formulas) {
            row.push_back(ParameterValue::of(value_in_form(text, typed, values)));
            if (std::isfinite(row.back().number)) continue;
            typed.reject("the coefficient {} is not finite. Look at the values of its constants.", text);
        }
        rows.push_back(ParameterValue::of(std::move(row)));
    }
    return ParameterValue::of(std::move(rows));
}

/// Those of the plugin `formula`.
ParameterValues parameters_of_form(const Derivation& form, const Entry& typed, const Values& values) {
    std::vector<ParameterValue> fields(form.fields.size());
    std::ranges::transform(form.fields, fields.begin(), [](const auto& name) { return ParameterValue::of(name); });
    ParameterValues parameters{{"fields", ParameterValue::of(std::move(fields))},
                               {"K", matrix_parameter(form.K, typed, values)},
                               {"S", ParameterValue::of(form.S)}};
    for (int axis = 0; axis < form.dimensions; ++axis) {
        parameters[axis == 0 ? "L" : fmt::format("L_{}", axis_names[axis])] =
            matrix_parameter(form.L[axis], typed, values);
    }
    return parameters;
}

std::shared_ptr<const Model> model_of_form(const Derivation& form, const Entry& typed, const Values& values, Job& job) {
    ParameterValues parameters = parameters_of_form(form, typed, values);
    const bool is_withheld = withhold_defined_formulas(values, job, parameters);
    std::shared_ptr<const Model> model;
    try {
        model = job.plugin->create(parameters, values.constants(), form.dimensions);
    } catch (const Refusal& refusal) {
        typed.reject("the form that `lozenge derive` shows for it cannot be used: {}", refusal);
    }
    if (is_withheld || has_costly_profile(typed, form.S, model->structure().fields, values, job))
        model = model_with_defined_S(model->structure(), typed, form.S, values, job);
    const std::vector<std::string> variables = variables_of(model->structure());
    const auto parsed = [&](const Derivation::Formulas& texts) {
        std::vector<NamedFormula> formulas;
        for (const auto& [name, text] : texts) formulas.push_back({name, values.parse(typed, text, variables)});
        return formulas;
    };
    return extended(
        std::move(model),
        {.derived_fields = parsed(form.derived), .invariants = parsed(form.invariants), .notation = form.notation});
}

void add_own_damping(const Derivation& form, const Entry& typed, const Values& values, Job& job) {
    for (const auto& [field, text] : form.damping) {
        const formula::Formula rate = values.parse(typed, text, values.variables());
        if (rate.constant() == 0.0) continue;
        const SpaceTimeFunction function = make_function("the damping in " + typed.key(), rate);
        require_finite_at_start(typed, function, job);
        job.problem.damping.resize(form.fields.size());
        job.problem.damping[std::ranges::find(form.fields, field) - form.fields.begin()] = function;
    }
}

FieldSet fluxes_of_form(const Derivation& form, const Entry& typed, const Structure& structure) {
    FieldSet fluxes = 0;
    for (int f = 0; f < structure.size(); ++f)
        fluxes |= std::ranges::count(form.fluxes, structure.fields[f]) > 0 ? only_field(f) : 0;
    if (!has_radial_structure(structure, fluxes)) {
        typed.reject(
            "its form has no regular radial solutions, since its derivatives in space are not all gradients and "
            "divergences. Write them with `laplacian`, or leave out mesh.geometry.");
    }
    return fluxes;
}

}  // namespace

Entry defining_entry(const Entry& root) {
    constexpr std::string_view example = R"({"plugin": "sine-gordon"})";
    const Entry model = root.require("model", example);
    if (!model.is_object()) model.expect(fmt::format("an object, such as {}", example));
    model.allow({"plugin", "version", "parameters", "equation", "lagrangian", "complex"});
    std::optional<Entry> found;
    for (const char* const name : {"plugin", "equation", "lagrangian"}) {
        const std::optional<Entry> entry = model.find(name);
        if (entry && found) entry->reject("cannot go with {}, which gives the model too. Keep one.", found->key());
        if (entry) found = entry;
    }
    if (!found) return model.require("plugin", R"("sine-gordon", or type one, as in "equation": "u_tt = u_xx")");

    const auto exclude = [&](const char* name, const char* mend) {
        if (const auto entry = model.find(name)) entry->reject("cannot go with {}. {}", found->key(), mend);
    };
    if (found->name() == "plugin") {
        exclude("complex", "It names the complex unknowns of a typed equation, so remove it.");
    } else {
        exclude("version", "Only a plugin has a version, so remove it.");
        exclude("parameters", R"(Give the values of a typed equation's names in "constants".)");
    }
    return *found;
}

std::vector<std::string> names_in_equation(std::string_view text) {
    std::vector<std::string> names(1);
    for (std::size_t at = 0; at < text.size(); ++at) {
        const auto byte = static_cast<unsigned char>(text[at]);
        if (byte == 0xCE || byte == 0xCF) {  // In UTF-8 a Greek letter is one of these and a further byte.
            names.back() += text.substr(at++, 2);
        } else if (byte == '_' || (byte < 0x80 && std::isalnum(byte) != 0)) {
            names.back() += text[at];
        } else if (!names.back().empty()) {
            names.emplace_back();
        }
    }
    if (names.back().empty()) names.pop_back();
    return names;
}

// The general form serves wherever it holds. Values are put in only where it does not, or where there is none.
const Derivation& derivation_for(const Entry& root, const Values& values, DerivationRecord& record) {
    const Entry typed = defining_entry(root);
    DerivationRequest request = general_request(root, values);
    while (true) {
        const DerivationReply& reply = *typed.on_behalf([&] { return &record.reply_to(request); });
        const std::vector<std::string> obstacles =
            reply.derivation ? constants_against(*reply.derivation, typed, values) : reply.values_may_help;
        if (reply.derivation && obstacles.empty()) return *reply.derivation;
        if (put_in_values(obstacles, values.constants(), request)) continue;
        if (reply.derivation) typed.reject("{}its form divides by 0. Give other values.", values_put_in(request));
        const std::vector<Entry> entries = typed_entries(typed);
        const Entry& culprit = reply.equation && *reply.equation < entries.size() ? entries[*reply.equation] : typed;
        culprit.reject("{}{}", values_put_in(request), Message::own(reply.refusal));
    }
}

void read_typed_model(const Entry& root, const Values& values, Job& job) {
    const Entry typed = defining_entry(root);
    const Derivation& form = derivation_for(root, values, *job.derivations);
    if (form.dimensions != job.problem.dimensions()) typed.reject("its stored form has other axes than the mesh.");
    job.typed_equation = general_request(root, values).typed();
    job.problem.model = model_of_form(form, typed, values, job);
    if (job.problem.geometry.is_radial())
        job.problem.geometry.fluxes = fluxes_of_form(form, typed, job.problem.model->structure());
    add_own_damping(form, typed, values, job);
}

}  // namespace lozenge::input
