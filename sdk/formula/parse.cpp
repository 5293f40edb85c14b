// Recursive descent over this grammar:
//
//     comparison = sum {("<" | "<=" | ">" | ">=" | "==" | "!=") sum}
//     sum        = product {("+" | "-") product}
//     product    = signed {("*" | "/") signed}
//     signed     = ("+" | "-") signed | atom ["^" signed]
//     atom       = number | name | name "(" comparison {"," comparison} ")" | "(" comparison ")"
#include <algorithm>
#include <lozenge/spelling.hpp>
#include <numbers>

#include "graph.hpp"
#include "tokens.hpp"

namespace lozenge::formula {
namespace {

const std::map<std::string_view, Operation>& functions() {
    using enum Operation;
    // clang-format off
    static const std::map<std::string_view, Operation> table{
#define LOZENGE_NAMED(name, ...) {#name, name},
        LOZENGE_UNARY_FUNCTIONS(LOZENGE_NAMED)
#undef LOZENGE_NAMED
        {"atan2", atan2},   {"pow", power},     {"abs", abs},      {"sign", sign},     {"min", min},
        {"max", max},       {"if", select},     {"ln", log},       {"sgn", sign},
        {"arcsin", asin},   {"arccos", acos},   {"arctan", atan},  {"arctan2", atan2}, {"arcsinh", asinh},
        {"arccosh", acosh}, {"arctanh", atanh}, {"arsinh", asinh}, {"arcosh", acosh},  {"artanh", atanh}};
    // clang-format on
    return table;
}

class Parser {
public:
    Parser(std::string_view text, const Scope& scope) : text_(text), scope_(scope), tokens_(tokenise(text)) {}

    Formula run() {
        if (next().kind == Token::Kind::end) throw Error("the formula is empty. Write 0 for zero.");
        const Id root = comparison();
        if (next().kind != Token::Kind::end) reject_after_operand();
        return builder_.finish(root);
    }

private:
    [[nodiscard]] const Token& next() const { return tokens_[position_]; }

    bool accept(std::string_view symbol) {
        if (next().text != symbol) return false;
        ++position_;
        return true;
    }

    [[noreturn]] void reject_at(const Token& token, const std::string& cause, const std::string& mend) const {
        reject(text_, token.offset, cause, mend);
    }

    [[noreturn]] void reject_after_operand() const {
        if (next().text == ")") reject_at(next(), "\")\" closes nothing", "Remove it, or add its \"(\".");
        if (next().text == ",") reject_at(next(), "unexpected \",\"", "The decimal mark is a point, as in 0.5.");
        reject_at(next(), "an operator is missing before " + in_quotes(next().text),
                  "Write products with *, as in 2*x.");
    }

    void close(const Token& opening) {
        if (next().kind == Token::Kind::end) reject_at(opening, "\"(\" is never closed", "Add its \")\".");
        if (!accept(")")) reject_after_operand();
    }

    Id compare(std::string_view symbol, Id a, Id b) {
        if (symbol[0] == '>') std::swap(a, b);
        if (symbol[0] == '<' || symbol[0] == '>') {
            return builder_.make(symbol.size() == 1 ? Operation::less : Operation::less_equal, a, b);
        }
        const Id equal = builder_.make(Operation::equal, a, b);
        return symbol == "==" ? equal : builder_.difference(builder_.number(1), equal);
    }

    /// a < b < c means that both hold.
    Id comparison() {
        Id left = sum();
        Id all = no_node;
        while (next().kind == Token::Kind::symbol && next().text.find_first_of("<>=") != std::string_view::npos) {
            const std::string_view symbol = tokens_[position_++].text;
            const Id right = sum();
            const Id holds = compare(symbol, left, right);
            all = all == no_node ? holds : builder_.product(all, holds);
            left = right;
        }
        return all == no_node ? left : all;
    }

    Id sum() {
        Id left = product();
        while (next().text == "+" || next().text == "-") {
            const Operation operation = tokens_[position_++].text == "+" ? Operation::add : Operation::subtract;
            left = builder_.make(operation, left, product());
        }
        return left;
    }

    Id product() {
        Id left = signed_power();
        while (next().text == "*" || next().text == "/") {
            const Operation operation = tokens_[position_++].text == "*" ? Operation::multiply : Operation::divide;
            left = builder_.make(operation, left, signed_power());
        }
        return left;
    }

    /// Every cycle of the grammar passes through here.
    Id signed_power() {
        if (depth_++ > max_nesting) {
            reject_at(next(), "the formula is nested more than " + std::to_string(max_nesting) + " deep",
                      "Write it with fewer brackets.");
        }
        Id value = no_node;
        if (accept("-")) {
            value = builder_.negative(signed_power());
        } else if (accept("+")) {
            value = signed_power();
        } else {
            value = atom();
            if (accept("^")) value = builder_.make(Operation::power, value, signed_power());
        }
        --depth_;
        return value;
    }

    Id atom() {
        const Token& token = next();
        if (accept("(")) {
            const Id value = comparison();
            close(token);
            return value;
        }
        if (token.kind != Token::Kind::number && token.kind != Token::Kind::name) {
            reject_at(token, "a value is missing", "Put a number, a name or \"(\" there.");
        }
        ++position_;
        if (token.kind == Token::Kind::number) return builder_.number(token.value);
        return next().text == "(" ? call(token) : named(token);
    }

    std::optional<Id> look_up(std::string_view name) {
        const auto variable = std::find(scope_.variables.begin(), scope_.variables.end(), name);
        if (variable != scope_.variables.end()) {
            return builder_.variable(static_cast<int>(variable - scope_.variables.begin()));
        }
        if (const auto constant = scope_.constants.find(name); constant != scope_.constants.end()) {
            return builder_.number(constant->second);
        }
        return name == "pi" ? std::optional(builder_.number(std::numbers::pi)) : std::nullopt;
    }

    Id named(const Token& token) {
        if (const auto id = look_up(token.text)) return *id;
        const std::string name(token.text);
        if (functions().contains(name)) reject_at(token, name + " is a function", "Write " + name + "(...).");
        if (name == "x" || name == "t") reject_at(token, "this formula cannot depend on " + name, "Remove it.");
        std::vector<std::string> known = scope_.variables;
        for (const auto& constant : scope_.constants) known.push_back(constant.first);
        known.emplace_back("pi");
        reject_at(token, "unknown name " + in_quotes(name),
                  name == "e" ? "Write exp(a) for e^a, or define e as a constant."
                              : "Correct it, or define it as a constant. " + suggest(name, known));
    }

    Operation function_named(const Token& token) {
        if (const auto entry = functions().find(token.text); entry != functions().end()) return entry->second;
        if (look_up(token.text)) {
            reject_at(token, in_quotes(token.text) + " is not a function", "Write products with *, as in a*(b + c).");
        }
        std::vector<std::string> known;
        for (const auto& entry : functions()) known.emplace_back(entry.first);
        const std::string nearest = suggest(token.text, known);
        reject_at(token, "unknown function " + in_quotes(token.text),
                  nearest.empty() ? "The manual lists the functions, in formulas.md." : nearest);
    }

    Id call(const Token& name) {
        const Operation operation = function_named(name);
        const Token& opening = tokens_[position_++];
        std::vector<Id> arguments{comparison()};
        while (accept(",")) arguments.push_back(comparison());
        close(opening);
        while ((operation == Operation::min || operation == Operation::max) && arguments.size() > 2) {
            const Id last = arguments.back();
            arguments.pop_back();
            arguments.back() = builder_.make(operation, arguments.back(), last);
        }
        if (static_cast<int>(arguments.size()) != arity(operation)) {
            constexpr const char* forms[] = {"", "(a).", "(a, b).", "(condition, a, b)."};
            reject_at(name, std::string(name.text) + " has the wrong number of arguments",
                      "Write " + std::string(name.text) + forms[arity(operation)]);
        }
        arguments.resize(3, no_node);
        return builder_.make(operation, arguments[0], arguments[1], arguments[2]);
    }

    std::string_view text_;
    const Scope& scope_;
    std::vector<Token> tokens_;
    std::size_t position_ = 0;
    int depth_ = 0;
    Builder builder_;
};

}  // namespace

Formula parse(std::string_view text, const Scope& scope) { return Parser(text, scope).run(); }

}  // namespace lozenge::formula
