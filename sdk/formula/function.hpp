// Functions that are not made of the language's operations, and what the host does with the formulas that call them.
#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <lozenge/formula.hpp>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace lozenge::formula {

/// A real function of up to three real arguments, such as a Bessel function or a table. Threads share it.
class Function {
public:
    using Arguments = std::array<const double*, 3>;

    /// Two functions with one `identity` are the same function.
    explicit Function(std::string identity) : identity_(std::move(identity)) {}
    virtual ~Function() = default;

    [[nodiscard]] const std::string& identity() const { return identity_; }
    /// The value at a point depends on that point alone. `values` overlaps no argument.
    virtual void evaluate(std::size_t count, const Arguments& arguments, double* values) const = 0;
    /// The derivative by one argument, in the variables 0, 1 and 2, which stand for the arguments.
    [[nodiscard]] virtual Formula slope(int argument) const = 0;

private:
    std::string identity_;
};

struct Call {
    std::shared_ptr<const Function> function;
    std::array<Formula, 3> arguments;
};

[[nodiscard]] Formula variable_formula(int index);
/// The function at these variables. Its other arguments are 0.
[[nodiscard]] Formula call_formula(std::shared_ptr<const Function> function, const std::vector<int>& variables);
[[nodiscard]] std::vector<Call> calls_in(const Formula& formula);
/// With `values[k]` in place of variable k.
[[nodiscard]] Formula substituted(const Formula& formula, const std::vector<Formula>& values);
/// Whether it holds a choice, a comparison or another operation with steps or corners.
[[nodiscard]] bool is_rough(const Formula& formula);

/// Offers `hoist` each largest part of the formula that reads no variable before `first`, and is more than a variable
/// or a number. The part's variables are counted from `first`. `hoist` returns the variable that takes its place, if
/// any.
[[nodiscard]] Formula with_parts_hoisted(const Formula& formula, int first,
                                         const std::function<std::optional<int>(const Formula&)>& hoist);

/// Whether the name is that of a function which not even a definition can hide.
[[nodiscard]] bool is_elementary_function(std::string_view name);
/// Whether it is that of a special function or of noise. Any name of the scope hides those.
[[nodiscard]] bool is_special_function(std::string_view name);
/// "f" for "f_xt", and nothing for a name that does not end like a derivative.
[[nodiscard]] std::optional<std::string_view> differentiated_name(std::string_view name);

}  // namespace lozenge::formula
