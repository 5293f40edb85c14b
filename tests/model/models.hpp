// Plugins of the build tree, and points to evaluate them at.
#pragma once

#include <doctest/doctest.h>

#include <cmath>
#include <random>
#include <string>

#include "base/error.hpp"
#include "plugins/host/checks.hpp"
#include "plugins/host/plugin.hpp"

namespace lozenge::test {

inline Plugin shipped_plugin(const std::string& name) {
    return Plugin(LOZENGE_BUILD_DIR "/lib/lozenge/plugins/" + name + ".so");
}
inline Plugin test_plugin(const std::string& name) {
    return Plugin(LOZENGE_BUILD_DIR "/tests/plugins/" + name + ".so");
}

inline ParameterValue value(double number) { return ParameterValue::of(number); }
inline ParameterValue text(const std::string& words) { return ParameterValue::of(words); }
inline ParameterValue list(const std::vector<ParameterValue>& items) { return ParameterValue::of(items); }

inline std::shared_ptr<const Model> typed_potential(const std::string& V, const ConstantValues& constants = {}) {
    return shipped_plugin("formula").create({{"potential", text(V)}}, constants);
}

/// The equation in p and q that has this S, with the K and L of the plugin test-functions.
inline std::shared_ptr<const Model> typed_pair(const std::string& S) {
    const auto skew = [](double a) { return list({list({value(0), value(a)}), list({value(-a), value(0)})}); };
    return shipped_plugin("formula").create(
        {{"fields", list({text("p"), text("q")})}, {"K", skew(-1)}, {"L", skew(1)}, {"S", text(S)}});
}

/// Fields, coordinates and t within ±reach. No parameter varies.
inline Points random_points(const Model& model, std::size_t count, double reach = 1) {
    const Structure& structure = model.structure();
    std::mt19937 random(7);
    Points points(count, Inputs(input_count(structure), NAN));
    for (Inputs& point : points) {
        for (std::size_t k = 0; k < parameter_input(structure, 0); ++k) {
            point[k] = std::uniform_real_distribution(-reach, reach)(random);
        }
    }
    return points;
}

inline std::vector<InstructionSet> usable_instruction_sets() {
    std::vector<InstructionSet> sets;
    for (const auto set : {InstructionSet::sse2, InstructionSet::avx2, InstructionSet::avx512}) {
        if (processor_has(set)) sets.push_back(set);
    }
    return sets;
}

/// The message with which `action` is refused, or "".
template <class Action>
std::string refusal_of(const Action& action) {
    try {
        (void)action();
    } catch (const Refusal& refusal) {
        return refusal.what();
    }
    return "";
}

inline void check_mentions(const std::string& message, const std::string& words) {
    CHECK_MESSAGE(message.find(words) != std::string::npos, message, " lacks ", words);
}

}  // namespace lozenge::test
