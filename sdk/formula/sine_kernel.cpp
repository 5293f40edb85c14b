// The sine of compiled plugins, for formulas. Like kernel.cpp, this is compiled once for each LOZENGE_LANES. It stands
// apart because its products and sums may be fused, as they may not be there.
#include "kernel.hpp"
#include "lozenge/detail/sine.hpp"

namespace lozenge::formula {

template <>
void sine_kernel<LOZENGE_LANES>(std::size_t count, Argument argument, double* result) {
#if LOZENGE_INLINED_SINE && LOZENGE_LANES > 1
    for (std::size_t i = 0; i < count; i += LOZENGE_LANES) {
        sdk::Register<LOZENGE_LANES>::Reals values;
        __builtin_memcpy(&values, argument.values + (i & argument.mask), sizeof values);
        sdk::Sine<LOZENGE_LANES>::in_place(&values);
        __builtin_memcpy(result + i, &values, sizeof values);
    }
#else
    for (std::size_t i = 0; i < count; ++i) result[i] = __builtin_sin(argument.values[i & argument.mask]);
#endif
}

}  // namespace lozenge::formula
