// Recognises terms that cancel, such as the imaginary part of g·ψ·conj(ψ), without expanding them.
#pragma once

#include <cstdint>
#include <vector>

#include "graph.hpp"

namespace lozenge::formula {

/// A node's fingerprint is its value in exact arithmetic modulo a prime p, with pseudo-random values for the variables
/// and for each distinct call of a function. A rational expression of degree d that is not identically zero has the
/// fingerprint 0 with a probability of about d/p (the Schwartz–Zippel lemma), and p is 6e18.
class Fingerprints {
public:
    explicit Fingerprints(const Builder& builder) : builder_(builder) {}

    /// Whether the node is 0 by the rules of arithmetic, and by the parity of the circular and hyperbolic functions.
    [[nodiscard]] bool vanishes(Id id);

private:
    [[nodiscard]] std::uint64_t of(const Node& node) const;

    const Builder& builder_;
    std::vector<std::uint64_t> known_;  ///< Of the builder's first nodes.
};

}  // namespace lozenge::formula
