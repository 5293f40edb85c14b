// The derivative rules of lozenge/detail/function_table.hpp, as nodes of a graph.
#pragma once

#include <lozenge/detail/function_table.hpp>
#include <numbers>

#include "graph.hpp"

namespace lozenge::formula::slopes {

/// A node with the arithmetic that the rules are written in. Each operation adds a node to the builder.
struct Term {
    Builder* builder;
    Id id;

    [[nodiscard]] Term beside(double value) const { return {builder, builder->number(value)}; }
    [[nodiscard]] Term beside(Term other) const { return {builder, other.id}; }
    [[nodiscard]] Term make(Operation operation, Id second = no_node) const {
        return {builder, builder->make(operation, id, second)};
    }
};

#define LOZENGE_OPERATOR(symbol, operation)                                                    \
    inline Term operator symbol(Term a, Term b) { return a.make(Operation::operation, b.id); } \
    inline Term operator symbol(Term a, double b) { return a symbol a.beside(b); }             \
    inline Term operator symbol(double a, Term b) { return b.beside(a) symbol b; }
LOZENGE_OPERATOR(+, add)
LOZENGE_OPERATOR(-, subtract)
LOZENGE_OPERATOR(*, multiply)
LOZENGE_OPERATOR(/, divide)
#undef LOZENGE_OPERATOR

inline Term operator-(Term a) { return -1 * a; }
inline Term pow(Term a, Term b) { return a.make(Operation::power, b.id); }
inline Term square(Term a) { return pow(a, a.beside(2)); }
inline Term times_or_zero(Term p, Term q) { return p.make(Operation::chain, q.id); }

#define LOZENGE_CALL(name, ...) \
    inline Term name(Term x) { return x.make(Operation::name); }
LOZENGE_UNARY_FUNCTIONS(LOZENGE_CALL)
#undef LOZENGE_CALL

enum class Tangent { finite, vertical };

struct Slope {
    Term value;
    Tangent tangent = Tangent::finite;
};

/// dy/dx for y = operation(x). What the table lacks is a step, and so is flat.
inline Slope of_unary(Operation operation, Term x, Term y) {
    switch (operation) {
#define LOZENGE_CASE(name, form, tangent, slope) \
    case Operation::name:                        \
        return {x.beside(slope), Tangent::tangent};
        LOZENGE_UNARY_FUNCTIONS(LOZENGE_CASE)  // NOLINT(bugprone-branch-clone)
#undef LOZENGE_CASE
        default:
            return {x.beside(0)};
    }
}

/// dy = (along_a da + along_b db) / divisor, from `of_pow` and `of_atan2`.
struct Differential {
    Term along_a;
    Term along_b;
    Term divisor;
};

#define LOZENGE_DIFFERENTIAL(name, along_a, along_b, divisor)                \
    inline Differential of_##name(Term a, Term b, [[maybe_unused]] Term y) { \
        return {along_a, along_b, a.beside(divisor)};                        \
    }
LOZENGE_BINARY_FUNCTIONS(LOZENGE_DIFFERENTIAL)
#undef LOZENGE_DIFFERENTIAL

}  // namespace lozenge::formula::slopes
