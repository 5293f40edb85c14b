// Compiled once for each LOZENGE_LANES, with the flags of that instruction set, so that vectors reach libmvec in the
// registers that its ABI names. It calls no inline function of any header: the linker could pick this file's copy of
// one for a processor that cannot run it.
#include "kernel.hpp"

#if LOZENGE_LANES == 8 && defined(__AVX512F__)
#define LOZENGE_SYMBOL(arguments, name) LOZENGE_LIBMVEC_SYMBOL("e", 8, arguments, name)
#elif LOZENGE_LANES == 4 && defined(__AVX2__)
#define LOZENGE_SYMBOL(arguments, name) LOZENGE_LIBMVEC_SYMBOL("d", 4, arguments, name)
#elif LOZENGE_LANES == 2 && defined(__SSE2__)
#define LOZENGE_SYMBOL(arguments, name) LOZENGE_LIBMVEC_SYMBOL("b", 2, arguments, name)
#elif LOZENGE_LANES != 1
#error "The compiler's flags do not match LOZENGE_LANES"
#endif

#ifdef LOZENGE_SYMBOL
using Pack = double __attribute__((vector_size(LOZENGE_LANES * sizeof(double))));
#define LOZENGE_UNARY(name) extern "C" Pack pack_##name(Pack) noexcept __asm__(LOZENGE_SYMBOL("v", name));
#define LOZENGE_BINARY(name, ...) extern "C" Pack pack_##name(Pack, Pack) noexcept __asm__(LOZENGE_SYMBOL("vv", name));
#else
using Pack = double;
#define LOZENGE_UNARY(name) constexpr auto pack_##name = [](Pack a) { return __builtin_##name(a); };
#define LOZENGE_BINARY(name, ...) constexpr auto pack_##name = [](Pack a, Pack b) { return __builtin_##name(a, b); };
#endif

/// For functions that the compiler turns into one instruction per vector, or that libmvec lacks.
template <class Function>
static Pack each_lane(Pack pack, Function function) {
    double lanes[LOZENGE_LANES];
    __builtin_memcpy(lanes, &pack, sizeof pack);
    for (double& lane : lanes) lane = function(lane);
    __builtin_memcpy(&pack, lanes, sizeof pack);
    return pack;
}

// Each row of the tables becomes a function pack_NAME.
#define LOZENGE_PACK_LIBMVEC(name) LOZENGE_UNARY(name)
#define LOZENGE_PACK_BY_LANE(name) \
    constexpr auto pack_##name = [](Pack a) { return each_lane(a, [](double x) { return __builtin_##name(x); }); };
#define LOZENGE_PACK_INSTRUCTION(name) LOZENGE_PACK_BY_LANE(name)
#define LOZENGE_PACK_PAIRED(name)
#define LOZENGE_PACK_SINE(name)
#define LOZENGE_PACK(name, form, ...) LOZENGE_PACK_##form(name)
LOZENGE_UNARY_FUNCTIONS(LOZENGE_PACK)
LOZENGE_BINARY_FUNCTIONS(LOZENGE_BINARY)
LOZENGE_PACK_INSTRUCTION(fabs)

// Each operation is a pass of its own here, so tanh and sech have nothing to share.
LOZENGE_UNARY(tanh)
constexpr auto pack_sech = [](Pack a) { return 1 / pack_cosh(a); };

namespace lozenge::formula {
namespace {

/// The sine has a loop of its own, in sine_kernel.cpp.
constexpr struct Sine {
} pack_sin;

Pack splat(double value) { return value - Pack{}; }

Pack load(Argument argument, std::size_t i) {
    Pack pack;
    __builtin_memcpy(&pack, argument.values + (i & argument.mask), sizeof pack);
    return pack;
}

/// A decision about an undefined number is undefined, so that it cannot hide one.
Pack unless_undefined(Pack a, Pack b, Pack value) {
    return a < b || a >= b ? value : a + b;  // NOLINT(misc-redundant-expression): neither holds for NaN
}

struct Loop {
    std::size_t count;
    const Argument* arguments;
    double* result;

    template <class Function, class... Arguments>
    void over(Function function, Arguments... argument) const {
        const std::size_t end = count;
        double* const target = result;
        for (std::size_t i = 0; i < end; i += LOZENGE_LANES) {
            const Pack value = function(load(argument, i)...);
            __builtin_memcpy(target + i, &value, sizeof value);
        }
    }
    template <class Function>
    void unary(Function function) const {
        over(function, arguments[0]);
    }
    void unary(Sine /*function*/) const { sine_kernel<LOZENGE_LANES>(count, arguments[0], result); }
    template <class Function>
    void binary(Function function) const {
        over(function, arguments[0], arguments[1]);
    }
    template <class Function>
    void decision(Function function) const {
        binary([=](Pack a, Pack b) { return unless_undefined(a, b, function(a, b)); });
    }
};

Pack sign_of(Pack a) { return a > 0 ? splat(1) : (a < 0 ? splat(-1) : a); }
Pack choose(Pack condition, Pack a, Pack b) { return unless_undefined(condition, Pack{}, condition != 0 ? a : b); }

template <Operation operation>
Pack arithmetic(Pack a, Pack b) {
    if constexpr (operation == Operation::add) return a + b;
    if constexpr (operation == Operation::subtract) return a - b;
    if constexpr (operation == Operation::multiply) return a * b;
    return a;
}

template <Operation outer, Operation left, Operation right>
void run_fused(Operation /*operation*/, std::size_t count, const Argument* arguments, double* result) {
    const auto fused = [](Pack a, Pack b, Pack c, Pack d) {
        return arithmetic<outer>(arithmetic<left>(a, b), arithmetic<right>(c, d));
    };
    Loop{count, arguments, result}.over(fused, arguments[0], arguments[1], arguments[2], arguments[3]);
}

/// Turns the three operations into template arguments, one at a time.
template <Operation... chosen>
Kernel choose_fused(const Operation (&operations)[3]) {
    using enum Operation;
    if constexpr (sizeof...(chosen) == 3) {
        return run_fused<chosen...>;
    } else {
        const Operation next = operations[sizeof...(chosen)];
        if constexpr (sizeof...(chosen) > 0) {
            if (next == copy) return choose_fused<chosen..., copy>(operations);
        }
        if (next == add) return choose_fused<chosen..., add>(operations);
        if (next == subtract) return choose_fused<chosen..., subtract>(operations);
        return choose_fused<chosen..., multiply>(operations);
    }
}

}  // namespace

template <>
Kernel fused_kernel<LOZENGE_LANES>(Fusion fusion) {
    return choose_fused<>({fusion.outer, fusion.left, fusion.right});
}

// clang-format off
template <>
void run_kernel<LOZENGE_LANES>(Operation operation, std::size_t count, const Argument* arguments, double* result) {
    const Loop loop{count, arguments, result};
    using enum Operation;
    switch (operation) {
        case constant:
        case variable:
        case copy:       return loop.unary([](Pack a) { return a; });
#define LOZENGE_CASE(name, ...) case name: return loop.unary(pack_##name);
        LOZENGE_UNARY_FUNCTIONS(LOZENGE_CASE)
        case abs:        return loop.unary(pack_fabs);
        case sign:       return loop.unary(sign_of);
        case add:        return loop.binary([](Pack a, Pack b) { return a + b; });
        case subtract:   return loop.binary([](Pack a, Pack b) { return a - b; });
        case multiply:   return loop.binary([](Pack a, Pack b) { return a * b; });
        case divide:     return loop.binary([](Pack a, Pack b) { return a / b; });
        case chain:      return loop.binary([](Pack a, Pack b) { return b != 0 ? a * b : b; });
        case power:      return loop.binary(pack_pow);
        case atan2:      return loop.binary(pack_atan2);
        case min:        return loop.decision([](Pack a, Pack b) { return a <= b ? a : b; });
        case max:        return loop.decision([](Pack a, Pack b) { return b <= a ? a : b; });
        case less:       return loop.decision([](Pack a, Pack b) { return a < b ? splat(1) : Pack{}; });
        case less_equal: return loop.decision([](Pack a, Pack b) { return a <= b ? splat(1) : Pack{}; });
        case equal:      return loop.decision([](Pack a, Pack b) { return a == b ? splat(1) : Pack{}; });
        case select:     return loop.over(choose, arguments[0], arguments[1], arguments[2]);
        case call:       return;
    }
}
// clang-format on

}  // namespace lozenge::formula
