#pragma once

#include <string_view>

namespace lozenge {

/// `avx2` includes FMA. `sse2` also stands for the portable code on processors other than x86-64.
enum class InstructionSet { sse2, avx2, avx512 };

[[nodiscard]] std::string_view name_of(InstructionSet set);
[[nodiscard]] bool processor_has(InstructionSet set);

/// The widest set that this processor has, or the one that the environment variable LOZENGE_SIMD names.
/// Refuses a name that is unknown or beyond the processor.
[[nodiscard]] InstructionSet chosen_instruction_set();

}  // namespace lozenge
