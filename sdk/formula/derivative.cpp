// Forward differentiation: one pass over the nodes, which gives each its slope.
#include <cmath>
#include <numbers>

#include "graph.hpp"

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

    Id square(Id a) { return make(power, a, number(2)); }
    Id inverse(Id a) { return quotient(number(1), a); }
    /// 1 − a², without cancellation near |a| = 1.
    Id one_minus_square(Id a) { return product(difference(number(1), a), sum(number(1), a)); }

    /// f′(a), where `f` is the node f(a). |a| has the slope 1 at 0, and not 0, so that |a|² is curved there.
    Id outer_slope(Operation operation, Id a, Id f) {
        // clang-format off
        switch (operation) {
            case sin:   return make(cos, a);
            case cos:   return negative(make(sin, a));
            case tan:   return sum(number(1), square(f));
            case asin:  return inverse(make(sqrt, one_minus_square(a)));
            case acos:  return negative(inverse(make(sqrt, one_minus_square(a))));
            case atan:  return inverse(sum(number(1), square(a)));
            case sinh:  return make(cosh, a);
            case cosh:  return make(sinh, a);
            case tanh:  return square(make(sech, a));
            case sech:  return negative(product(f, make(tanh, a)));
            case asinh: return inverse(make(sqrt, sum(number(1), square(a))));
            case acosh: return inverse(make(sqrt, negative(one_minus_square(a))));
            case atanh: return inverse(one_minus_square(a));
            case exp:   return f;
            case log:   return inverse(a);
            case erf:   return product(number(2 * std::numbers::inv_sqrtpi), make(exp, negative(square(a))));
            case sqrt:  return quotient(number(0.5), f);
            case abs:   return make(select, make(less, a, number(0)), number(-1), number(1));
            default:    return number(0);
        }
        // clang-format on
    }

    // Where a function has a vertical tangent, `chain` keeps the slope of a flat argument at 0: max(u, 0)^1.5 is
    // twice differentiable for u < 0.
    Id unary_slope(Operation operation, Id a, Id da, Id f) {
        // The kink atan(exp(y)) has the slope y′ sech(y)/2, also where exp(y) overflows.
        if (const Node inner = nodes()[a]; operation == atan && inner.operation == exp) {
            const Id y = inner.arguments[0];
            return product(product(number(0.5), make(sech, y)), exponent_slopes_.at(a));
        }
        if (operation == exp) exponent_slopes_[f] = da;
        const bool vertical = operation == sqrt || operation == asin || operation == acos || operation == acosh;
        return make(vertical ? chain : multiply, outer_slope(operation, a, f), da);
    }

    /// (a^b)′ = b a^(b−1) a′ + a^b log(a) b′
    Id power_slope(Id a, Id b, Id da, Id db, Id f) {
        const double exponent = value_of(b).value_or(0);
        const bool polynomial = exponent >= 1 && exponent == std::floor(exponent);
        const Id outer = make(chain, make(power, a, difference(b, number(1))), b);
        return sum(make(polynomial ? multiply : chain, outer, da), product(make(chain, make(log, a), f), db));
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
            case atan2:    return quotient(difference(product(b, da), product(a, db)), sum(square(a), square(b)));
            case min:      return make(select, make(less_equal, a, b), da, db);
            case max:      return make(select, make(less_equal, b, a), da, db);
            case select:   return make(select, a, db, dc);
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
