#include "plugins/tools/formula_source.hpp"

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

    [[nodiscard]] std::string as(Binding needed) const { return binding < needed ? '(' + text + ')' : text; }
};

CppExpression cpp_call(Operation operation, const CppExpression& a, const CppExpression& b) {
    using enum Operation;
    static const std::map<Operation, const char*> names{
        {sin, "sin"},     {cos, "cos"},     {tan, "tan"},     {asin, "asin"},   {acos, "acos"},   {atan, "atan"},
        {sinh, "sinh"},   {cosh, "cosh"},   {tanh, "tanh"},   {sech, "sech"},   {asinh, "asinh"}, {acosh, "acosh"},
        {atanh, "atanh"}, {exp, "exp"},     {log, "log"},     {erf, "erf"},     {sqrt, "sqrt"},   {abs, "abs"},
        {sign, "sign"},   {floor, "floor"}, {round, "round"}, {expm1, "expm1"}, {log1p, "log1p"}, {cbrt, "cbrt"},
        {power, "pow"},   {atan2, "atan2"}, {min, "min"},     {max, "max"}};
    return {fmt::format("{}({}{})", names.at(operation), a.text, arity(operation) == 2 ? ", " + b.text : "")};
}

CppExpression cpp_operation(Operation operation, const CppExpression& a, const CppExpression& b,
                            const CppExpression& c) {
    const auto comparison = [&](const char* symbol) {
        const std::string condition = a.text + symbol + b.text;
        return CppExpression{"select(" + condition + ", 1, 0)", Binding::atom, condition};
    };
    switch (operation) {
        case Operation::add:
            return {a.text + " + " + b.as(Binding::product), Binding::sum};
        case Operation::subtract:
            return {a.text + " - " + b.as(Binding::product), Binding::sum};
        case Operation::multiply:
        case Operation::chain:
            return {(a.text == "-1" ? "-" : a.as(Binding::product) + " * ") + b.as(Binding::atom), Binding::product};
        case Operation::divide:
            return {a.as(Binding::product) + " / " + b.as(Binding::atom), Binding::product};
        case Operation::less:
            return comparison(" < ");
        case Operation::less_equal:
            return comparison(" <= ");
        case Operation::equal:
            return comparison(" == ");
        case Operation::select:
            return {fmt::format("select({}, {}, {})", a.condition.empty() ? a.text + " != 0" : a.condition, b.text,
                                c.text)};
        default:
            return cpp_call(operation, a, b);
    }
}

}  // namespace

std::string to_cpp(const formula::Formula& expression, const std::vector<std::string>& names) {
    constexpr std::size_t longest_expression = 20'000;
    std::vector<CppExpression> written;
    const CppExpression none;
    for (const formula::Node& node : expression.graph().nodes) {
        const auto argument = [&](int k) { return k < arity(node.operation) ? written[node.arguments[k]] : none; };
        if (node.operation == Operation::constant) {
            if (!std::isfinite(node.value)) refuse("a part of it is {}. Look for a division by zero.", node.value);
            written.push_back(
                {fmt::format("{}", node.value), std::signbit(node.value) ? Binding::product : Binding::atom});
        } else if (node.operation == Operation::variable) {
            written.push_back({names[static_cast<std::size_t>(node.value)]});
        } else {
            written.push_back(cpp_operation(node.operation, argument(0), argument(1), argument(2)));
        }
        if (written.back().text.size() > longest_expression)
            refuse("it is too long. Write it into the source by hand.");
    }
    return written.back().text;
}

}  // namespace lozenge
