#include "graph.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace lozenge::formula {
namespace {

/// Far enough from overflow that moving such a factor is exact.
bool is_modest_power_of_two(double value) {
    int exponent = 0;
    return std::abs(std::frexp(value, &exponent)) == 0.5 && std::abs(exponent) <= 16;
}

}  // namespace

Node Node::moved(const std::vector<Id>& places) const {
    Node node = *this;
    for (int k = 0; k < arity(operation); ++k) node.arguments[k] = places[arguments[k]];
    return node;
}

Id Builder::intern(const Node& node) {
    const std::string_view identity = node.function ? node.function->identity() : std::string_view();
    const auto [entry, is_new] =
        known_.try_emplace({node.operation, node.arguments, std::bit_cast<std::uint64_t>(node.value), identity},
                           static_cast<Id>(nodes_.size()));
    if (is_new) nodes_.push_back(node);
    return entry->second;
}

std::optional<double> Builder::value_of(Id id) const {
    if (nodes_[id].operation != Operation::constant) return std::nullopt;
    return nodes_[id].value;
}

std::optional<double> Builder::folded(const Node& node) const {
    std::array<Argument, 3> arguments{};
    for (int k = 0; k < arity(node.operation); ++k) {
        if (!value_of(node.arguments[k])) return std::nullopt;
        arguments[k] = {&nodes_[node.arguments[k]].value, 0};
    }
    double value = 0;
    if (node.function) {
        node.function->evaluate(1, {arguments[0].values, arguments[1].values, arguments[2].values}, &value);
    } else {
        run_kernel<1>(node.operation, 1, arguments.data(), &value);
    }
    return value;
}

Id Builder::call(std::shared_ptr<const Function> function, std::array<Id, 3> arguments) {
    for (Id& argument : arguments) argument = argument == no_node ? number(0) : argument;
    return make({.operation = Operation::call, .arguments = arguments, .function = std::move(function)});
}

Id Builder::copy(const Formula& formula, const std::function<Id(int)>& value_of_variable) {
    std::vector<Id> places;
    places.reserve(formula.graph().nodes.size());
    for (const Node& node : formula.graph().nodes) {
        const bool is_replaced = value_of_variable && node.operation == Operation::variable;
        places.push_back(is_replaced ? value_of_variable(static_cast<int>(node.value)) : make(node.moved(places)));
    }
    return places.back();
}

Id Builder::make(const Node& node) {
    if (arity(node.operation) == 0) return intern(node);
    if (const auto value = folded(node)) return number(*value);
    const auto [a, b, c] = node.arguments;
    switch (node.operation) {
        case Operation::add:
        case Operation::subtract:
            return simple_sum(node.operation, a, b);
        case Operation::multiply:
            return simple_product(a, b);
        case Operation::divide:
            return simple_quotient(a, b);
        case Operation::chain:
            return value_of(b) || value_of(a) == 0.0 ? simple_product(a, b) : intern(node);
        case Operation::power:
            if (value_of(b) == 0.0) return number(1);
            return value_of(b) == 1.0 ? a : intern(node);
        case Operation::select:
            if (const auto condition = value_of(a)) return std::isnan(*condition) ? a : (*condition != 0 ? b : c);
            return b == c ? b : intern(node);
        default:
            return intern(node);
    }
}

Builder::Scaled Builder::split_factor(Id id) const {
    const Node& node = nodes_[id];
    const double factor = node.operation == Operation::multiply ? value_of(node.arguments[0]).value_or(0) : 0;
    return is_modest_power_of_two(factor) ? Scaled{factor, node.arguments[1]} : Scaled{1, id};
}

Id Builder::simple_sum(Operation operation, Id a, Id b) {
    const bool adding = operation == Operation::add;
    if (value_of(b) == 0.0) return a;
    if (value_of(a) == 0.0) return adding ? b : negative(b);
    if (const Scaled term = split_factor(b); term.factor == -1) {
        return intern({adding ? Operation::subtract : Operation::add, {a, term.rest, no_node}});
    }
    return intern({operation, {a, b, no_node}});
}

// A constant factor comes first, and powers of two move outwards until they meet: the slope of v^2/2 is just v.
Id Builder::simple_product(Id a, Id b) {
    if (value_of(b)) std::swap(a, b);
    const Scaled right = split_factor(b);
    if (const auto factor = value_of(a)) {
        if (*factor == 0) return number(0);
        const double merged = *factor * right.factor;
        return merged == 1 ? right.rest : intern({Operation::multiply, {number(merged), right.rest, no_node}});
    }
    const Scaled left = split_factor(a);
    const auto [first, second] = std::minmax(left.rest, right.rest);
    return simple_product(number(left.factor * right.factor), intern({Operation::multiply, {first, second, no_node}}));
}

Id Builder::simple_quotient(Id a, Id b) {
    if (value_of(a) == 0.0) return number(0);
    if (const auto divisor = value_of(b); divisor && is_modest_power_of_two(*divisor)) {
        return product(number(1 / *divisor), a);
    }
    // a / cosh(y)^n is a sech(y)^n, whose slope does not turn into ∞/∞ in the tails of a soliton.
    const Node divisor = nodes_[b];
    const bool is_power = divisor.operation == Operation::power;
    if (const Node base = is_power ? nodes_[divisor.arguments[0]] : divisor; base.operation == Operation::cosh) {
        const Id sech = make(Operation::sech, base.arguments[0]);
        return product(a, is_power ? make(Operation::power, sech, divisor.arguments[1]) : sech);
    }
    return intern({Operation::divide, {a, b, no_node}});
}

std::vector<bool> Builder::needed_by(const std::vector<Id>& roots) const {
    std::vector<bool> needed(nodes_.size());
    for (const Id root : roots) needed[root] = true;
    for (std::size_t id = nodes_.size(); id-- > 0;) {
        if (!needed[id]) continue;
        for (int k = 0; k < arity(nodes_[id].operation); ++k) needed[nodes_[id].arguments[k]] = true;
    }
    return needed;
}

Formula Builder::finish(Id root) const {
    const std::vector<bool> needed = needed_by({root});
    auto graph = std::make_shared<Graph>();
    std::vector<Id> places(nodes_.size(), no_node);
    for (Id id = 0; id <= root; ++id) {
        if (!needed[id]) continue;
        places[id] = static_cast<Id>(graph->nodes.size());
        graph->nodes.push_back(nodes_[id].moved(places));
    }
    return Formula(std::move(graph));
}

Formula::Formula(double value) : graph_(std::make_shared<Graph>(Graph{{Node{.value = value}}})) {}

std::optional<double> Formula::constant() const {
    const Node& root = graph_->nodes.back();
    return root.operation == Operation::constant ? std::optional(root.value) : std::nullopt;
}

bool Formula::depends_on(int variable) const {
    return std::any_of(graph_->nodes.begin(), graph_->nodes.end(), [&](const Node& node) {
        return node.operation == Operation::variable && node.value == variable;
    });
}

bool Formula::is_affine() const {
    const std::vector<Node>& nodes = graph_->nodes;
    return std::all_of(nodes.begin(), nodes.end(), [&](const Node& node) {
        const auto is_constant = [&](int k) { return nodes[node.arguments[k]].operation == Operation::constant; };
        if (node.operation == Operation::multiply) return is_constant(0);
        if (node.operation == Operation::divide) return is_constant(1);
        return arity(node.operation) == 0 || node.operation == Operation::add || node.operation == Operation::subtract;
    });
}

}  // namespace lozenge::formula
