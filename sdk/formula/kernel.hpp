// The meaning of each operation, on arrays.
#pragma once

#include <cstddef>
#include <lozenge/detail/function_table.hpp>

namespace lozenge::formula {

// clang-format off
enum class Operation : unsigned char {
    constant, variable,
    // One argument.
    copy, abs, sign,
#define LOZENGE_ENUMERATOR(name, ...) name,
    LOZENGE_UNARY_FUNCTIONS(LOZENGE_ENUMERATOR)
#undef LOZENGE_ENUMERATOR
    // Two. `chain` is a product that is 0 wherever its second factor is, even if the first is infinite.
    add, subtract, multiply, divide, power, chain, atan2, min, max, less, less_equal, equal,
    // Three. `call` is that of a `Function`, for which there is no kernel.
    select, call
};
// clang-format on

inline constexpr std::size_t max_lanes = 8;

/// Point i has the value `values[i & mask]`. A constant has the mask 0, and fills one vector.
struct Argument {
    const double* values;
    std::size_t mask;
};

/// Applies an operation to its arguments at `count` points, a multiple of `lanes`. `result` may be an argument.
template <int lanes>
void run_kernel(Operation operation, std::size_t count, const Argument* arguments, double* result);
template <>
void run_kernel<1>(Operation operation, std::size_t count, const Argument* arguments, double* result);
template <>
void run_kernel<2>(Operation operation, std::size_t count, const Argument* arguments, double* result);
template <>
void run_kernel<4>(Operation operation, std::size_t count, const Argument* arguments, double* result);
template <>
void run_kernel<8>(Operation operation, std::size_t count, const Argument* arguments, double* result);

/// The same for the sine.
template <int lanes>
void sine_kernel(std::size_t count, Argument argument, double* result);
template <>
void sine_kernel<1>(std::size_t count, Argument argument, double* result);
template <>
void sine_kernel<2>(std::size_t count, Argument argument, double* result);
template <>
void sine_kernel<4>(std::size_t count, Argument argument, double* result);
template <>
void sine_kernel<8>(std::size_t count, Argument argument, double* result);

using Kernel = void (*)(Operation, std::size_t, const Argument*, double*);

/// outer(left(a, b), right(c, d)) in one pass. Each is a sum, a difference or a product. An inner operation may also be
/// `copy`, which takes a or c and leaves b or d unread.
struct Fusion {
    Operation outer;
    Operation left;
    Operation right;
};

/// The kernel for a fusion. It takes the arguments a, b, c and d, and ignores its operation.
template <int lanes>
Kernel fused_kernel(Fusion fusion);
template <>
Kernel fused_kernel<1>(Fusion fusion);
template <>
Kernel fused_kernel<2>(Fusion fusion);
template <>
Kernel fused_kernel<4>(Fusion fusion);
template <>
Kernel fused_kernel<8>(Fusion fusion);

}  // namespace lozenge::formula
