// A compiled program: instructions that each make one pass over a block of points.
#pragma once

#include <array>
#include <cstddef>
#include <lozenge/formula.hpp>
#include <optional>
#include <vector>

#include "function.hpp"
#include "kernel.hpp"

namespace lozenge::formula {

/// Where an array lives.
struct Place {
    enum class Kind : unsigned char { constant, variable, result, scratch };
    Kind kind = Kind::constant;
    std::size_t index = 0;
};

inline constexpr int most_arguments = 4;

struct Instruction {
    Operation operation = Operation::copy;
    std::optional<Fusion> fusion;  ///< If the pass does more than this one operation.
    int argument_count = 0;
    std::array<Place, most_arguments> arguments;
    Place target;
    Kernel kernel = nullptr;
    std::shared_ptr<const Function> function{};  ///< In place of the kernel, for a call.
};

struct Program::Code {
    std::vector<Instruction> instructions;
    std::vector<std::array<double, max_lanes>> constants;  ///< Each fills a vector.
    std::size_t scratch_arrays = 0;
    std::size_t lanes = 1;
};

/// All of the code but its kernels.
[[nodiscard]] Program::Code compile(const std::vector<Formula>& formulas);

}  // namespace lozenge::formula
