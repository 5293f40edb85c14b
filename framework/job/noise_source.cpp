#include "job/noise_source.hpp"

#include <fmt/ranges.h>

#include <cmath>
#include <map>
#include <utility>

#include "base/error.hpp"
#include "formula/function.hpp"
#include "job/values.hpp"
#include "numerics/noise.hpp"

namespace lozenge::input {
namespace {

class NoiseFunction final : public formula::Function {
public:
    NoiseFunction(std::string name, std::shared_ptr<const Noise> noise, const std::array<int, 3>& orders)
        : Function(fmt::format("{} {}", name, fmt::join(orders, " "))),
          name_(std::move(name)),
          noise_(std::move(noise)),
          orders_(orders) {}

    void evaluate(std::size_t count, const Arguments& arguments, double* values) const override {
        noise_->evaluate(count, arguments, orders_, values);
    }

    [[nodiscard]] formula::Formula slope(int argument) const override {
        std::array<int, 3> orders = orders_;
        ++orders[argument];
        return formula::call_formula(std::make_shared<NoiseFunction>(name_, noise_, orders), {0, 1, 2});
    }

private:
    std::string name_;
    std::shared_ptr<const Noise> noise_;
    std::array<int, 3> orders_;
};

formula::Formula noise_formula(std::int64_t seed, double length, const std::vector<Noise::Axis>& axes) try {
    std::vector<int> variables(axes.size());
    for (int axis = 0; axis < std::ssize(axes); ++axis) variables[axis] = variable_of_axis(axis);
    return formula::call_formula(
        std::make_shared<NoiseFunction>(fmt::format("noise {} {}", seed, length),
                                        std::make_shared<const Noise>(seed, length, axes), std::array<int, 3>{}),
        variables);
} catch (const Refusal& refusal) {
    throw formula::Error(refusal.what());
}

/// A smooth function of the radius is even. n(x) + n(−x) has the variance 2 + 2 exp(−2x²/ℓ²).
formula::Formula even_noise(const formula::Formula& noise, double length) {
    return formula::parse("(n + n(-x))/sqrt(2 + 2*exp(-2*(x/l)^2))",
                          {.variables = {"x"}, .constants = {{"l", length}}, .functions = {{"n", {noise}}}});
}

}  // namespace

decltype(formula::Scope::noise) noise_source(const Problem& problem) {
    std::vector<Noise::Axis> axes(problem.dimensions());
    for (int axis = 0; axis < problem.dimensions(); ++axis) {
        const Mesh& mesh = problem.mesh_along(axis);
        axes[axis] = {mesh.left, mesh.right, problem.boundary_along(axis).periodic};
    }
    const bool is_radial = problem.geometry.is_radial();
    if (is_radial) axes[0] = {-problem.mesh.right, problem.mesh.right, false};
    const auto made = std::make_shared<std::map<std::pair<double, double>, formula::Formula>>();
    return [axes, is_radial, made](double seed, double length) {
        const double whole = std::round(seed);
        // A scan's seeds may carry round-off.
        if (!(std::abs(seed - whole) <= 1e-9 && std::abs(whole) <= 0x1p53)) {
            throw formula::Error(fmt::format("the seed of noise must be a whole number, but is {}", seed));
        }
        if (!std::isnormal(length) || length < 0) {
            throw formula::Error(fmt::format("the length of noise must be positive, but is {}", length));
        }
        if (const auto known = made->find({whole, length}); known != made->end()) return known->second;
        const formula::Formula noise = noise_formula(static_cast<std::int64_t>(whole), length, axes);
        return (*made)[{whole, length}] = is_radial ? even_noise(noise, length) : noise;
    };
}

}  // namespace lozenge::input
