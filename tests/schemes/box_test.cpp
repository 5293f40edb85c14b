// What the box scheme promises as an `Integrator`, and the invariants that both schemes keep exactly.
#include <algorithm>
#include <cmath>

#include "numerics/quadrature.hpp"
#include "problems.hpp"
#include "schemes/box/box_scheme.hpp"

namespace lozenge {
namespace {

const Settings kdv_soliton{"model.plugin=kdv", "mesh.domain=[-25,25]", "initial.u=sech(x/2)^2/2"};

/// A gauge with a moving jump; walls; and a drive so strong that the factors are made again and again.
std::vector<Settings> box_jobs() {
    return {kdv_soliton + Settings{cells(130), "damping.u=0.1"},
            breather + Settings{"mesh.domain=[-3,4]", cells(70), walls("v", breather_v)},
            {"model.plugin=nls", "mesh.domain=[-8,8]", cells(70), "initial.p=sech(x)",
             "model.parameters.potential=20*x^2*t"}};
}

/// Σ b_i (bottomᵀ K̃ J bottom + leftᵀ L̃ J left), where J turns the phase of both of a spinor's components.
double charge_on_zigzag(const Problem& problem, const DiamondSettings& settings, const SavedState& state) {
    const Structure& structure = problem.model->structure();
    const std::vector<long double> weights = gauss_rule(settings.stages).weights;
    long double sum = 0;
    for (std::size_t node = 0; 4 * node < state.values.size(); ++node) {
        const double* const z = &state.values[4 * node];
        const bool falls = (state.progress % 2 != 0) == (node / weights.size() % 2 == 0);
        for (int f = 0; f < 4; ++f) {
            for (int g = 0; g < 4; ++g) {
                const double entry = structure.K[4 * f + g] * problem.mesh.dx() +
                                     (falls ? 1 : -1) * structure.L[4 * f + g] * settings.step;
                sum += weights[node % weights.size()] * z[f] * entry * (g % 2 == 0 ? -z[g + 1] : z[g - 1]) / 2;
            }
        }
    }
    return static_cast<double>(sum);
}

TEST_CASE("boxes give the same bits whatever the threads, the samples and a restart") {
    for (const Settings& job : box_jobs()) {
        CAPTURE(job.front());
        const Problem problem = problem_with(job);
        Discretisation settings{.stages = 2, .step = 0.05, .threads = 1};
        const auto plain = make_box_scheme(problem, settings);
        const FieldValues expected = nodes_at(*plain, 0.52);
        if (job.front() == "model.plugin=nls") CHECK(plain->statistics().newton_solves > problem.mesh.cells);

        settings.threads = 3;
        const auto sampled = make_box_scheme(problem, settings);
        for (const double t : {0.0, 0.01, 0.05, 0.17, 0.18, 0.33}) (void)nodes_at(*sampled, t);
        const SavedState saved = sampled->save();
        CHECK(nodes_at(*sampled, 0.52) == expected);

        const auto resumed = make_box_scheme(problem, settings);
        resumed->restore(saved);
        CHECK(nodes_at(*resumed, 0.52) == expected);
        check_throws<Refusal>([&] { resumed->restore({1, {0}, saved.ends}); }, "saved state");
    }
}

TEST_CASE("dense output of boxes has order r + 1 at any point and time" * doctest::test_suite("long")) {
    const std::vector<double> x = [] {
        std::vector<double> points{-25, 25};
        for (int k = 0; k < 200; ++k) points.push_back(4 * std::sin(k));
        return points;
    }();
    const auto error_with = [&](int stages, int count) {
        constexpr double t = 0.2137;
        const Problem problem = problem_with(kdv_soliton + Settings{cells(count)});
        const auto scheme = make_box_scheme(problem, {.stages = stages, .step = 0.2 * problem.mesh.dx(), .threads = 1});
        REQUIRE(scheme->advance_towards(t, 1000));
        FieldValues values;
        scheme->sample_points(t, x, values);
        double error = 0;
        for (std::size_t k = 0; k < x.size(); ++k) {
            error = std::max(error, std::abs(values[1][k] - 0.5 / std::pow(std::cosh((x[k] - t) / 2), 2)));
        }
        return error;
    };
    for (const int stages : {1, 2, 3}) {
        CAPTURE(stages);
        CHECK(std::log2(error_with(stages, 75) / error_with(stages, 300)) / 2 > stages + 0.65);
    }
}

TEST_CASE("the charge of Dirac and Thirring on the zig-zag is constant over a thousand steps" *
          doctest::test_suite("long")) {
    for (const std::string plugin : {"dirac", "thirring"}) {
        CAPTURE(plugin);
        const Problem problem = problem_with(
            {"model.plugin=" + plugin, "mesh.domain=[-20,20]", "initial.p1=sech(x)", "initial.q2=sech(x - 1)/2"});
        const DiamondSettings settings = with_courant(problem, 3);
        const auto scheme = make_diamond_scheme(problem, settings);
        std::vector<double> charges;
        for (int steps = 1; steps <= 1001; steps += 100) {
            REQUIRE(scheme->advance_towards(steps * settings.step, 1000));
            charges.push_back(charge_on_zigzag(problem, settings, scheme->save()));
        }
        CHECK(std::abs(charges.front()) == doctest::Approx(2.5).epsilon(1e-3));  // ∫ sech² (1 + ¼)
        for (const double charge : charges) CHECK(std::abs(charge - charges.front()) < 1e-11);
    }
}

}  // namespace
}  // namespace lozenge
