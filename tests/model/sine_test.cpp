// The inlined sine, against the C library's in extended precision.
#include <algorithm>
#include <lozenge/detail/sine.hpp>
#include <numbers>

#include "models.hpp"

#if LOZENGE_INLINED_SINE
namespace lozenge::test {
namespace {

/// Every size of argument, and the neighbours of the zeros and the extremes. They are shuffled, so that vectors mix
/// them.
std::vector<double> sine_arguments() {
    std::mt19937 random(7);
    std::vector<double> x{0, 5e-324, 1e-200, 1.5, -1.5, 65536, 1e22, -1e300};
    for (int k = 0; k < 4000; ++k) {
        x.push_back(std::uniform_real_distribution(-7.0, 7.0)(random));
        x.push_back(std::exp2(std::uniform_real_distribution(-30.0, 30.0)(random)));
        x.push_back(k * 11 * std::numbers::pi / 2);
        x.push_back(std::numbers::pi / 2 + (k - 2000) * 1e-11);
    }
    std::ranges::shuffle(x, random);
    return x;
}

/// The sine is the slope of −cos u, for the shipped plugin and for a typed potential.
std::vector<std::shared_ptr<const Model>> sine_models() {
    std::vector<std::shared_ptr<const Model>> models{typed_potential("1 - cos(u)")};
    for (const InstructionSet set : usable_instruction_sets()) {
        models.push_back(shipped_plugin("sine-gordon").create({}, {}, 1, set));
    }
    return models;
}

std::vector<double> sines(const Model& model, const std::vector<double>& x) {
    std::vector<double> zero(x.size()), values(x.size()), unused(x.size());
    const double* const z[] = {x.data(), zero.data(), zero.data()};
    double* const gradient[] = {values.data(), unused.data(), unused.data()};
    model.gradient({.count = x.size(), .z = z}, only_field(0), gradient);
    return values;
}

TEST_CASE("the sine is within three units of 2^-53 of its value, never passes 1, and depends on its own point alone") {
    const std::vector<double> x = sine_arguments();
    for (const auto& model : sine_models()) {
        const std::vector<double> values = sines(*model, x);
        long double worst = 0;
        int dependent = 0;
        for (std::size_t k = 0; k < x.size(); ++k) {
            const long double exact = std::sin(static_cast<long double>(x[k]));
            const bool is_inlined = std::abs(x[k]) <= 65536;  // libmvec allows itself four units of 2⁻⁵².
            if (exact != 0) worst = std::max(worst, std::abs(values[k] / exact - 1) / (is_inlined ? 3 : 8));
            if (sines(*model, {x[k]})[0] != values[k]) ++dependent;
        }
        CHECK(worst <= 0x1p-53);
        CHECK(dependent == 0);
        CHECK(std::ranges::max(values) == 1);
        CHECK(std::ranges::min(values) == -1);
    }
}

TEST_CASE("the sine of what is not finite is NaN, and spoils no neighbour") {
    for (const auto& model : sine_models()) {
        for (const double neighbour : {0.0, 2.0}) {
            for (const double bad : {NAN, INFINITY, -INFINITY}) {
                const std::vector<double> values = sines(*model, {bad, neighbour});
                CHECK(std::isnan(values[0]));
                CHECK(values[1] == sines(*model, {neighbour})[0]);
            }
        }
    }
}

}  // namespace
}  // namespace lozenge::test
#endif
