#include "problems.hpp"

#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <fstream>

#include "job/job.hpp"
#include "numerics/quadrature.hpp"

namespace lozenge {

Problem problem_with(const Settings& settings) {
    const auto file = std::filesystem::temp_directory_path() / fmt::format("lozenge-scheme-test-{}.json", getpid());
    std::ofstream(file) << R"({"model": {"plugin": "sine-gordon"}, "constants": {"s": "0.5^0.5"},
        "mesh": {"domain": [-45, 45], "cells": 60}, "time": {"end": 100}, "initial": {}})";
    const Job job = load_job(file, settings, {SHIPPED_PLUGINS});
    std::filesystem::remove(file);
    return job.problem;
}

Settings operator+(Settings first, const Settings& second) {
    first.insert(first.end(), second.begin(), second.end());
    return first;
}

Settings dirac_soliton() {
    const std::string even = "*sqrt(3.5)*k*cosh(k*x)/(1 + 0.75*cosh(2*k*x))";
    const std::string odd = "*sqrt(0.5)*k*sinh(k*x)/(1 + 0.75*cosh(2*k*x))";
    return {"model.plugin=\"dirac\"", "constants.k=\"sqrt(7)/4\"",
            fmt::format(R"(initial={{"p1": "1{}", "q2": "1{}"}})", even, odd),
            fmt::format(R"(exact={{"p1": "cos(0.75*t){0}", "q1": "-sin(0.75*t){0}", "p2": "sin(0.75*t){1}",
                                   "q2": "cos(0.75*t){1}"}})",
                        even, odd)};
}

std::string cells(int count) { return fmt::format("mesh.cells={}", count); }

std::string walls(const std::string& combination, const std::string& value) {
    return fmt::format(R"(boundary={{"left": {{"{0}": "{1}"}}, "right": {{"{0}": "{1}"}}}})", combination, value);
}

DiamondSettings with_courant(const Problem& problem, int stages, double courant) {
    return {.stages = stages, .step = courant * problem.mesh.dx(), .threads = 1};
}

std::vector<InstructionSet> instruction_sets() {
    std::vector sets{InstructionSet::sse2, InstructionSet::avx2, InstructionSet::avx512};
    std::erase_if(sets, [](InstructionSet set) { return !processor_has(set); });
    return sets;
}

FieldValues nodes_at(Integrator& scheme, double t) {
    while (!scheme.advance_towards(t, 7)) {
    }
    FieldValues values;
    scheme.sample_nodes(t, values);
    return values;
}

FieldValues solve(const Problem& problem, const DiamondSettings& settings, double t) {
    return nodes_at(*make_diamond_scheme(problem, settings), t);
}

double error_at(const Problem& problem, const DiamondSettings& settings, double t, int field) {
    const std::vector<double> values = solve(problem, settings, t)[field];
    const QuadratureRule rule = gauss_rule(settings.stages);
    double sum = 0;
    for (int k = 0; k < static_cast<int>(values.size()); ++k) {
        const double x =
            problem.mesh.position(k / settings.stages, static_cast<double>(rule.nodes[k % settings.stages]));
        sum += static_cast<double>(rule.weights[k % settings.stages]) *
               std::pow(values[k] - (*problem.exact[field])(x, t), 2);
    }
    return std::sqrt(sum * problem.mesh.dx());
}

double observed_order(const Settings& job, int stages, int coarse, double t, int field) {
    const auto error = [&](int count) {
        const Problem problem = problem_with(job + Settings{cells(count)});
        return error_at(problem, with_courant(problem, stages), t, field);
    };
    return std::log2(error(coarse) / error(16 * coarse)) / 4;
}

double largest_difference(const FieldValues& a, const FieldValues& b) {
    double largest = 0;
    for (std::size_t f = 0; f < a.size(); ++f) {
        for (std::size_t k = 0; k < a[f].size(); ++k) {
            const double difference = std::abs(a[f][k] - b[f][k]);
            largest = std::isnan(difference) ? HUGE_VAL : std::max(largest, difference);
        }
    }
    return largest;
}

}  // namespace lozenge
