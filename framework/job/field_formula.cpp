#include "job/field_formula.hpp"

#include <fmt/ranges.h>

#include <algorithm>

#include "job/fields.hpp"
#include "plugins/host/extended_model.hpp"
#include "problem/potentials.hpp"

namespace lozenge::input {
namespace {

/// Σ row_k · variable_k
formula::Formula combination_of_variables(const Vector& row) {
    formula::Scope scope;
    std::string text;
    for (Eigen::Index k = 0; k < row.size(); ++k) {
        scope.variables.push_back(fmt::format("z{}", k));
        if (row[k] != 0) text += fmt::format("{}({})*z{}", text.empty() ? "" : " + ", row[k], k);
    }
    return text.empty() ? formula::Formula(0.0) : formula::parse(text, scope);
}

/// The row c for which a field's derivative along the axes that `letters` name is c · z, if the PDE has one.
std::optional<Vector> derivative_as_fields(const Problem& problem, int field, std::string_view letters) {
    const int n = problem.model->structure().size();
    if (field >= n) return std::nullopt;
    Vector row = Vector::Unit(n, field);
    for (const char letter : letters) {
        if (letter == 't') return std::nullopt;
        Vector slope = Vector::Zero(n);
        for (int f = 0; f < n; ++f) {
            if (row[f] == 0) continue;
            const std::optional<Vector> of_field = slope_as_fields(problem, f, letter - 'x');
            if (!of_field) return std::nullopt;
            slope += row[f] * *of_field;
        }
        row = slope;
    }
    return row;
}

/// What the names of fields, and of their slopes, stand for in a formula.
class FieldVocabulary {
public:
    FieldVocabulary(const Entry& entry, const Problem& problem, Definitions definitions)
        : entry_(entry),
          problem_(problem),
          fields_(with_parts(named_fields(problem.model->structure()))),
          definitions_(std::move(definitions)) {}

    [[nodiscard]] bool has(const std::string& name) const { return find_named(fields_, name).has_value(); }
    [[nodiscard]] const Definitions& definitions() const { return definitions_; }

    /// Leaves a name of any other kind to the parser. `what` is the thing to rewrite if a slope is no field.
    void define(const std::string& name, const char* what) {
        if (definitions_.contains(name)) return;
        if (const auto field = find_named(fields_, name)) {
            std::vector<Vector> rows;
            for (const int part : field->parts) rows.emplace_back(Vector::Unit(part + 1, part));
            return add(name, rows);
        }
        const std::size_t bar = name.rfind('_');
        if (bar == std::string::npos || bar + 1 == name.size()) return;
        const std::string stem = name.substr(0, bar), letters = name.substr(bar + 1);
        if (letters.find_first_not_of(std::string_view("txyz", 1 + problem_.dimensions())) != std::string::npos) return;
        if (!has(stem) && !definitions_.contains(stem)) return;
        // u_txx may be a slope of the field u_tx, of u_t, or of u.
        for (std::size_t taken = letters.size(); taken-- > 0;) {
            const auto field = find_named(fields_, taken == 0 ? stem : stem + "_" + letters.substr(0, taken));
            if (field && add_derivative(name, *field, letters.substr(taken))) return;
        }
        const std::vector<std::string> others = names_of(paper_fields(problem_.model->structure()));
        if (letters.find('t') != std::string::npos) {
            entry_.reject("{} is not among the model's fields. Write {} in those: {}.", name, what,
                          fmt::join(others, ", "));
        }
        entry_.reject("the PDE does not make {} a fixed combination of its fields. Write {} in those: {}.", name, what,
                      fmt::join(others, ", "));
    }

private:
    void add(const std::string& name, const std::vector<Vector>& rows) {
        definitions_[name] = {combination_of_variables(rows.front()),
                              rows.size() == 2 ? combination_of_variables(rows.back()) : formula::Formula(0.0)};
    }

    bool add_derivative(const std::string& name, const NamedField& field, std::string_view letters) {
        std::vector<Vector> rows;
        for (const int part : field.parts) {
            const std::optional<Vector> row = derivative_as_fields(problem_, part, letters);
            if (!row) return false;
            rows.push_back(*row);
        }
        add(name, rows);
        return true;
    }

    const Entry& entry_;
    const Problem& problem_;
    std::vector<NamedField> fields_;
    Definitions definitions_;
};

}  // namespace

std::vector<std::string> names_in_formula(const std::string& text) try {
    return formula::names_in(text);
} catch (const formula::Error&) {
    return {};
}

formula::ComplexFormula parse_condition(const Entry& entry, const Values& values, const Problem& problem) {
    const Structure& structure = problem.model->structure();
    FieldVocabulary vocabulary(entry, problem, {});
    std::vector<std::string> variables = all_field_names(structure);
    for (const std::string& name : names_in_formula(entry.name())) {
        if (!values.is_constant(name) || name == entry.name()) {
            vocabulary.define(name, "the condition");
        } else {
            std::replace(variables.begin() + structure.size(), variables.end(), name, "the field " + name);
        }
    }
    return values.parse_complex(entry, entry.name(), variables, vocabulary.definitions());
}

formula::ComplexFormula parse_in_fields(const Entry& entry, const Values& values, const Problem& problem,
                                        const Definitions& definitions) {
    if (!entry.is_text()) return {formula::Formula(values.real(entry))};
    FieldVocabulary vocabulary(entry, problem, definitions);
    for (const std::string& name : names_in_formula(entry.text())) {
        if (!values.is_constant(name)) {
            vocabulary.define(name, "the formula");
        } else if (vocabulary.has(name)) {
            entry.reject("{} is both a field and a constant. Rename the constant.", name);
        }
    }
    return values.parse_complex(entry, entry.text(), variables_of(problem.model->structure()),
                                vocabulary.definitions());
}

}  // namespace lozenge::input
