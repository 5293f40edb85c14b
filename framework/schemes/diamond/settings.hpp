#pragma once

#include <memory>

#include "base/instruction_set.hpp"
#include "schemes/strip.hpp"

namespace lozenge {

/// Where the first zig-zag comes from: collocation from the initial data, or one of the paper's two starts.
enum class Start { initial, exact, euler };

/// A `Discretisation`, with the options that diamonds alone have.
struct DiamondSettings {
    int stages = 4;
    double step = 0;
    int threads = 0;
    bool plain_newton = false;  ///< Solve every diamond by Newton's method instead of the fast path.
    InstructionSet instructions = chosen_instruction_set();
    Start start = Start::initial;
    bool corners = false;
    std::shared_ptr<Neighbours> neighbours;
};

}  // namespace lozenge
