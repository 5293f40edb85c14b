// Complex arithmetic as pairs of real nodes, so that derivatives and programs know only real numbers.
#pragma once

#include <compare>
#include <map>

#include "fingerprint.hpp"
#include "graph.hpp"
#include "slopes.hpp"

namespace lozenge::formula {

/// A value with no imaginary node is of the real kind, and the real functions apply to it: sqrt(-1) is undefined.
/// One of the complex kind may still have the imaginary part 0: sqrt(-1 + 0*i) is i.
struct Value {
    Id real = no_node;
    Id imaginary = no_node;

    [[nodiscard]] bool is_of_real_kind() const { return imaginary == no_node; }
    auto operator<=>(const Value&) const = default;  // NOLINT(modernize-use-nullptr): it misreads the default
};

/// On values of the real kind it makes just the nodes that the builder would.
class ComplexBuilder {
public:
    explicit ComplexBuilder(Builder& builder) : builder_(builder), fingerprints_(builder) {}

    /// Whether `make` takes complex arguments for this operation. The condition of `select` must be real.
    [[nodiscard]] static bool extends(Operation operation);
    /// Whether the imaginary part is certainly 0.
    [[nodiscard]] bool is_real(Value z) const { return z.is_of_real_kind() || builder_.value_of(z.imaginary) == 0.0; }

    Value make(Operation operation, Value a, Value b = {}, Value c = {});
    Value conjugate(Value z);
    Value real_part(Value z) { return {z.real}; }
    Value imaginary_part(Value z) { return {parts(z).im.id}; }
    Value argument(Value z);

private:
    using Term = slopes::Term;

    struct Parts {
        Term re;
        Term im;

        /// i · conj(z), which turns a hyperbolic function into a circular one and keeps the side of a branch cut.
        [[nodiscard]] Parts swapped() const { return {im, re}; }
        [[nodiscard]] Parts conjugated() const { return {re, -im}; }
    };

    Term term(Id id) { return {&builder_, id}; }
    Term number(double value) { return term(builder_.number(value)); }
    Parts parts(Value z) { return {term(z.real), z.is_of_real_kind() ? number(0) : term(z.imaginary)}; }
    [[nodiscard]] bool is_zero(Term a) const { return builder_.value_of(a.id) == 0.0; }
    Value value(Parts z);
    Value after_cancelling(Parts z, bool both_complex);

    Value make_real(Operation operation, Id a, Id b, Id c);
    Value divide(Value a, Value b);
    Value raise(Value base, Value exponent);
    Parts function(Operation operation, Parts z);

    Term safe_scale(Parts z);
    Term modulus(Parts z);
    Parts reciprocal(Parts z);
    Parts square_root(Parts z);
    Parts logarithm(Parts z);
    Parts power(Parts base, Parts exponent);
    Parts inverse_function(Operation operation, Parts z);
    static Parts product(Parts a, Parts b);
    static Parts polar(Term size, Term angle);

    Builder& builder_;
    Fingerprints fingerprints_;
    std::map<Id, Id> squares_;            ///< re² + im² for each node |z|, whose powers then need no root.
    std::map<Value, Value> reciprocals_;  ///< sech(z)^n for each cosh(z)^n, which overflows in a soliton's tails.
};

}  // namespace lozenge::formula
