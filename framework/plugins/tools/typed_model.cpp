#include "plugins/tools/typed_model.hpp"

#include <algorithm>
#include <cctype>
#include <cmath>

#include "base/error.hpp"
#include "plugins/host/model.hpp"

namespace lozenge {
namespace {

/// Greek letters begin with one of two bytes in UTF-8.
std::size_t letter_length(std::string_view text) {
    const auto first = static_cast<unsigned char>(text.front());
    if (first == 0xCE || first == 0xCF) return std::min<std::size_t>(2, text.size());
    return std::isalnum(first) != 0 || first == '_' || first == '.' ? 1 : 0;
}

/// The names and numbers of each term of a typed equation, where a term is what stands between +, − and = outside all
/// brackets. Where it is in doubt, it leaves two terms together.
std::vector<std::vector<std::string>> words_by_term(std::string_view text) {
    std::vector<std::vector<std::string>> terms(1);
    int depth = 0;
    bool after_operand = false;
    while (!text.empty()) {
        std::size_t length = 0;
        while (length < text.size() && letter_length(text.substr(length)) > 0) {
            length += letter_length(text.substr(length));
        }
        const char c = text.front();
        if (length > 0) {
            const std::string& word = terms.back().emplace_back(text.substr(0, length));
            const bool is_number = std::isdigit(static_cast<unsigned char>(c)) != 0 || c == '.';
            after_operand = !(is_number && (word.ends_with('e') || word.ends_with('E')));  // As in 1e-3.
        } else if (std::isspace(static_cast<unsigned char>(c)) == 0) {
            depth += c == '(' ? 1 : c == ')' ? -1 : 0;
            if (depth == 0 && after_operand && (c == '+' || c == '-' || c == '=')) terms.emplace_back();
            after_operand = c == ')';
        }
        text.remove_prefix(std::max<std::size_t>(length, 1));
    }
    return terms;
}

bool stands_for_derivative(const std::string& word) {
    const std::size_t mark = word.rfind('_');
    return word == "laplacian" ||
           (mark != std::string::npos && word.find_first_not_of("txyz", mark + 1) == std::string::npos);
}

bool shares_term_with_derivative(const std::string& typed, const std::string& constant) {
    return std::ranges::any_of(words_by_term(typed), [&](const std::vector<std::string>& words) {
        return std::ranges::count(words, constant) > 0 && std::ranges::any_of(words, stands_for_derivative);
    });
}

std::vector<std::string> texts_of(const Derivation::Formulas& formulas) {
    std::vector<std::string> texts;
    for (const auto& [name, text] : formulas) texts.push_back(text);
    return texts;
}

}  // namespace

bool any_names(const std::vector<std::string>& formulas, const std::string& name) {
    return std::ranges::any_of(
        formulas, [&](const std::string& text) { return std::ranges::count(formula::names_in(text), name) > 0; });
}

TypedModel::TypedModel(DerivationRequest request, Derivation derivation)
    : request_(std::move(request)), form_(std::move(derivation)), scope_{.variables = form_.fields} {
    std::vector<std::string>& variables = scope_.variables;
    variables.insert(variables.end(), form_.constants.begin(), form_.constants.end());
    variables.emplace_back("t");
    variables.insert(variables.end(), axis_names.begin(), axis_names.begin() + form_.dimensions);
    for (const std::string& name : form_.constants) constants_.push_back({name, role_of(name)});
    choose_defaults();
}

bool TypedModel::is_complex(const std::string& name) const {
    return std::ranges::count(form_.notation.complex_fields, name, &ComplexField::name) > 0;
}

bool TypedModel::is_unknown(const std::string& field) const {
    return std::ranges::any_of(form_.notation.unknowns, [&](const Unknown& unknown) {
        const std::string& name = unknown.name;
        return is_complex(name) ? field == name + "_re" || field == name + "_im" : field == name;
    });
}

Derivation::Formulas TypedModel::damping() const {
    const auto rate_of = [&](const DampedField& row) {
        const auto own = std::ranges::find(form_.damping, row.field, &Derivation::Formulas::value_type::first);
        if (own == form_.damping.end()) return std::string();
        const std::string& rate = own->second;
        if (row.factor == 1) return rate;
        const std::string multiple = fmt::format("{}*", row.factor);
        const bool is_one_term = rate.find_first_of("+-<>=") == std::string::npos;
        if (is_one_term && rate.starts_with(multiple)) return rate.substr(multiple.size());
        return fmt::format("({})/({})", rate, row.factor);
    };
    // A job gives one rate for all the fields of a name, such as the two parts of psi.
    const std::vector<DampedField>& rows = form_.notation.damped;
    Derivation::Formulas rates;
    for (const auto& own : form_.damping) {
        const auto row = std::ranges::find(rows, own.first, &DampedField::field);
        const auto agrees = [&](const DampedField& other) {
            return other.name != row->name || rate_of(other) == rate_of(*row);
        };
        if (row == rows.end() || !std::ranges::all_of(rows, agrees)) {
            refuse(
                "a plugin holds no damping, and a job's \"damping\" cannot stand for that of this equation. Keep it "
                "typed in the job, or leave out the terms that damp.");
        }
        const std::pair rate(row->name, rate_of(*row));
        if (std::ranges::count(rates, rate) == 0) rates.push_back(rate);
    }
    return rates;
}

double TypedModel::sample(const formula::Formula& expression, double background) const {
    std::vector<double> values;
    for (const std::string& field : form_.fields) values.push_back(is_unknown(field) ? background : 0);
    for (const TypedConstant& constant : constants_) values.push_back(constant.value);
    values.resize(variables().size(), 1);
    std::vector<const double*> inputs;
    inputs.reserve(values.size());
    for (const double& value : values) inputs.push_back(&value);
    double result = 0;
    double* const output = &result;
    formula::Program({expression}).evaluate(1, inputs.data(), &output);
    return result;
}

std::vector<std::string> TypedModel::structural_formulas() const {
    std::vector<std::string> texts = form_.nonzero;
    const auto add = [&](const Derivation::Matrix& matrix) {
        for (const auto& row : matrix) texts.insert(texts.end(), row.begin(), row.end());
    };
    add(form_.K);
    for (const Derivation::Matrix& L : form_.L) add(L);
    return texts;
}

// The form was found for a constant g. With a function g(x, t) it is the same equation only if no step of the
// derivation moved g past a derivative: g u u_x has become (g u²/2)_x. So g must stand in terms that have no
// derivative, as it was typed and in S, and no equation may have been integrated or written for a potential.
bool TypedModel::may_vary(const std::string& constant) const {
    std::vector<std::string> typed = request_.equations;
    typed.push_back(request_.lagrangian);
    const auto beside_derivative = [&](const std::string& text) { return shares_term_with_derivative(text, constant); };
    if (std::ranges::any_of(typed, beside_derivative)) return false;

    for (const StartStep& step : form_.notation.start) {
        const bool integrates = step.kind != StartStep::Kind::formula && step.kind != StartStep::Kind::derivative;
        if (integrates || any_names({step.of}, constant)) return false;
    }
    if (any_names(structural_formulas(), constant) || any_names(form_.notation.weights, constant) ||
        any_names(texts_of(form_.derived), constant) || any_names(texts_of(form_.damping), constant)) {
        return false;
    }
    const int index = static_cast<int>(std::ranges::find(variables(), constant) - variables().begin());
    const formula::Formula S = parsed(form_.S);
    for (int f = 0; f < std::ssize(form_.fields); ++f) {
        if (!is_unknown(form_.fields[f]) && S.derivative(f).depends_on(index)) return false;
    }
    return true;
}

TypedConstant::Role TypedModel::role_of(const std::string& constant) const {
    std::vector<std::string> in_plugin = structural_formulas();
    in_plugin.push_back(form_.S);
    for (const auto& texts : {texts_of(form_.derived), texts_of(form_.invariants), form_.notation.weights}) {
        in_plugin.insert(in_plugin.end(), texts.begin(), texts.end());
    }
    for (const StartStep& step : form_.notation.start) in_plugin.push_back(step.of);
    if (!any_names(in_plugin, constant) && any_names(texts_of(form_.damping), constant)) {
        return TypedConstant::Role::damping;
    }
    return may_vary(constant) ? TypedConstant::Role::varying : TypedConstant::Role::fixed;
}

/// Each constant is 1, unless the form fails there, as one that divides by a − b does.
void TypedModel::choose_defaults() {
    const auto is_finite = [&](const std::string& text) { return std::isfinite(sample(parsed(text))); };
    const auto is_zero = [&](const std::string& text) { return sample(parsed(text)) == 0; };
    const std::vector<std::string> structural = structural_formulas();
    for (const double ratio : {1.0, 2.0, 0.5, 3.0, 0.3}) {
        double value = 1;
        for (TypedConstant& constant : constants_) {
            constant.value = any_names(structural, constant.name) ? value *= ratio : 1;
        }
        if (std::ranges::all_of(structural, is_finite) && std::ranges::none_of(form_.nonzero, is_zero)) return;
    }
    refuse("no defaults were found for the constants {} at which the form holds. Type numbers for some of them.",
           fmt::join(form_.constants, ", "));
}

}  // namespace lozenge
