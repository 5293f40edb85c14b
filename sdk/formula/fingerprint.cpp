#include "fingerprint.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace lozenge::formula {
namespace modular {
namespace {

using Residue = std::uint64_t;

/// It lies below 2^63, so sums do not overflow. (p − 1)/2 is prime too, so no two powers of 2 in a double coincide.
constexpr Residue prime = 6'180'339'887'498'950'079;

Residue plus(Residue a, Residue b) { return (a + b) % prime; }
Residue minus(Residue a) { return (prime - a) % prime; }
Residue times(Residue a, Residue b) { return static_cast<Residue>(static_cast<__uint128_t>(a) * b % prime); }

Residue raised(Residue base, std::uint64_t exponent) {
    Residue result = 1;
    for (; exponent > 0; exponent /= 2, base = times(base, base)) {
        if (exponent % 2 == 1) result = times(result, base);
    }
    return result;
}

/// By Fermat's little theorem.
Residue inverse(Residue a) { return raised(a, prime - 2); }

/// A finite double is a whole number times a power of two.
Residue of_number(double value) {
    constexpr int digits = 53;
    int exponent = 0;
    const auto whole = static_cast<Residue>(std::ldexp(std::frexp(std::abs(value), &exponent), digits));
    exponent -= digits;
    constexpr Residue half = (prime + 1) / 2;
    const Residue size = times(whole, raised(exponent < 0 ? half : 2, std::abs(exponent)));
    return value < 0 ? minus(size) : size;
}

/// A value that has no algebraic relation to the arguments. The odd factor is 2^64 over the golden ratio.
Residue scrambled(Operation operation, const std::array<Residue, 3>& arguments) {
    std::uint64_t state = static_cast<std::uint64_t>(operation) + 1;
    for (const Residue argument : arguments) {
        for (int round = 0; round < 3; ++round) state = (state ^ (state >> 29U) ^ argument) * 0x9E37'79B9'7F4A'7C15U;
    }
    return state % prime;
}

}  // namespace
}  // namespace modular

std::uint64_t Fingerprints::of(const Node& node) const {
    using namespace modular;
    using enum Operation;
    std::array<Residue, 3> arguments{};
    for (int k = 0; k < arity(node.operation); ++k) arguments[k] = known_[node.arguments[k]];
    const auto [a, b, c] = arguments;
    const Residue unsigned_a = std::min(a, minus(a));
    switch (node.operation) {
        case constant:
            if (std::isfinite(node.value)) return of_number(node.value);
            [[fallthrough]];
        case variable:
            return scrambled(node.operation, {std::bit_cast<std::uint64_t>(node.value)});
        case add:
            return plus(a, b);
        case subtract:
            return plus(a, minus(b));
        case multiply:
        case chain:
            return times(a, b);
        case divide:
            return b == 0 ? scrambled(divide, arguments) : times(a, inverse(b));
        case cos:
        case cosh:
        case sech:
        case abs:
            return scrambled(node.operation, {unsigned_a});
        case sin:
        case sinh:
        case tanh: {
            const Residue size = scrambled(node.operation, {unsigned_a});
            return a == unsigned_a ? size : minus(size);
        }
        case call:
            return scrambled(call, {scrambled(call, arguments), std::hash<std::string>()(node.function->identity())});
        default:
            return scrambled(node.operation, arguments);
    }
}

bool Fingerprints::vanishes(Id id) {
    while (static_cast<Id>(known_.size()) <= id) known_.push_back(of(builder_.nodes()[known_.size()]));
    return known_[id] == 0;
}

}  // namespace lozenge::formula
