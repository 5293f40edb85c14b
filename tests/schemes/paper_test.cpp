// The paper's convergence studies: the breather on [−30, 30] at t = 1.5, with its norm over the corners.
#include <cmath>

#include "problems.hpp"

namespace lozenge {
namespace {

const Settings papers_breather = breather + Settings{"mesh.domain=[-30, 30]"};

/// Stage count 0 stands for the simple scheme.
double corner_error(const Settings& job, int stages, Start start, int field = 0) {
    const Problem problem = problem_with(job);
    DiamondSettings settings = with_courant(problem, stages);
    settings.start = start;
    settings.corners = true;
    const auto scheme =
        stages == 0 ? make_simple_diamond_scheme(problem, settings) : make_diamond_scheme(problem, settings);
    REQUIRE(scheme->advance_towards(1.5, 1000));
    FieldValues values;
    scheme->sample_corners(1.5, values);
    double sum = 0;
    for (int i = 0; i < problem.mesh.cells; ++i)
        sum += std::pow(values[field][i] - (*problem.exact[field])(problem.mesh.position(i), 1.5), 2);
    return std::sqrt(sum * problem.mesh.dx());
}

}  // namespace

// The paper plots its errors and states their orders, but has no table of them. These figures are from an independent
// implementation of its two studies. The rows are the simple scheme and r = 1 to 5, and the columns are 40, 80, ...
// cells.
TEST_CASE("the paper's studies have the errors of an independent implementation" * doctest::test_suite("long")) {
    const std::vector<std::vector<double>> expected{{7.051e-2, 1.436e-2, 3.362e-3, 8.182e-4, 2.022e-4, 5.026e-5},
                                                    {9.964e-2, 3.233e-2, 3.912e-2, 2.607e-2, 1.478e-2, 7.846e-3},
                                                    {2.550e-2, 2.806e-3, 1.473e-4, 2.083e-5, 2.572e-6, 2.779e-7},
                                                    {1.485e-3, 2.593e-4, 4.814e-5, 7.476e-6, 1.054e-6, 1.388e-7},
                                                    {1.281e-4, 2.231e-6, 1.275e-7, 2.311e-9},
                                                    {3.884e-5, 9.114e-7, 3.413e-8, 2.196e-9}};
    for (int r = 0; r <= 5; ++r) {
        for (std::size_t level = 0; level < expected[r].size(); ++level) {
            INFO("r = ", r, ", cells = ", 40 << level);
            const double error =
                corner_error(papers_breather + Settings{cells(40 << level)}, r, r == 0 ? Start::euler : Start::exact);
            CHECK(std::abs(error / expected[r][level] - 1) < 0.01);
        }
    }
}

TEST_CASE("corners converge from every start, between walls and in every field" * doctest::test_suite("long")) {
    const Settings all_fields{"exact.v=\"" + breather_v + "\"", "exact.w=\"" + breather_w + "\""};
    const auto order = [&](const Settings& job, int stages, Start start, int field = 0) {
        return 0.5 * std::log2(corner_error(job + all_fields + Settings{cells(320)}, stages, start, field) /
                               corner_error(job + all_fields + Settings{cells(1280)}, stages, start, field));
    };
    for (const Start start : {Start::initial, Start::exact, Start::euler}) {
        CHECK(order(papers_breather, 0, start) > 1.9);
        CHECK(order(papers_breather, 0, start, 1) > 0.9);
        CHECK(order(papers_breather, 0, start, 2) > 0.9);
    }
    CHECK(order(papers_breather, 2, Start::initial) > 2.7);
    CHECK(order(papers_breather, 2, Start::initial, 1) > 1.7);
    CHECK(order(papers_breather, 2, Start::euler) > 1.7);
    CHECK(order(breather + Settings{"mesh.domain=[-2, 28]", walls("u", breather_u)}, 2, Start::initial) > 2.4);
}

TEST_CASE("what the paper's variants cannot do is refused") {
    const Problem walled = problem_with({walls("u", "0")});
    check_throws<Refusal>([&] { (void)make_simple_diamond_scheme(walled, with_courant(walled, 1)); }, "has no walls");
    const Problem dirac = problem_with({"model.plugin=dirac", "exact.p1=0"});
    check_throws<Refusal>([&] { (void)make_diamond_scheme(dirac, {.step = 0.1, .start = Start::exact}); },
                          "q1, p2, q2");
}

}  // namespace lozenge
