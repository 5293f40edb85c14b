#include <algorithm>
#include <cstdlib>

#include "code.hpp"

namespace lozenge::formula {
namespace {

constexpr std::size_t stack_doubles = 8192;
/// Long enough to hide the cost of choosing an operation, short enough for the scratch arrays to stay in L1.
constexpr std::size_t longest_block = 256;
constexpr std::size_t every_point = ~std::size_t{0};

template <int lanes>
Kernel kernel_for(const Instruction& instruction) {
    return instruction.fusion ? fused_kernel<lanes>(*instruction.fusion) : run_kernel<lanes>;
}

Kernel kernel_for(const Instruction& instruction, [[maybe_unused]] int lanes) {
#ifdef LOZENGE_HAS_LIBMVEC
    if (lanes == 8) return kernel_for<8>(instruction);
    if (lanes == 4) return kernel_for<4>(instruction);
    if (lanes == 2) return kernel_for<2>(instruction);
#endif
    return kernel_for<1>(instruction);
}

/// The points `first` to `first + count` of a batch.
struct Block {
    const Program::Code& code;
    const double* const* variables;
    double* const* results;
    double* scratch;
    std::size_t stride;  ///< From one scratch array to the next.
    std::size_t first = 0;
    std::size_t count = 0;

    [[nodiscard]] double* target(Place place) const {
        return place.kind == Place::Kind::result ? results[place.index] + first : scratch + place.index * stride;
    }

    [[nodiscard]] Argument argument(Place place) const {
        if (place.kind == Place::Kind::constant) return {code.constants[place.index].data(), 0};
        return {place.kind == Place::Kind::variable ? variables[place.index] + first : target(place), every_point};
    }

    /// The points after the last whole vector go through the same vector code, padded with copies of the last point.
    void run_tail(const Instruction& instruction, const Argument* arguments, double* result, std::size_t done) const {
        double padded[most_arguments][max_lanes];
        double values[max_lanes];
        for (int k = 0; k < instruction.argument_count; ++k) {
            for (std::size_t lane = 0; lane < code.lanes; ++lane) {
                padded[k][lane] = arguments[k].values[std::min(done + lane, count - 1) & arguments[k].mask];
            }
        }
        const Argument tails[] = {{padded[0], 0}, {padded[1], 0}, {padded[2], 0}, {padded[3], 0}};
        instruction.kernel(instruction.operation, code.lanes, tails, values);
        std::copy_n(values, count - done, result + done);
    }

    /// A function takes plain arrays, and its result may not be one of them. Inlined, these would crowd the stack.
    [[gnu::noinline]] void run_call(const Function& function, const Argument* arguments, double* result) const {
        double copies[3][longest_block];
        for (int k = 0; k < 3; ++k) {
            for (std::size_t i = 0; i < count; ++i) copies[k][i] = arguments[k].values[i & arguments[k].mask];
        }
        function.evaluate(count, {copies[0], copies[1], copies[2]}, result);
    }

    void run() const {
        const std::size_t whole = count & ~(code.lanes - 1);
        for (const Instruction& instruction : code.instructions) {
            Argument arguments[most_arguments] = {};
            for (int k = 0; k < instruction.argument_count; ++k) arguments[k] = argument(instruction.arguments[k]);
            double* const result = target(instruction.target);
            if (instruction.function) {
                run_call(*instruction.function, arguments, result);
                continue;
            }
            instruction.kernel(instruction.operation, whole, arguments, result);
            if (whole < count) run_tail(instruction, arguments, result, whole);
        }
    }
};

}  // namespace

int available_lanes() {
#ifdef LOZENGE_HAS_LIBMVEC
    const char* const variable = std::getenv("LOZENGE_SIMD");
    const std::string_view forced = variable != nullptr ? variable : "";
    __builtin_cpu_init();
    if (forced == "sse2" || !__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma")) return 2;
    return forced != "avx2" && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") ? 8 : 4;
#else
    return 1;
#endif
}

Program::Program(const std::vector<Formula>& formulas, int lanes) {
    auto code = std::make_shared<Code>(compile(formulas));
    code->lanes = lanes;
    for (Instruction& instruction : code->instructions) instruction.kernel = kernel_for(instruction, lanes);
    code_ = std::move(code);
}

void Program::evaluate(std::size_t count, const double* const* variables, double* const* results) const {
    alignas(64) double stack[stack_doubles];
    const std::size_t arrays = std::max<std::size_t>(code_->scratch_arrays, 1);
    const std::size_t stride = std::clamp(stack_doubles / arrays / max_lanes * max_lanes, max_lanes, longest_block);
    std::vector<double> heap(arrays * stride > stack_doubles ? arrays * stride : 0);
    Block block{*code_, variables, results, heap.empty() ? stack : heap.data(), stride};
    for (; block.first < count; block.first += stride) {
        block.count = std::min(stride, count - block.first);
        block.run();
    }
}

}  // namespace lozenge::formula
