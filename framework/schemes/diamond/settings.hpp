#pragma once

#include <memory>

#include "base/instruction_set.hpp"
#include "plugins/host/model.hpp"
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

    // The next two are for the plane fields of a sphere (sphere/spherical_wave.hpp).

    /// Unless it is empty, the left end is a mirror in which these fields change their sign, and no wall.
    FieldSet odd_at_origin = 0;
    /// The largest |a₀|. The force is taken at a₀ + A/x, so it cannot tell A more closely than the round-off of x a₀.
    double vacuum_size = 0;
};

}  // namespace lozenge
