#include "plugins/tools/typed_example.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "base/error.hpp"
#include "plugins/host/model.hpp"
#include "plugins/tools/formula_source.hpp"

namespace lozenge {
namespace {

/// Names and formulas hold no quotes, and `one_line` leaves nothing else that JSON would have to escape.
std::string json_member(const std::string& key, const std::string& formula) {
    return fmt::format(R"("{}": "{}")", key, one_line(formula));
}

std::string json_object(const std::vector<std::string>& members) {
    return fmt::format("{{{}}}", fmt::join(members, ", "));
}

/// A value of the unknowns near which S is smooth.
double smooth_background_of(const TypedModel& model) {
    const formula::Formula S = model.parsed(model.form().S);
    std::vector<formula::Formula> needed{S};
    for (int f = 0; f < std::ssize(model.form().fields); ++f) needed.push_back(S.derivative(f).derivative(f));
    for (const double background : {0.0, 1.0, 0.5, 2.0, -1.0, 10.0}) {
        const auto is_finite = [&](const auto& part) { return std::isfinite(model.sample(part, background)); };
        if (std::ranges::all_of(needed, is_finite)) return background;
    }
    return 0;
}

std::string initial_data_of(const TypedModel& model, const std::string& hump) {
    std::vector<std::string> data;
    for (const auto& [name, order] : model.form().notation.unknowns) {
        if (order > 0) data.push_back(json_member(name, hump));
        for (int k = 1; k < order; ++k) data.push_back(fmt::format(R"("{}_{}": 0)", name, std::string(k, 't')));
    }
    return json_object(data);
}

}  // namespace

std::string damping_member_of(const TypedModel& model) {
    std::vector<std::string> rates;
    for (const auto& [name, rate] : model.damping()) rates.push_back(json_member(name, rate));
    return rates.empty() ? "" : R"("damping": )" + json_object(rates);
}

std::string example_job_of(const TypedModel& model, const std::string& name) {
    const Derivation& form = model.form();
    // A constant of the damping is the job's, and a parameter of that name follows it.
    std::vector<std::string> rates;
    for (const auto& [field, rate] : form.damping) rates.push_back(rate);
    std::vector<std::string> constants;
    std::vector<std::string> parameters;
    for (const TypedConstant& constant : model.constants()) {
        const std::string by_value = fmt::format(R"("{}": {})", constant.name, constant.value);
        const bool is_of_job = any_names(rates, constant.name);
        if (is_of_job) constants.push_back(by_value);
        if (constant.role == TypedConstant::Role::damping) continue;
        parameters.push_back(is_of_job ? json_member(constant.name, constant.name) : by_value);
    }
    std::vector<std::string> members{
        fmt::format(R"("model": {{"plugin": "{}"{}}})", name,
                    parameters.empty() ? "" : R"(, "parameters": )" + json_object(parameters))};
    if (!constants.empty()) members.push_back(R"("constants": )" + json_object(constants));
    if (!rates.empty()) members.push_back(damping_member_of(model));

    // A weight such as x² is not periodic and may vanish at 0, so its equation gets walls to the right of 0.
    const bool has_walls = !form.notation.weights.empty() && form.dimensions == 1;
    constexpr std::array meshes{R"({"domain": [-20, 20], "cells": 101})",
                                R"({"domain": [[-10, 10], [-10, 10]], "points": [64, 64]})",
                                R"({"domain": [[-8, 8], [-8, 8], [-8, 8]], "points": [32, 32, 32]})"};
    constexpr std::array humps{"0.1*exp(-x^2/4)", "0.1*exp(-(x^2 + y^2)/4)", "0.1*exp(-(x^2 + y^2 + z^2)/4)"};
    members.push_back(fmt::format(R"("mesh": {})",
                                  has_walls ? R"({"domain": [1, 21], "cells": 101})" : meshes.at(form.dimensions - 1)));
    members.emplace_back(R"("time": {"end": 1})");
    const double background = smooth_background_of(model);
    if (has_walls) {
        std::vector<std::string> held;
        for (const Unknown& unknown : form.notation.unknowns) {
            held.push_back(fmt::format(R"("{}": {})", unknown.name, background));
        }
        members.push_back(fmt::format(R"("boundary": {{"left": {0}, "right": {0}}})", json_object(held)));
    }
    std::string hump = has_walls ? "0.1*exp(-(x - 11)^2/4)" : humps.at(form.dimensions - 1);
    // A potential must rise by the same along every line in x, and that of an odd function does not rise.
    const bool has_potential =
        std::ranges::count(form.notation.start, StartStep::Kind::potential, &StartStep::kind) > 0;
    if (has_potential && form.dimensions > 1) hump += "*x";
    members.push_back(R"("initial": )" +
                      initial_data_of(model, background == 0 ? hump : fmt::format("{} + {}", background, hump)));
    return fmt::format("{{\n  {}\n}}\n", fmt::join(members, ",\n  "));
}

}  // namespace lozenge
