// Problems for the tests of the scheme, written as jobs.
#pragma once

#include <doctest/doctest.h>

#include <string>
#include <vector>

#include "base/error.hpp"
#include "schemes/diamond/diamond_scheme.hpp"

namespace lozenge {

using Settings = std::vector<std::string>;

/// A job with the given `--set` overrides of a sine-Gordon job that has no initial data.
Problem problem_with(const Settings& settings);

Settings operator+(Settings first, const Settings& second);

/// The breather u = 4 atan(sin(st)/cosh(sx)), s = √½.
inline const std::string breather_u = "4*atan(sin(s*t)/cosh(s*x))";
inline const std::string breather_v = "4*s*cos(s*t)*cosh(s*x)/(cosh(s*x)^2 + sin(s*t)^2)";
inline const std::string breather_w = "-4*s*sin(s*t)*sinh(s*x)/(cosh(s*x)^2 + sin(s*t)^2)";
inline const Settings breather{"initial.v=\"4*s/cosh(s*x)\"", "exact.u=\"" + breather_u + "\""};

/// The standing soliton of the nonlinear Dirac equation with ω = 3/4.
Settings dirac_soliton();

std::string cells(int count);
/// Both walls with `combination = value`.
std::string walls(const std::string& combination, const std::string& value);

DiamondSettings with_courant(const Problem& problem, int stages, double courant = 0.5);
std::vector<InstructionSet> instruction_sets();

FieldValues nodes_at(Integrator& scheme, double t);
FieldValues solve(const Problem& problem, const DiamondSettings& settings, double t);
/// The L2 norm, over the Gauss nodes, of the error in one field.
double error_at(const Problem& problem, const DiamondSettings& settings, double t, int field = 0);
/// The order of that error from `coarse` cells to 16 times as many. The range is wide because faint parasitic
/// waves beat against the error, so that the order between two neighbouring meshes swings by up to 1.
double observed_order(const Settings& job, int stages, int coarse, double t, int field = 0);
double largest_difference(const FieldValues& a, const FieldValues& b);

template <class Error, class Action>
void check_throws(const Action& action, const std::string& expected) {
    std::string message = "nothing was thrown";
    try {
        action();
    } catch (const Error& error) {
        message = error.what();
    }
    CHECK_MESSAGE(message.find(expected) != std::string::npos, message, " lacks: ", expected);
}

}  // namespace lozenge
