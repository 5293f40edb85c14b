#include <array>
#include <cmath>
#include <lozenge/formula.hpp>
#include <vector>

#include "readers.hpp"

namespace lozenge::fuzz {
namespace {

/// An odd count, so that every width of vector leaves a tail.
constexpr std::size_t point_count = 11;
using Points = std::array<double, point_count>;
constexpr Points x_points{0, -0.0, 1, -1, 0.5, -2.5, 1e-300, 1e300, 710, HUGE_VAL, NAN};
constexpr Points t_points{0, 1, 2, -1, 1e-9, 3, 0.25, -1e300, 0, 1, 2};

bool same_value(double a, double b) { return a == b || (std::isnan(a) && std::isnan(b)); }

void check_evaluation(const std::vector<formula::Formula>& formulas, int lanes) {
    const formula::Program program(formulas, lanes);
    const auto evaluate = [&](std::size_t first, std::size_t count) {
        std::vector<Points> values(formulas.size());
        std::vector<double*> results;
        results.reserve(values.size());
        for (Points& each : values) results.push_back(&each[first]);
        const double* const variables[] = {&x_points[first], &t_points[first]};
        program.evaluate(count, variables, results.data());
        return values;
    };
    const std::vector<Points> together = evaluate(0, point_count);
    for (std::size_t i = 0; i < point_count; ++i) {
        const std::vector<Points> alone = evaluate(i, 1);
        for (std::size_t k = 0; k < formulas.size(); ++k) {
            promise(same_value(alone[k][i], together[k][i]), "A value does not depend on the rest of its batch.");
            const std::optional<double> constant = formulas[k].constant();
            promise(!constant || same_value(*constant, together[k][i]), "A constant formula gives its constant.");
        }
    }
}

}  // namespace

bool try_formula(std::string_view bytes) {
    static const formula::Scope scope{{"x", "t"}, {{"a", 2}, {"ω", 0.75}}};
    formula::Formula parsed;
    try {
        (void)formula::names_in(bytes);
        parsed = formula::parse(bytes, scope);
    } catch (const formula::Error&) {
        return false;
    }
    const formula::Formula slope = parsed.derivative(0);
    promise(!parsed.is_affine() || !slope.depends_on(0), "An affine formula has a constant slope.");
    const std::vector formulas{parsed, slope, slope.derivative(0), slope.derivative(1)};
    for (const int lanes : {1, formula::available_lanes()}) check_evaluation(formulas, lanes);
    return true;
}

}  // namespace lozenge::fuzz
