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

#include "complex.hpp"
#include "graph.hpp"
#include "special.hpp"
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

using PartFunction = Value (ComplexBuilder::*)(Value);

/// These take a complex number apart, and need no operation of their own.
const std::map<std::string_view, PartFunction>& part_functions() {
    static const std::map<std::string_view, PartFunction> table{{"conj", &ComplexBuilder::conjugate},
                                                                {"real", &ComplexBuilder::real_part},
                                                                {"imag", &ComplexBuilder::imaginary_part},
                                                                {"arg", &ComplexBuilder::argument}};
    return table;
}

bool is_function(std::string_view name) { return functions().contains(name) || part_functions().contains(name); }

/// What other languages call the imaginary unit.
bool may_mean_unit(std::string_view name) { return name == "i" || name == "j" || name == "I" || name == "J"; }

constexpr const char* real_mend = "Take a real quantity with real(), imag() or abs().";

/// The variables of a scope's functions.
constexpr std::string_view coordinate_letters = "xtyz";

/// Up to the last of x, y and z on which such a function depends.
int axes_read_by(const ComplexFormula& function) {
    const auto reads = [&](int variable) {
        return function.real.depends_on(variable) || function.imaginary.depends_on(variable);
    };
    if (reads(3)) return 3;
    if (reads(2)) return 2;
    return reads(0) ? 1 : 0;
}

class Parser {
public:
    Parser(std::string_view text, const Scope& scope) : text_(text), scope_(scope), tokens_(tokenise(text)) {}

    ComplexFormula run() {
        if (next().kind == Token::Kind::end) throw Error("the formula is empty. Write 0 for zero.");
        const Value root = comparison();
        if (next().kind != Token::Kind::end) reject_after_operand();
        return {builder_.finish(root.real), complex_.is_real(root) ? Formula(0.0) : builder_.finish(root.imaginary)};
    }

    Formula run_for_real() {
        const ComplexFormula value = run();
        if (value.is_real()) return value.real;
        reject_at(*first_complex_, "the value must be real, but is complex through " + in_quotes(first_complex_->text),
                  real_mend);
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
        const bool is_imaginary = tokens_[position_ - 1].kind == Token::Kind::number && may_mean_unit(next().text) &&
                                  !is_in_scope(next().text) && !is_in_scope("i");
        reject_at(next(), "an operator is missing before " + in_quotes(next().text),
                  is_imaginary ? "Write an imaginary number as a product with i, as in 2*i."
                               : "Write products with *, as in 2*x.");
    }

    void require_real(Value value, const Token& user, const std::string& cause) const {
        if (!complex_.is_real(value)) reject_at(user, cause, real_mend);
    }

    void close(const Token& opening) {
        if (next().kind == Token::Kind::end) reject_at(opening, "\"(\" is never closed", "Add its \")\".");
        if (!accept(")")) reject_after_operand();
    }

    Id compare(const Token& token, Value a, Value b) {
        const std::string_view symbol = token.text;
        if (symbol[0] == '>') std::swap(a, b);
        if (symbol[0] == '<' || symbol[0] == '>') {
            for (const Value side : {a, b}) require_real(side, token, "complex numbers have no order");
            return builder_.make(symbol.size() == 1 ? Operation::less : Operation::less_equal, a.real, b.real);
        }
        const Id equal = complex_.make(Operation::equal, a, b).real;
        return symbol == "==" ? equal : builder_.difference(builder_.number(1), equal);
    }

    /// a < b < c means that both hold.
    Value comparison() {
        Value left = sum();
        Id all = no_node;
        while (next().kind == Token::Kind::symbol && next().text.find_first_of("<>=") != std::string_view::npos) {
            const Token& symbol = tokens_[position_++];
            const Value right = sum();
            const Id holds = compare(symbol, left, right);
            all = all == no_node ? holds : builder_.product(all, holds);
            left = right;
        }
        return all == no_node ? left : Value{all};
    }

    Value sum() {
        Value left = product();
        while (next().text == "+" || next().text == "-") {
            const Operation operation = tokens_[position_++].text == "+" ? Operation::add : Operation::subtract;
            left = complex_.make(operation, left, product());
        }
        return left;
    }

    Value product() {
        Value left = signed_power();
        while (next().text == "*" || next().text == "/") {
            const Operation operation = tokens_[position_++].text == "*" ? Operation::multiply : Operation::divide;
            left = complex_.make(operation, left, signed_power());
        }
        return left;
    }

    /// Every cycle of the grammar passes through here.
    Value signed_power() {
        if (depth_++ > max_nesting) {
            reject_at(next(), "the formula is nested more than " + std::to_string(max_nesting) + " deep",
                      "Write it with fewer brackets.");
        }
        Value value;
        if (accept("-")) {
            const Value operand = signed_power();
            value = complex_.make(Operation::multiply, {builder_.number(-1)}, operand);
        } else if (accept("+")) {
            value = signed_power();
        } else {
            value = atom();
            if (accept("^")) value = complex_.make(Operation::power, value, signed_power());
        }
        --depth_;
        return value;
    }

    Value atom() {
        const Token& token = next();
        if (accept("(")) {
            const Value value = comparison();
            close(token);
            return value;
        }
        if (token.kind != Token::Kind::number && token.kind != Token::Kind::name) {
            reject_at(token, "a value is missing", "Put a number, a name or \"(\" there.");
        }
        ++position_;
        if (token.kind == Token::Kind::number) return {builder_.number(token.value)};
        return next().text == "(" ? call(token) : named(token);
    }

    [[nodiscard]] bool is_in_scope(std::string_view name) const {
        return std::find(scope_.variables.begin(), scope_.variables.end(), name) != scope_.variables.end() ||
               scope_.definitions.contains(name) || scope_.constants.contains(name);
    }

    std::optional<Value> look_up(std::string_view name) {
        const auto variable = std::find(scope_.variables.begin(), scope_.variables.end(), name);
        if (variable != scope_.variables.end()) {
            return Value{builder_.variable(static_cast<int>(variable - scope_.variables.begin()))};
        }
        if (const auto definition = scope_.definitions.find(name); definition != scope_.definitions.end()) {
            const auto [copy, is_new] = copies_.try_emplace(name);
            const ComplexFormula& formula = definition->second;
            if (is_new)
                copy->second = {builder_.copy(formula.real),
                                formula.is_real() ? no_node : builder_.copy(formula.imaginary)};
            return copy->second;
        }
        if (const auto constant = scope_.constants.find(name); constant != scope_.constants.end()) {
            return Value{builder_.number(constant->second)};
        }
        if (name == "i") return Value{builder_.number(0), builder_.number(1)};
        return name == "pi" ? std::optional(Value{builder_.number(std::numbers::pi)}) : std::nullopt;
    }

    /// Definitions that call one another can double in size at each level.
    void require_room(const Token& token, std::size_t nodes) const {
        constexpr std::size_t most_nodes = 200'000;
        if (nodes <= most_nodes) return;
        reject_at(token, in_quotes(token.text) + " is too long when it is written out", "Simplify its definition.");
    }

    /// One of the scope's functions, or a derivative of one.
    [[nodiscard]] std::optional<ComplexFormula> function_named(const Token& token) const {
        const std::string_view name = token.text;
        if (is_in_scope(name)) return std::nullopt;
        const std::string_view stem = scope_.functions.contains(name) ? name : differentiated_name(name).value_or("");
        const auto found = scope_.functions.find(stem);
        if (found == scope_.functions.end()) return std::nullopt;
        constexpr std::size_t highest_order = 32;
        if (name.size() > stem.size() + 1 + highest_order) {
            reject_at(token, "this derivative is of too high an order", "The limit is 32.");
        }
        ComplexFormula value = found->second;
        for (const char letter : name.substr(std::min(stem.size() + 1, name.size()))) {
            const auto variable = static_cast<int>(coordinate_letters.find(letter));
            if (variable > std::max(scope_.axes, axes_read_by(found->second))) {
                reject_at(token, std::string("there is no axis ") + letter, "Differentiate along another.");
            }
            value = {value.real.derivative(variable), value.imaginary.derivative(variable)};
            require_room(token, value.real.graph().nodes.size() + value.imaginary.graph().nodes.size());
        }
        return value;
    }

    /// A formula in x, t, y and z, with `place` for the first of x, y and z, and this scope's own for the others.
    Value at_place(const Token& token, const ComplexFormula& function, const std::vector<Value>& place = {}) {
        const auto coordinate = [&](int variable) {
            const std::size_t axis = std::max(variable - 1, 0);
            if (variable != 1 && axis < place.size()) return place[axis].real;
            const std::string letter(1, coordinate_letters[variable]);
            const auto own = std::ranges::find(scope_.variables, letter);
            if (own == scope_.variables.end() || variable > scope_.axes) {
                reject_at(token, in_quotes(token.text) + " depends on " + letter + ", and this formula cannot",
                          variable == 1 ? "Remove it." : "Take a definition at one place, as in f(0).");
            }
            return builder_.variable(static_cast<int>(own - scope_.variables.begin()));
        };
        const Value value{builder_.copy(function.real, coordinate),
                          function.is_real() ? no_node : builder_.copy(function.imaginary, coordinate)};
        require_room(token, builder_.nodes().size());
        if (first_complex_ == nullptr && !value.is_of_real_kind()) first_complex_ = &token;
        return value;
    }

    Value call_definition(const Token& name, const ComplexFormula& function) {
        const std::vector<Value> place = argument_list();
        const std::string text(name.text);
        for (const Value argument : place) require_real(argument, name, text + " takes no complex argument");
        const auto whole =
            scope_.functions.find(scope_.functions.contains(text) ? name.text : differentiated_name(text).value());
        const int needed = axes_read_by(whole->second);
        if (needed == 0 && (whole->second.real.depends_on(1) || whole->second.imaginary.depends_on(1))) {
            reject_at(name, text + " depends on t alone, and an argument stands for x",
                      "Define it in x, and then write " + text + "(t) or " + text + "(t - 1).");
        }
        if (std::ssize(place) < needed || std::ssize(place) > std::max(needed, scope_.axes)) {
            constexpr const char* forms[] = {"(x).", "(x).", "(x, y).", "(x, y, z)."};
            reject_at(name, text + " has the wrong number of arguments", "Write " + text + forms[needed]);
        }
        return at_place(name, function, place);
    }

    Value call_special(const Token& name) {
        const SpecialForm& form = *std::ranges::find(special_forms(), name.text, &SpecialForm::name);
        const std::string text(name.text), mend = "Write " + text + std::string(form.arguments) + '.';
        std::vector<Value> arguments = argument_list();
        if (arguments.size() != form.argument_count) reject_at(name, text + " has the wrong number of arguments", mend);
        for (const Value argument : arguments) require_real(argument, name, text + " takes no complex argument");
        arguments.resize(2);
        Formula noise;
        try {
            if (text != "noise") return {make_special(builder_, text, arguments[0].real, arguments[1].real)};
            const auto seed = builder_.value_of(arguments[0].real), length = builder_.value_of(arguments[1].real);
            if (!scope_.noise) throw Error("noise is known only to a job's formulas in the coordinates");
            if (!seed || !length) throw Error("the seed and the length of noise must be constants");
            noise = scope_.noise(*seed, *length);
        } catch (const Error& error) {
            reject_at(name, error.what(), text == "noise" && !scope_.noise ? "Remove it." : mend);
        }
        return at_place(name, {noise});
    }

    Value named(const Token& token) {
        if (const auto function = function_named(token)) return at_place(token, *function);
        if (const auto value = look_up(token.text)) {
            if (first_complex_ == nullptr && !value->is_of_real_kind()) first_complex_ = &token;
            return *value;
        }
        const std::string name(token.text);
        if (is_function(name)) reject_at(token, name + " is a function", "Write " + name + "(...).");
        if (name == "x" || name == "t") reject_at(token, "this formula cannot depend on " + name, "Remove it.");
        std::vector<std::string> known = scope_.variables;
        for (const auto& definition : scope_.definitions) known.push_back(definition.first);
        for (const auto& constant : scope_.constants) known.push_back(constant.first);
        for (const auto& function : scope_.functions) known.push_back(function.first);
        known.emplace_back("pi");
        const std::string unit = may_mean_unit(name) && !is_in_scope("i") ? "The imaginary unit is i. " : "";
        reject_at(token, "unknown name " + in_quotes(name),
                  name == "e" ? "Write exp(a) for e^a, or define e as a constant."
                              : unit + "Correct it, or define it as a constant. " + suggest(name, known));
    }

    void require_function(const Token& token) {
        if (is_function(token.text)) return;
        if (look_up(token.text)) {
            reject_at(token, in_quotes(token.text) + " is not a function",
                      std::string("Write products with *, as in a*(b + c).") +
                          (is_special_function(token.text) ? " To call the function, give this another name." : ""));
        }
        std::vector<std::string> known;
        for (const auto& entry : functions()) known.emplace_back(entry.first);
        for (const auto& entry : part_functions()) known.emplace_back(entry.first);
        for (const SpecialForm& form : special_forms()) known.emplace_back(form.name);
        for (const auto& function : scope_.functions) known.push_back(function.first);
        constexpr std::string_view other_spellings[] = {"re", "Re", "im", "Im", "angle", "phase", "conjugate"};
        const bool means_part = std::count(std::begin(other_spellings), std::end(other_spellings), token.text) > 0;
        const std::string nearest = means_part ? "Write real, imag, arg or conj." : suggest(token.text, known);
        reject_at(token, "unknown function " + in_quotes(token.text),
                  nearest.empty() ? "The manual lists the functions, in formulas.md." : nearest);
    }

    void require_count(const Token& name, const std::vector<Value>& arguments, int count) const {
        if (static_cast<int>(arguments.size()) == count) return;
        constexpr const char* forms[] = {"", "(a).", "(a, b).", "(condition, a, b)."};
        reject_at(name, std::string(name.text) + " has the wrong number of arguments",
                  "Write " + std::string(name.text) + forms[count]);
    }

    std::vector<Value> argument_list() {
        const Token& opening = tokens_[position_++];
        std::vector<Value> arguments{comparison()};
        while (accept(",")) arguments.push_back(comparison());
        close(opening);
        return arguments;
    }

    Value call(const Token& name) {
        if (const auto function = function_named(name)) return call_definition(name, *function);
        if (is_special_function(name.text) && !is_in_scope(name.text)) return call_special(name);
        require_function(name);
        std::vector<Value> arguments = argument_list();
        if (const auto part = part_functions().find(name.text); part != part_functions().end()) {
            require_count(name, arguments, 1);
            return (complex_.*part->second)(arguments[0]);
        }
        return apply(name, std::move(arguments));
    }

    Value apply(const Token& name, std::vector<Value> arguments) {
        const Operation operation = functions().at(name.text);
        if (operation == Operation::select) require_real(arguments[0], name, "the condition of if is complex");
        for (std::size_t k = 0; !ComplexBuilder::extends(operation) && k < arguments.size(); ++k) {
            require_real(arguments[k], name, std::string(name.text) + " takes no complex argument");
        }
        while ((operation == Operation::min || operation == Operation::max) && arguments.size() > 2) {
            const Value last = arguments.back();
            arguments.pop_back();
            arguments.back() = complex_.make(operation, arguments.back(), last);
        }
        require_count(name, arguments, arity(operation));
        arguments.resize(3);
        return complex_.make(operation, arguments[0], arguments[1], arguments[2]);
    }

    std::string_view text_;
    const Scope& scope_;
    std::vector<Token> tokens_;
    std::size_t position_ = 0;
    int depth_ = 0;
    Builder builder_;
    ComplexBuilder complex_{builder_};
    std::map<std::string_view, Value> copies_;  ///< Of the definitions that are used.
    const Token* first_complex_ = nullptr;
};

}  // namespace

bool is_elementary_function(std::string_view name) { return is_function(name); }

Formula parse(std::string_view text, const Scope& scope) { return Parser(text, scope).run_for_real(); }

ComplexFormula parse_complex(std::string_view text, const Scope& scope) { return Parser(text, scope).run(); }

}  // namespace lozenge::formula
