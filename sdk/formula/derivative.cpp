// Forward differentiation: one pass over the nodes, which gives each its slope.
#include <cmath>

#include "graph.hpp"
#include "slopes.hpp"

namespace lozenge::formula {
namespace {

class Differentiator : Builder {
public:
    Formula run(const Graph& graph, int index) {
        std::vector<Id> places;
        std::vector<Id> slopes;
        for (const Node& original : graph.nodes) {
            const Node node = original.moved(places);
            places.push_back(make(node));
            slopes.push_back(arity(node.operation) > 0
                                 ? slope(node, places.back(), original.moved(slopes).arguments)
                                 : number(node.operation == Operation::variable && node.value == index ? 1 : 0));
        }
        return finish(slopes.back());
    }

private:
    using enum Operation;

    slopes::Term term(Id id) { return {this, id}; }

    // Where a function has a vertical tangent, `chain` keeps the slope of a flat argument at 0: max(u, 0)^1.5 is
    // twice differentiable for u < 0.
    Id unary_slope(Operation operation, Id a, Id da, Id f) {
        // The kink atan(exp(y)) has the slope y′ sech(y)/2, also where exp(y) overflows.
        if (const Node inner = nodes()[a]; operation == atan && inner.operation == exp) {
            const Id y = inner.arguments[0];
            return product(product(number(0.5), make(sech, y)), exponent_slopes_.at(a));
        }
        if (operation == exp) exponent_slopes_[f] = da;
        // |a| has the slope 1 at 0, and not 0, so that |a|² is curved there.
        if (operation == abs) return product(make(select, make(less, a, number(0)), number(-1), number(1)), da);
        const auto [outer, tangent] = slopes::of_unary(operation, term(a), term(f));
        return make(tangent == slopes::Tangent::vertical ? chain : multiply, outer.id, da);
    }

    /// (a^b)′ = b a^(b−1) a′ + a^b log(a) b′
    Id power_slope(Id a, Id b, Id da, Id db, Id f) {
        const double exponent = value_of(b).value_or(0);
        const bool polynomial = exponent >= 1 && exponent == std::floor(exponent);
        const auto [along_a, along_b, divisor] = slopes::of_pow(term(a), term(b), term(f));
        return quotient(sum(make(polynomial ? multiply : chain, along_a.id, da), product(along_b.id, db)), divisor.id);
    }

    Id angle_slope(Id a, Id b, Id da, Id db, Id f) {
        const auto [along_a, along_b, divisor] = slopes::of_atan2(term(a), term(b), term(f));
        return quotient(sum(product(along_a.id, da), product(along_b.id, db)), divisor.id);
    }

    /// The chain rule. A function is asked only for the slopes by those arguments that vary.
    Id call_slope(const Node& node, const std::array<Id, 3>& slopes) {
        Id total = number(0);
        for (int k = 0; k < 3; ++k) {
            if (value_of(slopes[k]) == 0.0) continue;
            const Id outer =
                Builder::copy(node.function->slope(k), [&](int argument) { return node.arguments[argument]; });
            total = sum(total, make(chain, outer, slopes[k]));
        }
        return total;
    }

    Id slope(const Node& node, Id f, const std::array<Id, 3>& slopes) {
        const auto [a, b, c] = node.arguments;
        const auto [da, db, dc] = slopes;
        // clang-format off
        switch (node.operation) {
            case add:
            case subtract: return make(node.operation, da, db);
            case multiply:
            case chain:    return sum(make(node.operation, da, b), make(node.operation, a, db));
            case divide:   return quotient(difference(da, product(f, db)), b);
            case power:    return power_slope(a, b, da, db, f);
            case atan2:    return angle_slope(a, b, da, db, f);
            case min:      return make(select, make(less_equal, a, b), da, db);
            case max:      return make(select, make(less_equal, b, a), da, db);
            case select:   return make(select, a, db, dc);
            case call:     return call_slope(node, slopes);
            default:       return unary_slope(node.operation, a, da, f);
        }
        // clang-format on
    }

    std::map<Id, Id> exponent_slopes_;  ///< y′ for each node exp(y).
};

}  // namespace

Formula Formula::derivative(int variable) const {
    return depends_on(variable) ? Differentiator().run(*graph_, variable) : Formula(0.0);
}

}  // namespace lozenge::formula
