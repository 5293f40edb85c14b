#include "plugins/tools/formula_source.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "base/error.hpp"
#include "formula/graph.hpp"

namespace lozenge {
namespace {

using formula::Operation;

/// How tightly the outermost operator of an expression binds.
enum class Binding { sum, product, atom };

struct CppExpression {
    std::string text;
    Binding binding = Binding::atom;
    std::string condition;  ///< If the expression is 1 or 0 by a comparison, that comparison.
    bool is_plain = true;   ///< A number of C++, which the SDK's functions do not take.
    std::optional<double> constant;

    [[nodiscard]] std::string as(Binding needed) const { return binding < needed ? '(' + text + ')' : text; }
    [[nodiscard]] bool is_negative_term() const { return binding == Binding::product && text.starts_with('-'); }
};

const std::map<Operation, std::string_view>& cpp_functions() {
    using enum Operation;
    static const std::map<Operation, std::string_view> names{
        {sin, "sin"},     {cos, "cos"},     {tan, "tan"},     {asin, "asin"},   {acos, "acos"},   {atan, "atan"},
        {sinh, "sinh"},   {cosh, "cosh"},   {tanh, "tanh"},   {sech, "sech"},   {asinh, "asinh"}, {acosh, "acosh"},
        {atanh, "atanh"}, {exp, "exp"},     {log, "log"},     {erf, "erf"},     {sqrt, "sqrt"},   {abs, "abs"},
        {sign, "sign"},   {floor, "floor"}, {round, "round"}, {expm1, "expm1"}, {log1p, "log1p"}, {cbrt, "cbrt"},
        {power, "pow"},   {atan2, "atan2"}, {min, "min"},     {max, "max"}};
    return names;
}

CppExpression cpp_call(Operation operation, const CppExpression& a, const CppExpression& b) {
    const std::string_view name = cpp_functions().at(operation);
    const std::string arguments = arity(operation) == 2 ? a.text + ", " + b.text : a.text;
    if (!a.is_plain || !b.is_plain) return {fmt::format("{}({})", name, arguments)};
    if (operation == Operation::sech) return {fmt::format("1 / std::cosh({})", a.text), Binding::product};
    if (operation == Operation::sign) return {fmt::format("({0} > 0 ? 1.0 : {0} < 0 ? -1.0 : 0.0)", a.text)};
    const bool has_prefix = operation == Operation::abs || operation == Operation::min || operation == Operation::max;
    return {fmt::format("std::{}{}({})", has_prefix ? "f" : "", name, arguments)};
}

/// The parser has turned u/2 into 0.5·u and sorted the factors. This undoes that where it changes no rounding.
CppExpression cpp_product(const CppExpression& a, const CppExpression& b) {
    const double factor = a.constant.value_or(0);
    int exponent = 0;
    const bool is_power_of_two = std::abs(std::frexp(factor, &exponent)) == 0.5 && std::abs(exponent) <= 16;
    if (is_power_of_two && !b.is_negative_term()) {
        const std::string rest = b.as(Binding::product);
        const char* const sign = factor < 0 ? "-" : "";
        if (std::abs(factor) == 1) return {sign + rest, Binding::product};
        if (std::abs(factor) < 1) return {fmt::format("{}{} / {}", sign, rest, 1 / std::abs(factor)), Binding::product};
        return {a.text + " * " + rest, Binding::product};
    }
    const bool swap = !a.constant && a.binding != Binding::product && b.binding == Binding::product;
    return {(swap ? b : a).as(Binding::product) + " * " + (swap ? a : b).as(Binding::atom), Binding::product};
}

CppExpression cpp_choice(const std::string& condition, bool is_plain, const CppExpression& yes,
                         const CppExpression& no) {
    if (!is_plain) return {fmt::format("select({}, {}, {})", condition, yes.text, no.text)};
    const char* const type = yes.is_plain && no.is_plain ? "double" : "T";
    return {fmt::format("({0} ? {1}({2}) : {1}({3}))", condition, type, yes.text, no.text)};
}

CppExpression cpp_operation(Operation operation, const CppExpression& a, const CppExpression& b,
                            const CppExpression& c) {
    const auto comparison = [&](const char* symbol) {
        const std::string condition = a.text + symbol + b.text;
        CppExpression choice = cpp_choice(condition, a.is_plain && b.is_plain, {"1"}, {"0"});
        choice.condition = condition;
        return choice;
    };
    switch (operation) {
        case Operation::add:
            if (b.is_negative_term()) return {a.text + " - " + b.text.substr(1), Binding::sum};
            return {a.text + " + " + b.as(Binding::product), Binding::sum};
        case Operation::subtract:
            return {a.text + " - " + b.as(Binding::product), Binding::sum};
        case Operation::multiply:
        case Operation::chain:
            return cpp_product(a, b);
        case Operation::divide:
            return {a.as(Binding::product) + " / " + b.as(Binding::atom), Binding::product};
        case Operation::less:
            return comparison(" < ");
        case Operation::less_equal:
            return comparison(" <= ");
        case Operation::equal:
            return comparison(" == ");
        case Operation::select:
            return cpp_choice(a.condition.empty() ? a.text + " != 0" : a.condition, a.is_plain, b, c);
        default:
            return cpp_call(operation, a, b);
    }
}

/// Between spaces: the keywords, the macros of the C library that `may_be_macro` misses, and what a model's source
/// and the SDK name.
constexpr std::string_view reserved_words =
    " alignas alignof and and_eq asm auto bitand bitor bool break case catch char char8_t char16_t char32_t class"
    " co_await co_return co_yield compl concept const const_cast consteval constexpr constinit continue decltype"
    " default delete do double dynamic_cast else enum explicit export extern false float for friend goto if import"
    " inline int long module mutable namespace new noexcept not not_eq nullptr operator or or_eq private protected"
    " public register reinterpret_cast requires return short signed sizeof static static_assert static_cast struct"
    " switch template this thread_local throw true try typedef typeid typename typeof union unsigned using virtual void"
    " volatile wchar_t while xor xor_eq"
    " alloca assert errno i386 issubnormal linux math_errhandling offsetof stderr stdin stdout unix"
    " L_ctermid L_cuserid L_tmpnam P_tmpdir"
    " Model S T V declare describe equation gradient hessian lozenge parameters select std ";

/// The macros of the standard headers begin with a capital, and have another.
bool may_be_macro(std::string_view name) {
    const auto is_capital = [](char c) { return c >= 'A' && c <= 'Z'; };
    return is_capital(name.front()) && std::ranges::count_if(name, is_capital) > 1;
}

bool is_reserved_in_cpp(const std::string& name) {
    return may_be_macro(name) || reserved_words.find(' ' + name + ' ') != std::string_view::npos ||
           std::ranges::any_of(cpp_functions(), [&](const auto& function) { return function.second == name; });
}

bool is_control_character(char c) { return static_cast<unsigned char>(c) < ' ' || c == '\x7f'; }

}  // namespace

std::string to_cpp(const formula::Formula& expression, const std::vector<CppVariable>& variables) {
    constexpr std::size_t longest_expression = 20'000;
    std::vector<CppExpression> written;
    const CppExpression none;
    for (const formula::Node& node : expression.graph().nodes) {
        const auto argument = [&](int k) { return k < arity(node.operation) ? written[node.arguments[k]] : none; };
        if (node.function) {
            const std::string& identity = node.function->identity();
            refuse(
                "a compiled plugin has no function {}. Put a name in its place, which becomes a parameter that a job "
                "can set to any formula, or type the equation in the job.",
                identity.substr(0, identity.find(' ')));
        }
        if (node.operation == Operation::constant) {
            if (!std::isfinite(node.value)) refuse("a part of it is {}. Look for a division by zero.", node.value);
            written.push_back({.text = fmt::format("{}", node.value),
                               .binding = std::signbit(node.value) ? Binding::product : Binding::atom,
                               .constant = node.value});
        } else if (node.operation == Operation::variable) {
            const CppVariable& variable = variables[static_cast<std::size_t>(node.value)];
            written.push_back({.text = variable.identifier, .is_plain = variable.is_plain});
        } else {
            CppExpression result = cpp_operation(node.operation, argument(0), argument(1), argument(2));
            result.is_plain = argument(0).is_plain && argument(1).is_plain && argument(2).is_plain;
            written.push_back(std::move(result));
        }
        if (written.back().text.size() > longest_expression)
            refuse("it is too long. Write it into the source by hand.");
    }
    return written.back().text;
}

std::string cpp_literal(std::string_view text) {
    std::string literal = "\"";
    for (const char c : text) {
        if (c == '"' || c == '\\') literal += '\\';
        literal += is_control_character(c) ? fmt::format("\\{:03o}", static_cast<int>(c)) : std::string(1, c);
    }
    return literal + '"';
}

std::string one_line(std::string_view text) {
    std::string line;
    for (const char c : text) {
        const bool is_space = c == ' ' || c == '\\' || is_control_character(c);
        if (!is_space || (!line.empty() && line.back() != ' ')) line += is_space ? ' ' : c;
    }
    if (line.ends_with(' ')) line.pop_back();
    return line;
}

std::string CppIdentifiers::claim(std::string_view name) {
    // Names that begin with "_" belong to the compiler, and those that begin with the SDK's prefix to its macros.
    std::string identifier = (name.starts_with('_') || name.starts_with("LOZENGE") ? "my" : "") + std::string(name);
    if (is_reserved_in_cpp(identifier)) identifier += '_';
    while (!taken_.insert(identifier).second) identifier += '_';
    return identifier;
}

}  // namespace lozenge
