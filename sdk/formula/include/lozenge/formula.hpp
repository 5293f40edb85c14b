// The formula language of jobs and plugins: parse, differentiate, evaluate in batches. Link to `Lozenge::formula`.
//
//     const Formula S = parse("m^2 * (1 - cos(u))", {.variables = {"u"}, .constants = {{"m", 2}}});
//     const Program force({S.derivative(0)});
//     force.evaluate(count, &u, &values);
//
// Formulas and programs never change, so they are cheap to copy and any number of threads may share them.
#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace lozenge::formula {

inline constexpr std::size_t max_length = 100'000;  ///< Bytes in one formula.
inline constexpr int max_nesting = 200;             ///< Brackets, signs and powers within one another.

/// A text that is not a formula. The message gives the cause, the position, the text around it and the mend.
class Error : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

struct Graph;

/// An expression in the variables of a scope, with its constant parts folded.
class Formula {
public:
    explicit Formula(double value = 0);
    explicit Formula(std::shared_ptr<const Graph> graph) : graph_(std::move(graph)) {}

    /// The value, if the formula depends on no variable. It need not be finite.
    [[nodiscard]] std::optional<double> constant() const;
    /// False only if the value is certainly independent of the variable.
    [[nodiscard]] bool depends_on(int variable) const;
    /// True only if the formula is certainly a constant plus constant multiples of variables.
    [[nodiscard]] bool is_affine() const;
    /// The exact derivative. Steps (`floor`, `sign`, comparisons) count as flat, and `if`, `min`, `max` and `abs`
    /// take the slope of the branch that gives the value.
    [[nodiscard]] Formula derivative(int variable) const;

    [[nodiscard]] const Graph& graph() const { return *graph_; }

private:
    std::shared_ptr<const Graph> graph_;
};

/// real + i · imaginary, in real variables.
struct ComplexFormula {
    Formula real{0.0};
    Formula imaginary{0.0};

    [[nodiscard]] bool is_real() const { return imaginary.constant() == 0.0; }
};

/// The names that a formula may use, besides pi and i. A variable is known by its index here. It hides a definition,
/// which hides a constant, which hides a function, which hides i.
struct Scope {
    std::vector<std::string> variables;
    std::map<std::string, double, std::less<>> constants;
    /// Names for formulas in the same variables, such as psi for psi_re + i · psi_im.
    std::map<std::string, ComplexFormula, std::less<>> definitions{};
    /// Formulas whose own variables are x, t, y and z, in that order. The name f stands for one at the variables that
    /// have those names here, f(a, b) for it at x = a and y = b, and f_xt for a derivative.
    std::map<std::string, ComplexFormula, std::less<>> functions{};
    int axes = 1;  ///< How many of x, y and z are coordinates. The others are names like any other.
    /// Gives noise(seed, length), in the variables of `functions`. It may throw `Error`, with the bare cause.
    std::function<Formula(double seed, double length)> noise{};
};

/// Throws `Error`, also if the value is not real. What leads to it may be complex, as in abs(psi)^2.
[[nodiscard]] Formula parse(std::string_view text, const Scope& scope);
/// Throws `Error`.
[[nodiscard]] ComplexFormula parse_complex(std::string_view text, const Scope& scope);
/// The constants and variables that a text names, once for each use. Throws `Error` at a stray character.
[[nodiscard]] std::vector<std::string> names_in(std::string_view text);
/// Whether a constant or a variable can have this name: Latin or Greek letters, digits and _, no digit first, not pi.
[[nodiscard]] bool is_free_name(std::string_view text);

/// Points per vector instruction: 8 (AVX-512), 4 (AVX2), 2 (SSE2) or 1 (portable code). The most that the processor
/// has, unless the environment variable LOZENGE_SIMD (sse2, avx2, avx512) asks for fewer.
[[nodiscard]] int available_lanes();

/// Several formulas of one scope, compiled to be evaluated together. What they share is computed once.
class Program {
public:
    /// `lanes` is a power of two, at most `available_lanes()`.
    explicit Program(const std::vector<Formula>& formulas, int lanes = available_lanes());

    /// `results[k][i]` receives formula k at the point whose variable j is `variables[j][i]`, for i < count.
    /// A variable on which no formula depends may be null. Arrays need no alignment, and a result overlaps no other
    /// array. The value at a point does not depend on the rest of the batch, to the last bit. Nothing is allocated,
    /// unless the formulas need over a thousand intermediate values at once.
    void evaluate(std::size_t count, const double* const* variables, double* const* results) const;

    struct Code;

private:
    std::shared_ptr<const Code> code_;
};

}  // namespace lozenge::formula
