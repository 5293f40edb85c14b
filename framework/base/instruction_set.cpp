#include "base/instruction_set.hpp"

#include <cstdlib>

#include "base/error.hpp"

namespace lozenge {

std::string_view name_of(InstructionSet set) {
    if (set == InstructionSet::avx512) return "avx512";
    return set == InstructionSet::avx2 ? "avx2" : "sse2";
}

bool processor_has(InstructionSet set) {
#if defined(__x86_64__)
    if (set == InstructionSet::avx512) return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq");
    if (set == InstructionSet::avx2) return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
#endif
    return set == InstructionSet::sse2;
}

InstructionSet chosen_instruction_set() {
    const char* const variable = std::getenv("LOZENGE_SIMD");
    const std::string_view forced = variable != nullptr ? variable : "";
    for (const InstructionSet set : {InstructionSet::avx512, InstructionSet::avx2, InstructionSet::sse2}) {
        if (forced.empty() ? !processor_has(set) : forced != name_of(set)) continue;
        if (!processor_has(set)) refuse("LOZENGE_SIMD: this processor has no {}. Unset the variable.", forced);
        return set;
    }
    refuse("LOZENGE_SIMD: \"{}\" is not an instruction set. Use sse2, avx2 or avx512, or unset it.", forced);
}

}  // namespace lozenge
