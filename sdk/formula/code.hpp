// A compiled program: instructions that each make one pass over a block of points.
#pragma once

#include <array>
#include <cstddef>
#include <lozenge/formula.hpp>
#include <vector>

#include "kernel.hpp"

namespace lozenge::formula {

/// Where an array lives.
struct Place {
    enum class Kind : unsigned char { constant, variable, result, scratch };
    Kind kind = Kind::constant;
    std::size_t index = 0;
};

struct Instruction {
    Operation operation = Operation::copy;
    std::array<Place, 3> arguments;
    Place target;
};

struct Program::Code {
    std::vector<Instruction> instructions;
    std::vector<std::array<double, max_lanes>> constants;  ///< Each fills a vector.
    std::size_t scratch_arrays = 0;
    std::size_t lanes = 1;
    Kernel kernel = nullptr;
};

/// All of the code but its kernel.
[[nodiscard]] Program::Code compile(const std::vector<Formula>& formulas);

}  // namespace lozenge::formula
