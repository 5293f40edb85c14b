#include "job/values.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "formula/function.hpp"
#include "job/field_formula.hpp"
#include "job/typed_model.hpp"

namespace lozenge::input {
namespace {

template <class Parse>
auto parse_for(const Entry& entry, Parse parse, const std::string& text, const formula::Scope& scope) {
    try {
        return entry.on_behalf([&] { return parse(text, scope); });
    } catch (const formula::Error& error) {
        entry.reject("{}", error.what());
    }
}

void require_finite(const Entry& entry, double value) {
    if (std::isfinite(value)) return;
    entry.reject("the value is not finite ({}). Look for a division by 0, an overflow, or an argument out of range.",
                 std::isnan(value) ? "NaN" : "infinite");
}

/// A part that varies is checked where it is evaluated.
formula::ComplexFormula with_finite_constants(const Entry& entry, formula::ComplexFormula value) {
    require_finite(entry, value.real.constant().value_or(0));
    require_finite(entry, value.imaginary.constant().value_or(0));
    return value;
}

}  // namespace

SpaceTimeFunction make_function(const std::string& name, const formula::Formula& formula,
                                std::optional<double> fixed_time) {
    int axes = 0;  // Up to the last that the formula reads.
    for (int axis = 0; axis < max_axes; ++axis) axes = formula.depends_on(variable_of_axis(axis)) ? axis + 1 : axes;
    if (!formula.depends_on(variable_t)) fixed_time.reset();
    auto evaluate = [program = formula::Program({formula}), axes, fixed_time](std::size_t count, const double* x,
                                                                              const double* t, double* values) {
        const std::vector<double> times(fixed_time ? count : 0, fixed_time.value_or(0));
        std::array<const double*, max_axes + 1> variables{x, fixed_time ? times.data() : t};
        for (int axis = 1; axis < axes; ++axis) variables[variable_of_axis(axis)] = x + axis * count;
        double* const results[] = {values};
        program.evaluate(count, variables.data(), results);
    };
    return {name, std::move(evaluate), axes > 0, !fixed_time && formula.depends_on(variable_t)};
}

int dimensions_of(const Entry& root) {
    const std::optional<Entry> mesh = root.find("mesh");
    const std::optional<Entry> domain = mesh && mesh->is_object() ? mesh->find("domain") : std::nullopt;
    const std::vector<Entry> items = domain && domain->is_list() ? domain->items() : std::vector<Entry>();
    return !items.empty() && items.front().is_list() ? std::min(static_cast<int>(items.size()), max_axes) : 1;
}

formula::Scope Values::scope_with(const std::vector<std::string>& variables, Definitions definitions) const {
    definitions.insert(scope_.definitions.begin(), scope_.definitions.end());
    return {variables, scope_.constants, std::move(definitions), scope_.functions, scope_.axes, scope_.noise};
}

bool Values::needs_definitions(const std::string& text) const {
    const std::vector<std::string> words = names_in_equation(text), uncalled = names_in_formula(text);
    return std::ranges::any_of(words, [&](const std::string& word) {
        if (formula::is_special_function(word) && std::ranges::count(words, word) > std::ranges::count(uncalled, word))
            return true;
        return definitions().contains(word) || definitions().contains(formula::differentiated_name(word).value_or(""));
    });
}

formula::ComplexFormula Values::parse_fixed(const Entry& entry, bool may_be_complex) const try {
    return entry.on_behalf([&] {
        return may_be_complex ? formula::parse_complex(entry.text(), scope_)
                              : formula::ComplexFormula{formula::parse(entry.text(), scope_)};
    });
} catch (const formula::Error& error) {
    for (const std::string& word : names_in_equation(entry.text())) {
        const std::string stem(formula::differentiated_name(word).value_or(word));
        if (std::ranges::count(defined_names_, stem) > 0 && !definitions().contains(stem)) {
            entry.reject(
                "cannot use the definition {}, since definitions are read after the constants, the mesh, the "
                "time and the scheme. {}",
                stem, entry.key().starts_with("constants.") ? R"(Move this to "definitions".)" : "Use a constant.");
        }
        if (entry.key().starts_with("constants.") && (std::ranges::count(variables_, word) > 0 || word == "noise")) {
            const std::string_view reason = error.what();
            entry.reject(R"({} A named formula in the coordinates or t belongs in "definitions".)",
                         reason.substr(0, reason.rfind(" Remove it.")));
        }
    }
    entry.reject("{}", error.what());
}

void Values::define_constant(const Entry& entry) {
    const formula::ComplexFormula value = with_finite_constants(
        entry, entry.is_text() ? parse_fixed(entry, true) : formula::ComplexFormula{formula::Formula(entry.number())});
    if (value.is_real()) {
        scope_.constants[entry.name()] = value.real.constant().value();
    } else {
        scope_.definitions[entry.name()] = value;
    }
}

formula::Formula Values::parse(const Entry& entry, const std::string& text, const std::vector<std::string>& variables,
                               const Definitions& definitions) const {
    formula::Formula value = parse_for(entry, formula::parse, text, scope_with(variables, definitions));
    if (check_) check_(entry, {value}, variables);
    return value;
}

formula::ComplexFormula Values::parse_complex(const Entry& entry, const std::string& text,
                                              const std::vector<std::string>& variables,
                                              const Definitions& definitions) const {
    formula::ComplexFormula value = parse_for(entry, formula::parse_complex, text, scope_with(variables, definitions));
    if (check_) check_(entry, value, variables);
    return value;
}

double Values::real(const Entry& entry) const {
    const double value = entry.is_text() ? parse_fixed(entry, false).real.constant().value() : entry.number();
    require_finite(entry, value);
    return value;
}

double Values::positive(const Entry& entry) const {
    const double value = real(entry);
    if (value <= 0) entry.reject("must be positive, but is {}.", value);
    return value;
}

std::int64_t Values::whole(const Entry& entry, std::int64_t least, std::int64_t most) const {
    const double value = real(entry);
    const double nearest = std::round(value);
    const bool is_whole = std::abs(value - nearest) <= 1e-14 * std::abs(nearest);  // 90/0.3 is 300.
    if (!is_whole || nearest < static_cast<double>(least) || nearest > static_cast<double>(most)) {
        entry.reject("must be a whole number from {} to {}, but is {}.", least, most, value);
    }
    return static_cast<std::int64_t>(nearest);
}

formula::Formula Values::in_space_time(const Entry& entry) const {
    formula::Formula result =
        entry.is_text() ? parse(entry, entry.text(), variables_) : formula::Formula(entry.number());
    require_finite(entry, result.constant().value_or(0));
    return result;
}

formula::ComplexFormula Values::complex_in_space_time(const Entry& entry) const {
    if (!entry.is_text()) return {in_space_time(entry)};
    return with_finite_constants(entry, parse_complex(entry, entry.text(), variables_));
}

}  // namespace lozenge::input
