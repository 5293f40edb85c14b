// A formula as a list of operations, each after its arguments, so that nothing but the parser needs recursion.
#pragma once

#include <array>
#include <cstdint>
#include <lozenge/formula.hpp>
#include <map>
#include <optional>
#include <tuple>
#include <vector>

#include "function.hpp"
#include "kernel.hpp"

namespace lozenge::formula {

/// A node's place in its list.
using Id = int;
inline constexpr Id no_node = -1;

constexpr int arity(Operation operation) {
    if (operation < Operation::copy) return 0;
    if (operation < Operation::add) return 1;
    return operation < Operation::select ? 2 : 3;
}

struct Node {
    Operation operation = Operation::constant;
    std::array<Id, 3> arguments{no_node, no_node, no_node};
    double value = 0;                            ///< A constant's value, or a variable's index.
    std::shared_ptr<const Function> function{};  ///< Of a call.

    /// This node in another list, where `places` says what became of each earlier node.
    [[nodiscard]] Node moved(const std::vector<Id>& places) const;
};

/// The last node is the formula's value, and needs all the others.
struct Graph {
    std::vector<Node> nodes;
};

/// Makes each distinct node once, folds constants, and drops what has no effect. It reorders arithmetic only by
/// powers of two, which does not change the rounding.
class Builder {
public:
    Id number(double value) { return intern({.value = value}); }
    Id variable(int index) { return intern({.operation = Operation::variable, .value = static_cast<double>(index)}); }
    Id make(Operation operation, Id a, Id b = no_node, Id c = no_node) { return make({operation, {a, b, c}}); }
    Id make(const Node& node);
    /// An argument that is `no_node` is 0.
    Id call(std::shared_ptr<const Function> function, std::array<Id, 3> arguments);
    /// Another formula's nodes. `value_of_variable`, if there is one, says what takes the place of each variable.
    Id copy(const Formula& formula, const std::function<Id(int)>& value_of_variable = {});

    Id sum(Id a, Id b) { return make(Operation::add, a, b); }
    Id difference(Id a, Id b) { return make(Operation::subtract, a, b); }
    Id product(Id a, Id b) { return make(Operation::multiply, a, b); }
    Id quotient(Id a, Id b) { return make(Operation::divide, a, b); }
    Id negative(Id a) { return product(number(-1), a); }

    [[nodiscard]] const std::vector<Node>& nodes() const { return nodes_; }
    [[nodiscard]] std::optional<double> value_of(Id id) const;
    /// For each node, whether any of `roots` needs it.
    [[nodiscard]] std::vector<bool> needed_by(const std::vector<Id>& roots) const;
    [[nodiscard]] Formula finish(Id root) const;

private:
    /// factor · rest, where the factor is plus or minus a power of two.
    struct Scaled {
        double factor;
        Id rest;
    };

    Id intern(const Node& node);
    [[nodiscard]] Scaled split_factor(Id id) const;
    [[nodiscard]] std::optional<double> folded(const Node& node) const;
    Id simple_sum(Operation operation, Id a, Id b);
    Id simple_product(Id a, Id b);
    Id simple_quotient(Id a, Id b);

    std::vector<Node> nodes_;
    std::map<std::tuple<Operation, std::array<Id, 3>, std::uint64_t, std::string_view>, Id> known_;
};

}  // namespace lozenge::formula
