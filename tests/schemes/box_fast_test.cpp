// The fast solve of boxes against the plain one, on each instruction set.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "numerics/quadrature.hpp"
#include "problems.hpp"
#include "schemes/box/box_scheme.hpp"

namespace lozenge {
namespace {

const Settings bound_solitons{"model.plugin=nls", "mesh.domain=[-24,24]", cells(101), "initial.p=2*sech(x)"};
const std::string hard_walls = R"(boundary={"left": {"p": 0, "q": 0}, "right": {"p": 0, "q": 0}})";

/// 40 cells on [−8, 8], each of which is wider than the one before by that share of the first.
std::string widening_cells(double growth) {
    std::vector<double> faces(41);
    for (int k = 0; k <= 40; ++k) faces[k] = -8 + 16 * k * (1 + growth * (k - 1) / 2) / (40 * (1 + growth * 19.5));
    return fmt::format(R"(mesh={{"faces": [{}]}})", fmt::join(faces, ","));
}

std::vector<Settings> jobs_for_fast_boxes() {
    return {
        bound_solitons,
        bound_solitons + Settings{"mesh.domain=[-2,2]", cells(5)},
        bound_solitons + Settings{hard_walls, "boundary.absorb=20", "damping.p=0.1", "damping.q=0.2"},
        bound_solitons + Settings{"model.parameters.potential=4*x^2 + sin(x - t)", "damping.p=0.1"},  // New factors.
        bound_solitons + Settings{hard_walls, widening_cells(0.05)},
        bound_solitons + Settings{widening_cells(2e-11)},  // They share factors that are not quite their own.
        {"model.plugin=nls", R"(mesh={"geometry": "spherical", "domain": [0, 8], "cells": 21})", "initial.p=sech(x)",
         R"(boundary={"right": {"p": 0, "q": 0}})"},
        {"model.plugin=kdv", "mesh.domain=[-25,25]", cells(70), "initial.u=sech(x/2)^2/2", "damping.u=0.1"},
        breather + Settings{"mesh.domain=[-3,4]", cells(33), walls("v", breather_v)},
        {"model.plugin=klein-gordon", "mesh.domain=[-8,8]", cells(16), "initial.u=exp(-x^2)"},
        {"model.plugin=maxwell", "mesh.domain=[-8,8]", cells(80), "model.parameters.eps=if(x > 0, 7, 1)",
         "initial.E=exp(-x^2)"},
        dirac_soliton() + Settings{cells(50)}};
}

double largest_magnitude(const FieldValues& values) {
    double largest = 0;
    for (const std::vector<double>& field : values) {
        for (const double value : field) largest = std::max(largest, std::abs(value));
    }
    return largest;
}

TEST_CASE("the fast solve of boxes agrees with the plain one") {
    for (const Settings& job : jobs_for_fast_boxes()) {
        const Problem problem = problem_with(job);
        for (const int stages : {1, 2, 3, 4, 5}) {
            INFO(fmt::format("{} with {} stages", fmt::join(job, " "), stages));
            Discretisation settings{.stages = stages, .step = 0.01, .threads = 1, .options = {{"solver", "newton"}}};
            const auto plain = make_box_scheme(problem, settings);
            const FieldValues expected = nodes_at(*plain, 0.104);
            CHECK(plain->statistics().evaluations == 0);

            settings.options.clear();
            for (const InstructionSet set : instruction_sets()) {
                CAPTURE(name_of(set));
                settings.instructions = set;
                const auto fast = make_box_scheme(problem, settings);
                CHECK(largest_difference(nodes_at(*fast, 0.104), expected) < 1e-12 * largest_magnitude(expected));
                CHECK(fast->statistics().evaluations >= fast->statistics().solves);
                CHECK(fast->statistics().newton_solves == plain->statistics().newton_solves);
            }
        }
    }
}

TEST_CASE("fast boxes give the same bits on several threads and after a restart, on a row of many tiles") {
    const Problem problem = problem_with(bound_solitons + Settings{cells(601), hard_walls});
    for (const InstructionSet set : instruction_sets()) {
        Discretisation settings{.stages = 3, .step = 0.01, .threads = 1, .instructions = set};
        const auto alone = make_box_scheme(problem, settings);
        (void)nodes_at(*alone, 0.05);
        settings.threads = 3;
        const auto resumed = make_box_scheme(problem, settings);
        resumed->restore(alone->save());
        CHECK(nodes_at(*resumed, 0.1) == nodes_at(*alone, 0.1));
    }
}

TEST_CASE("boxes far from a wave are spared the iteration") {
    const auto evaluations_on = [](const std::string& domain, int count) {
        const Problem problem = problem_with(bound_solitons + Settings{"mesh.domain=" + domain, cells(count)});
        const auto scheme = make_box_scheme(problem, {.stages = 3, .step = 0.01, .threads = 1});
        REQUIRE(scheme->advance_towards(0.2, 1000));
        return static_cast<double>(scheme->statistics().evaluations) / static_cast<double>(scheme->statistics().solves);
    };
    CHECK(evaluations_on("[-96,96]", 1200) < evaluations_on("[-3,3]", 38) / 2);
}

// Errors of one rounding in each step would add up to 2e-12 if they had one sign, and to 2e-14 if they were random.
TEST_CASE("the mass of fast boxes does not drift over ten thousand steps" * doctest::test_suite("long")) {
    constexpr int stages = 3;
    const Problem problem = problem_with(bound_solitons + Settings{"mesh.domain=[-10,10]", cells(96)});
    const std::vector<long double> weights = gauss_rule(stages).weights;
    for (const InstructionSet set : instruction_sets()) {
        const auto scheme =
            make_box_scheme(problem, {.stages = stages, .step = 0.01, .threads = 1, .instructions = set});
        const auto mass_at = [&](double t) {
            const FieldValues z = nodes_at(*scheme, t);
            long double sum = 0;
            for (std::size_t k = 0; k < z[0].size(); ++k)
                sum += weights[k % stages] * (z[0][k] * z[0][k] + z[1][k] * z[1][k]);
            return static_cast<double>(sum);
        };
        const double first = mass_at(0);
        CHECK(std::abs(mass_at(100) / first - 1) < 2e-13);
    }
}

}  // namespace
}  // namespace lozenge
