// Throughout, z = a + ib. The branch cuts are those of C++ and NumPy.
#include "complex.hpp"

#include <algorithm>
#include <cmath>

namespace lozenge::formula {
namespace {

using slopes::Term;

Term either(Term condition, Term a, Term b) {
    return {a.builder, a.builder->make(Operation::select, condition.id, a.id, b.id)};
}
Term is_below(Term a, double bound) { return a.make(Operation::less, a.beside(bound).id); }
Term magnitude(Term a) { return a.make(Operation::abs); }
Term angle_of(Term y, Term x) { return y.make(Operation::atan2, x.id); }
/// −1 or 1, and 1 at 0, where `abs` has that slope too.
Term side_of(Term a) { return either(is_below(a, 0), a.beside(-1), a.beside(1)); }
/// 0 in place of a quotient ∞/∞ whose denominator, `size`, grows the faster.
Term unless_overflowed(Term size, Term quotient) { return either(is_below(size, HUGE_VAL), quotient, size.beside(0)); }

/// Whether the function can have a complex value at a real argument.
bool has_cut_on_real_axis(Operation operation) {
    using enum Operation;
    constexpr Operation with_cuts[] = {sqrt, log, log1p, asin, acos, acosh, atanh};
    return std::find(std::begin(with_cuts), std::end(with_cuts), operation) != std::end(with_cuts);
}

}  // namespace

bool ComplexBuilder::extends(Operation operation) {
    using enum Operation;
    constexpr Operation extended[] = {add, subtract, multiply, divide, power, equal, select, abs,   exp, expm1,
                                      sin, cos,      tan,      sinh,   cosh,  tanh,  sech,   asinh, atan};
    return has_cut_on_real_axis(operation) ||
           std::find(std::begin(extended), std::end(extended), operation) != std::end(extended);
}

/// A constant −0 would put the value on the other side of a branch cut.
Value ComplexBuilder::value(Parts z) {
    return {is_zero(z.re) ? builder_.number(0) : z.re.id, is_zero(z.im) ? builder_.number(0) : z.im.id};
}

/// Where two imaginary parts cancel the value is of the real kind, so that sqrt(1 + z*conj(z)) is real. A negative
/// constant stays complex, so that sqrt(i*i) is i.
Value ComplexBuilder::after_cancelling(Parts z, bool both_complex) {
    if (!both_complex) return value(z);
    if (fingerprints_.vanishes(z.re.id)) z.re = number(0);
    if (!fingerprints_.vanishes(z.im.id)) return value(z);
    return builder_.value_of(z.re.id).value_or(0) < 0 ? value({z.re, number(0)}) : Value{z.re.id};
}

Value ComplexBuilder::conjugate(Value z) { return z.is_of_real_kind() ? z : value(parts(z).conjugated()); }

Value ComplexBuilder::argument(Value z) { return {angle_of(parts(z).im, parts(z).re).id}; }

Value ComplexBuilder::make(Operation operation, Value a, Value b, Value c) {
    if (!extends(operation) || (a.is_of_real_kind() && b.is_of_real_kind() && c.is_of_real_kind())) {
        return make_real(operation, a.real, b.real, c.real);
    }
    const Parts z = parts(a);
    if (operation == Operation::abs) return {modulus(z).id};
    if (arity(operation) == 1) {
        if (is_real(a) && !has_cut_on_real_axis(operation)) return value({z.re.make(operation), z.im});
        const Value result = value(function(operation, z));
        if (operation == Operation::cosh) reciprocals_[result] = make(Operation::sech, a);
        return result;
    }
    const Parts w = parts(b);
    const bool both_complex = !is_real(a) && !is_real(b);
    switch (operation) {
        case Operation::multiply:
            return after_cancelling(product(z, w), both_complex);
        case Operation::divide:
            return divide(a, b);
        case Operation::power:
            return raise(a, b);
        case Operation::equal:
            return {(z.re.make(operation, w.re.id) * z.im.make(operation, w.im.id)).id};
        case Operation::select:
            return value({either(z.re, w.re, parts(c).re), either(z.re, w.im, parts(c).im)});
        default:
            return after_cancelling({z.re.make(operation, w.re.id), z.im.make(operation, w.im.id)}, both_complex);
    }
}

/// |z|^p = (a² + b²)^(p/2) has its slopes and curvatures at z = 0, where the root in |z| has none.
Value ComplexBuilder::make_real(Operation operation, Id a, Id b, Id c) {
    const Id result = builder_.make(operation, a, b, c);
    if (operation == Operation::multiply && !squares_.contains(a)) std::swap(a, b);
    const auto known = squares_.find(a);
    if (known == squares_.end() || arity(operation) != 2) return {result};
    const Term square = term(known->second);
    const std::optional<double> constant = builder_.value_of(b);
    if (operation == Operation::power && constant.value_or(2) >= 2) return {pow(square, term(b) / 2).id};
    if (operation == Operation::multiply && a == b) return {square.id};
    if ((operation == Operation::multiply || operation == Operation::divide) && constant.value_or(0) > 0) {
        squares_[result] = square.make(operation, b).make(operation, b).id;
    }
    return {result};
}

Value ComplexBuilder::divide(Value a, Value b) {
    const Parts z = parts(a);
    if (is_real(b)) return value({z.re / term(b.real), z.im / term(b.real)});
    const auto known = reciprocals_.find(b);
    return after_cancelling(product(z, known != reciprocals_.end() ? parts(known->second) : reciprocal(parts(b))),
                            !is_real(a));
}

Value ComplexBuilder::raise(Value base, Value exponent) {
    constexpr double most_by_products = 1024;
    const double n = is_real(exponent) ? builder_.value_of(exponent.real).value_or(NAN) : NAN;
    if (n == 0.5) return value(square_root(parts(base)));
    if (!(std::abs(n) <= most_by_products) || n != std::floor(n)) return value(power(parts(base), parts(exponent)));
    const Value one{builder_.number(1)};
    const auto by_squaring = [&](Value factor) {
        Parts result = parts(one);
        Parts square = parts(factor);
        for (auto rest = static_cast<int>(std::abs(n)); rest > 0; rest /= 2, square = product(square, square)) {
            if (rest % 2 == 1) result = product(result, square);
        }
        return value(result);
    };
    if (n < 0) return by_squaring(divide(one, base));
    const Value result = by_squaring(base);
    if (const auto known = reciprocals_.find(base); known != reciprocals_.end()) {
        reciprocals_[result] = by_squaring(known->second);
    }
    return result;
}

ComplexBuilder::Parts ComplexBuilder::product(Parts a, Parts b) {
    return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

/// At the angle 0 the imaginary part is 0, even if the size has overflowed.
ComplexBuilder::Parts ComplexBuilder::polar(Term size, Term angle) {
    const bool has_constant_size = size.builder->value_of(size.id).has_value();
    return {size * cos(angle), has_constant_size ? size * sin(angle) : times_or_zero(size, sin(angle))};
}

/// A power of two, and mostly 1, after which a² + b² can neither overflow nor underflow. It is a step, and so is flat.
Term ComplexBuilder::safe_scale(Parts z) {
    const Term size = magnitude(z.re) + magnitude(z.im);
    return either(is_below(size, 0x1p-500), number(0x1p600),
                  either(is_below(size, 0x1p500), number(1), number(0x1p-600)));
}

Term ComplexBuilder::modulus(Parts z) {
    if (is_zero(z.im)) return magnitude(z.re);
    if (is_zero(z.re)) return magnitude(z.im);
    const Term scale = safe_scale(z);
    const Term result = sqrt(square(scale * z.re) + square(scale * z.im)) / scale;
    if (!builder_.value_of(result.id)) squares_[result.id] = (square(z.re) + square(z.im)).id;
    return result;
}

/// 1/z = conj(z)/(a² + b²)
ComplexBuilder::Parts ComplexBuilder::reciprocal(Parts z) {
    if (is_zero(z.re)) return {z.re, -1 / z.im};
    const Term scale = safe_scale(z);
    const Term a = scale * z.re;
    const Term b = scale * z.im;
    const Term norm = square(a) + square(b);
    const Term factor = unless_overflowed(norm, scale);
    // 1/(1 + exp(z)) is 0 where the exponential has overflowed.
    return {times_or_zero(a / norm, factor), -times_or_zero(b / norm, factor)};
}

/// The larger part is √((|z| + |a|)/2), which does not cancel, and the product of the parts is b/2.
ComplexBuilder::Parts ComplexBuilder::square_root(Parts z) {
    const Term larger = sqrt(modulus(z) / 2 + magnitude(z.re) / 2);
    const Term smaller = times_or_zero(0.5 / larger, z.im);
    const Term is_left = is_below(z.re, 0);
    return {either(is_left, side_of(z.im) * smaller, larger), either(is_left, side_of(z.im) * larger, smaller)};
}

ComplexBuilder::Parts ComplexBuilder::logarithm(Parts z) { return {log(modulus(z)), angle_of(z.im, z.re)}; }

/// z^w = exp(w log z), and 0^w = 0 if the real part of w is positive.
ComplexBuilder::Parts ComplexBuilder::power(Parts base, Parts exponent) {
    const Term size = modulus(base);
    const Parts log_z = logarithm(base);
    if (is_zero(exponent.im)) return polar(pow(size, exponent.re), exponent.re * log_z.im);
    const Parts w_log_z = product(exponent, log_z);
    const Parts result = polar(exp(w_log_z.re), w_log_z.im);
    const Term vanishes = size.make(Operation::equal, builder_.number(0)) * is_below(-exponent.re, 0);
    return {either(vanishes, number(0), result.re), either(vanishes, number(0), result.im)};
}

ComplexBuilder::Parts ComplexBuilder::function(Operation operation, Parts z) {
    const auto [a, b] = z;
    // |cosh z|² / cosh² a, which is finite for every a.
    const auto reduced_norm = [&z] { return square(cos(z.im)) + square(tanh(z.re) * sin(z.im)); };
    switch (operation) {
        case Operation::exp:
            return polar(exp(a), b);
        case Operation::expm1:
            return {expm1(a) * cos(b) - 2 * square(sin(b / 2)), polar(exp(a), b).im};
        case Operation::log:
            return logarithm(z);
        case Operation::log1p: {
            // Near 0, |1 + z|² − 1 = a (2 + a) + b² keeps the digits that 1 + a loses.
            const Parts far = logarithm({1 + a, b});
            return {either(is_below(magnitude(a) + magnitude(b), 0.5), log1p(a * (2 + a) + square(b)) / 2, far.re),
                    far.im};
        }
        case Operation::sqrt:
            return square_root(z);
        case Operation::sinh:
            return {sinh(a) * cos(b), polar(cosh(a), b).im};
        case Operation::cosh:
            return {cosh(a) * cos(b), polar(sinh(a), b).im};
        case Operation::tanh:
            return {tanh(a) / reduced_norm(), square(sech(a)) * sin(b) * cos(b) / reduced_norm()};
        case Operation::sech:
            return {sech(a) * cos(b) / reduced_norm(), -(sech(a) * tanh(a) * sin(b)) / reduced_norm()};
        case Operation::sin:
            return function(Operation::sinh, z.swapped()).swapped();
        case Operation::cos:
            return function(Operation::cosh, z.swapped()).conjugated();
        case Operation::tan:
            return function(Operation::tanh, z.swapped()).swapped();
        case Operation::asinh:
            return inverse_function(Operation::asin, z.swapped()).swapped();
        case Operation::atan:
            return inverse_function(Operation::atanh, z.swapped()).swapped();
        default:
            return inverse_function(operation, z);
    }
}

/// asin, acos, acosh and atanh. The first three are written in √(1 ± z), so that nothing cancels near 0 or near ±1.
ComplexBuilder::Parts ComplexBuilder::inverse_function(Operation operation, Parts z) {
    const auto [a, b] = z;
    if (operation == Operation::atanh) {
        // atanh z = (log(1 + z) − log(1 − z))/2, where |1 + z|² = |1 − z|² + 4a. The real part is odd in a.
        const Term distance = modulus({1 - magnitude(a), b});
        const Term excess = unless_overflowed(distance, 4 * (magnitude(a) / distance) / distance);
        return {side_of(a) * log1p(excess) / 4, (angle_of(b, 1 + a) + angle_of(b, 1 - a)) / 2};
    }
    const Parts above = square_root({1 + a, b});
    if (operation == Operation::acosh) {
        const Parts below = square_root({a - 1, b});
        return {asinh(product(below.conjugated(), above).re), 2 * angle_of(below.im, above.re)};
    }
    const Parts below = square_root({1 - a, b}).conjugated();
    const Term imaginary = asinh(product(below.conjugated(), above).im);
    if (operation == Operation::asin) return {angle_of(a, product(below, above).re), imaginary};
    return {2 * angle_of(below.re, above.re), -imaginary};
}

}  // namespace lozenge::formula
