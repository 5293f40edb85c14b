#include "function.hpp"

#include <algorithm>

#include "graph.hpp"

namespace lozenge::formula {

Formula variable_formula(int index) {
    Builder builder;
    return builder.finish(builder.variable(index));
}

Formula call_formula(std::shared_ptr<const Function> function, const std::vector<int>& variables) {
    Builder builder;
    std::array<Id, 3> arguments{no_node, no_node, no_node};
    for (std::size_t k = 0; k < variables.size(); ++k) arguments[k] = builder.variable(variables[k]);
    return builder.finish(builder.call(std::move(function), arguments));
}

std::vector<Call> calls_in(const Formula& formula) {
    Builder builder;
    std::vector<Id> places;
    std::vector<Call> calls;
    for (const Node& original : formula.graph().nodes) {
        const Node node = original.moved(places);
        places.push_back(builder.make(node));
        if (node.operation != Operation::call) continue;
        const auto [a, b, c] = node.arguments;
        calls.push_back({node.function, {builder.finish(a), builder.finish(b), builder.finish(c)}});
    }
    return calls;
}

Formula substituted(const Formula& formula, const std::vector<Formula>& values) {
    Builder builder;
    return builder.finish(builder.copy(formula, [&](int variable) { return builder.copy(values.at(variable)); }));
}

bool is_rough(const Formula& formula) {
    using enum Operation;
    constexpr std::array rough{abs, sign, floor, round, min, max, less, less_equal, equal, select};
    return std::ranges::any_of(formula.graph().nodes,
                               [&](const Node& node) { return std::ranges::count(rough, node.operation) > 0; });
}

Formula with_parts_hoisted(const Formula& formula, int first,
                           const std::function<std::optional<int>(const Formula&)>& hoist) {
    const std::vector<Node>& nodes = formula.graph().nodes;
    std::vector<bool> stays(nodes.size());  // Whether a node reads a variable before the first.
    std::vector<bool> is_needed_whole(nodes.size());
    is_needed_whole.back() = true;
    for (std::size_t id = 0; id < nodes.size(); ++id) {
        const Node& node = nodes[id];
        stays[id] = node.operation == Operation::variable && node.value < first;
        for (int k = 0; k < arity(node.operation); ++k) stays[id] = stays[id] || stays[node.arguments[k]];
        for (int k = 0; stays[id] && k < arity(node.operation); ++k) is_needed_whole[node.arguments[k]] = true;
    }
    Builder parts, rest;
    std::vector<Id> in_parts, in_rest;
    for (std::size_t id = 0; id < nodes.size(); ++id) {
        Node shifted = nodes[id].moved(in_parts);
        if (shifted.operation == Operation::variable) shifted.value -= first;
        in_parts.push_back(parts.make(shifted));
        const bool is_part = is_needed_whole[id] && !stays[id] && arity(nodes[id].operation) > 0;
        const std::optional<int> variable = is_part ? hoist(parts.finish(in_parts.back())) : std::nullopt;
        in_rest.push_back(variable ? rest.variable(*variable) : rest.make(nodes[id].moved(in_rest)));
    }
    return rest.finish(in_rest.back());
}

std::optional<std::string_view> differentiated_name(std::string_view name) {
    const std::size_t bar = name.find_last_not_of("txyz");
    if (bar == std::string_view::npos || bar == 0 || bar + 1 == name.size() || name[bar] != '_') return std::nullopt;
    return name.substr(0, bar);
}

}  // namespace lozenge::formula
