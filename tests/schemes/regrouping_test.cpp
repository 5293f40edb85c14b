// Diamonds that are dealt into new tiles by their effort.
#include "problems.hpp"

namespace lozenge {
namespace {

/// Four breathers on a mesh so coarse that the diamonds of a tile differ in effort.
Problem coarse_breathers(const Settings& more = {}) {
    return problem_with(
        Settings{"mesh.domain=[-20, 140]", cells(131), "initial.v=\"4*s/cosh(s*(x - 40*round(x/40)))\""} + more);
}

/// A scheme that is made afresh for every half step knows no efforts, so it never regroups.
FieldValues solve_without_history(const Problem& problem, const DiamondSettings& settings, int half_steps) {
    auto scheme = make_diamond_scheme(problem, settings);
    FieldValues values;
    for (int k = 1; k <= half_steps; ++k) {
        values = nodes_at(*scheme, k * settings.step / 2);
        auto next = make_diamond_scheme(problem, settings);
        next->restore(scheme->save());
        scheme = std::move(next);
    }
    return values;
}

}  // namespace

TEST_CASE("regrouping changes no bit, and agrees with the plain solve") {
    const Problem problem = coarse_breathers();
    DiamondSettings settings = with_courant(problem, 6, 0.9);
    constexpr int half_steps = 12;
    const double end = half_steps * settings.step / 2;
    settings.plain_newton = true;
    const FieldValues plain = solve(problem, settings, end);
    settings.plain_newton = false;
    for (const InstructionSet set : instruction_sets()) {
        settings.instructions = set;
        settings.threads = 1;
        const FieldValues regrouped = solve(problem, settings, end);
        CHECK(regrouped == solve_without_history(problem, settings, half_steps));
        CHECK(largest_difference(regrouped, plain) < 1e-11);
        settings.threads = 2;
        CHECK(regrouped == solve(problem, settings, end));
    }
}

TEST_CASE("a regrouped diamond that needs Newton's method gets it, once") {
    const Problem problem =
        coarse_breathers({"model.plugin=\"phi4\"", "initial.u=1", "initial.v=\"24/cosh(s*(x - 40*round(x/40)))\""});
    DiamondSettings settings = with_courant(problem, 6, 0.9);
    const double end = 6 * settings.step;
    const auto regrouped = make_diamond_scheme(problem, settings);
    settings.threads = 3;  // So many threads take this mesh tile by tile.
    const auto in_order = make_diamond_scheme(problem, settings);
    CHECK(nodes_at(*regrouped, end) == nodes_at(*in_order, end));
    CHECK(regrouped->statistics().newton_solves > 0);
    CHECK(regrouped->statistics().newton_solves == in_order->statistics().newton_solves);
    CHECK(regrouped->statistics().solves == in_order->statistics().solves);
}

TEST_CASE("regrouping saves evaluations, and solves each diamond once") {
    const Problem problem = coarse_breathers();
    const auto statistics = [&](int threads) {
        DiamondSettings settings = with_courant(problem, 6, 0.9);
        settings.threads = threads;
        const auto scheme = make_diamond_scheme(problem, settings);
        nodes_at(*scheme, 40 * settings.step);
        return scheme->statistics();
    };
    const SolveStatistics regrouped = statistics(1);
    const SolveStatistics in_order = statistics(3);  // So many threads take this mesh tile by tile.
    CHECK(regrouped.solves == in_order.solves);
    CHECK(regrouped.evaluations < in_order.evaluations);
}

}  // namespace lozenge
