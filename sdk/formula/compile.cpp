#include <cmath>
#include <optional>

#include "code.hpp"
#include "graph.hpp"

namespace lozenge::formula {
namespace {

/// base^n by repeated squaring.
Id whole_power(Builder& builder, Id base, int n) {
    if (n == 0) return builder.number(1);
    const Id half = whole_power(builder, base, n / 2);
    const Id square = builder.product(half, half);
    return n % 2 == 0 ? square : builder.product(square, base);
}

/// Small whole and half powers cost far less as products than as pow().
Id make_cheaply(Builder& builder, const Node& node) {
    constexpr double largest_expanded = 16;
    const double exponent = node.operation == Operation::power ? builder.value_of(node.arguments[1]).value_or(0) : 0;
    const double size = std::abs(exponent);
    if (!(size > 0 && size <= largest_expanded && 2 * size == std::floor(2 * size))) return builder.make(node);
    Id value = whole_power(builder, node.arguments[0], static_cast<int>(size));
    if (size != std::floor(size)) value = builder.product(value, builder.make(Operation::sqrt, node.arguments[0]));
    return exponent > 0 ? value : builder.quotient(builder.number(1), value);
}

bool can_fuse(Operation operation) {
    return operation == Operation::add || operation == Operation::subtract || operation == Operation::multiply;
}

/// Gives each node a place. A scratch array is used again as soon as its value has had its last use.
///
/// Arithmetic costs less than the loads and stores around it, so a sum, difference or product that only one other such
/// operation uses is done within that operation's pass, and has no place.
class Scheduler {
public:
    Scheduler(const Builder& builder, const std::vector<Id>& roots)
        : nodes_(builder.nodes()), places_(nodes_.size()), uses_left_(nodes_.size()), is_inner_(nodes_.size()) {
        const std::vector<bool> needed = builder.needed_by(roots);
        for (std::size_t id = 0; id < nodes_.size(); ++id) {
            for (int k = 0; needed[id] && k < arity(nodes_[id].operation); ++k) ++uses_left_[nodes_[id].arguments[k]];
        }
        for (std::size_t k = 0; k < roots.size(); ++k) places_[roots[k]] = {Place::Kind::result, k};
        for (std::size_t id = nodes_.size(); id-- > 0;) {
            if (needed[id] && !is_inner_[id] && can_fuse(nodes_[id].operation)) take_in_arguments(nodes_[id]);
        }
        for (std::size_t id = 0; id < nodes_.size(); ++id) {
            if (needed[id] && !is_inner_[id]) schedule(nodes_[id], places_[id]);
        }
        for (std::size_t k = 0; k < roots.size(); ++k) {
            const Place place = places_[roots[k]];
            if (place.kind == Place::Kind::result && place.index == k) continue;
            code.instructions.push_back(
                {.argument_count = 1, .arguments = {place}, .target = {Place::Kind::result, k}});
        }
    }

    Program::Code code;

private:
    void take_in_arguments(const Node& outer) {
        for (const Id id : {outer.arguments[0], outer.arguments[1]}) {
            is_inner_[id] =
                can_fuse(nodes_[id].operation) && uses_left_[id] == 1 && places_[id].kind != Place::Kind::result;
        }
    }

    Instruction plain_instruction(const Node& node) {
        Instruction instruction{
            .operation = node.operation, .argument_count = arity(node.operation), .function = node.function};
        for (int k = 0; k < arity(node.operation); ++k) instruction.arguments[k] = use(node.arguments[k]);
        return instruction;
    }

    Instruction fused_instruction(const Node& node) {
        Instruction instruction{.operation = node.operation, .argument_count = most_arguments};
        std::array inner{Operation::copy, Operation::copy};
        for (std::size_t side = 0; side < 2; ++side) {
            const Id id = node.arguments[side];
            Place& first = instruction.arguments[2 * side];
            Place& second = instruction.arguments[2 * side + 1];
            if (is_inner_[id]) {
                inner[side] = nodes_[id].operation;
                first = use(nodes_[id].arguments[0]);
                second = use(nodes_[id].arguments[1]);
            } else {
                first = second = use(id);
            }
        }
        instruction.fusion = {node.operation, inner[0], inner[1]};
        return instruction;
    }

    void schedule(const Node& node, Place& place) {
        if (node.operation == Operation::constant) {
            place = {Place::Kind::constant, code.constants.size()};
            code.constants.emplace_back().fill(node.value);
        } else if (node.operation == Operation::variable) {
            place = {Place::Kind::variable, static_cast<std::size_t>(node.value)};
        } else {
            const bool is_fused =
                can_fuse(node.operation) && (is_inner_[node.arguments[0]] || is_inner_[node.arguments[1]]);
            Instruction instruction = is_fused ? fused_instruction(node) : plain_instruction(node);
            if (place.kind != Place::Kind::result) place = new_scratch();
            instruction.target = place;
            code.instructions.push_back(instruction);
        }
    }

    Place use(Id id) {
        if (--uses_left_[id] == 0 && places_[id].kind == Place::Kind::scratch) free_.push_back(places_[id]);
        return places_[id];
    }

    Place new_scratch() {
        if (free_.empty()) return {Place::Kind::scratch, code.scratch_arrays++};
        const Place place = free_.back();
        free_.pop_back();
        return place;
    }

    const std::vector<Node>& nodes_;
    std::vector<Place> places_;
    std::vector<int> uses_left_;
    std::vector<bool> is_inner_;
    std::vector<Place> free_;
};

}  // namespace

Program::Code compile(const std::vector<Formula>& formulas) {
    Builder builder;
    std::vector<Id> roots;
    for (const Formula& formula : formulas) {
        std::vector<Id> places;
        for (const Node& node : formula.graph().nodes) places.push_back(make_cheaply(builder, node.moved(places)));
        roots.push_back(places.back());
    }
    return Scheduler(builder, roots).code;
}

}  // namespace lozenge::formula
