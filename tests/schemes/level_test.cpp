// The split about a level, for vacua away from u = 0.
#include "problems.hpp"

namespace lozenge {
namespace {

const Settings phi4_kink{
    "model.plugin=\"phi4\"",     "mesh.domain=[-30, 30]",       cells(83),
    "initial.u=\"tanh(x/1.3)\"", "initial.v=\"0.1*sech(x)^2\"", R"(boundary={"left": {"u": -1}, "right": {"u": 1}})"};

}  // namespace

TEST_CASE("about displaced vacua the fast path agrees with the plain solve") {
    const Settings biased{"mesh.domain=[-30, 30]",
                          cells(83),
                          "model.parameters.bias=0.3",
                          "damping.v=0.05",
                          "initial.u=\"asin(0.3) + 2*pi + sech(x)\"",
                          "initial.v=0"};
    // The vacua of φ⁶ at 0 and 1 have different masses, and the faint ripple must feel that of its own side.
    const Settings two_masses = phi4_kink + Settings{"model.plugin=\"phi6\"", "initial.v=\"1e-9*cos(x)\"",
                                                     "initial.u=\"1/sqrt(1 + exp(-2*(x + 12)))\"",
                                                     R"(boundary={"left": {"u": 0}, "right": {"u": 1}})"};
    for (const Settings& job : {phi4_kink, biased, two_masses}) {
        const Problem problem = problem_with(job);
        for (const int stages : {1, 2, 5}) {
            DiamondSettings settings = with_courant(problem, stages);
            settings.plain_newton = true;
            const FieldValues plain = solve(problem, settings, 3);
            settings.plain_newton = false;
            for (const InstructionSet set : instruction_sets()) {
                settings.instructions = set;
                CHECK(largest_difference(solve(problem, settings, 3), plain) < 1e-11);
            }
        }
    }
}

TEST_CASE("the vacua on both sides of a kink take at most two evaluations") {
    const Problem problem = problem_with(phi4_kink + Settings{"mesh.domain=[-600, 600]", cells(1600)});
    const auto scheme = make_diamond_scheme(problem, with_courant(problem, 4, 0.9));
    nodes_at(*scheme, 5);
    CHECK(scheme->statistics().evaluations < 2.2 * scheme->statistics().solves);
}

}  // namespace lozenge
