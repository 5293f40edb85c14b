#pragma once

#include <lozenge/formula.hpp>
#include <string>

namespace lozenge::formula {

inline Formula in_xy(const std::string& text) { return parse(text, {{"x", "y"}, {{"c", 3}, {"ω", 2}}}); }

inline double at(const Formula& formula, double x, double y = 0, int lanes = available_lanes()) {
    const double* const variables[] = {&x, &y};
    double value = 0;
    double* const result = &value;
    Program({formula}, lanes).evaluate(1, variables, &result);
    return value;
}

}  // namespace lozenge::formula
