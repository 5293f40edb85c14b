#include "plugins/tools/trials.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <random>
#include <span>

#include "base/error.hpp"

namespace lozenge {
namespace {

/// A value near `number` that the parameter admits, or `number` itself. Each parameter gets another.
double shifted_number(const Parameter& parameter, double number, std::size_t index) {
    const double step = (number == 0 ? 1 : std::abs(number)) * (0.17 + 0.2 / static_cast<double>(index + 1));
    for (const double candidate : {number + step, number - step, number + step / 16, number - step / 16}) {
        if (parameter.admits(candidate)) return candidate;
    }
    return number;
}

/// Points of several sizes. Some have only positive fields, where a logarithm or a root has a value.
Points made_up_points(const Structure& structure) {
    constexpr std::array reaches{1.0, 0.2, 1.0, 4.0, 10.0};
    std::mt19937 random(1);
    const auto between = [&](double a, double b) { return std::uniform_real_distribution(a, b)(random); };
    Points points(40, Inputs(input_count(structure), NAN));
    for (std::size_t i = 0; i < points.size(); ++i) {
        const double reach = reaches[i % reaches.size()];
        const double least = i % 4 == 3 ? 0 : -reach;
        for (int f = 0; f < structure.size(); ++f) points[i][f] = between(least, reach);
        points[i][x_input(structure)] = between(least, reach);
        points[i][t_input(structure)] = between(0, reach);
        for (int axis = 1; axis < structure.dimensions(); ++axis) {
            points[i][axis_input(structure, axis)] = between(least, reach);
        }
    }
    return points;
}

std::vector<InstructionSet> other_instruction_sets() {
    std::vector<InstructionSet> sets;
    for (const InstructionSet set : {InstructionSet::sse2, InstructionSet::avx2, InstructionSet::avx512}) {
        if (processor_has(set) && set != chosen_instruction_set()) sets.push_back(set);
    }
    return sets;
}

}  // namespace

Trials::Trials(Plugin plugin, ParameterValues values) : plugin_(std::move(plugin)), values_(std::move(values)) {
    if (values_.empty()) values_ = plugin_.examples();
    const std::vector<Parameter>& parameters = plugin_.description().parameters;
    for (const Parameter& parameter : parameters) {
        if (parameter.required && parameter.example) values_.emplace(parameter.name, *parameter.example);
    }
    dimensions_ = plugin_.dimensions(values_);
    add(values_, "");

    ParameterValues shifted = values_;
    ParameterValues varying = values_;
    std::string setting;
    bool any_varies = false;
    for (std::size_t p = 0; p < parameters.size(); ++p) {
        const Parameter& parameter = parameters[p];
        const double number = given_number(parameter);
        if (std::isnan(number)) continue;
        shifted[parameter.name] = ParameterValue::of(shifted_number(parameter, number, p));
        setting +=
            fmt::format("{}{} = {:.9g}", setting.empty() ? "" : ", ", parameter.name, shifted[parameter.name].number);
        if (parameter.may_vary) varying[parameter.name] = ParameterValue::varying(number);
        any_varies = any_varies || parameter.may_vary;
    }
    if (any_varies) add(varying, " (With parameters that vary from point to point.)");
    try {
        if (!setting.empty()) add(shifted, fmt::format(" (With {}.)", setting));
    } catch (const Refusal& refusal) {
        // A plugin may have rules for its parameters that their ranges do not express. Its own faults still count.
        if (!std::string_view(refusal.what()).starts_with("model.parameters"))
            refuse("{} (With {}.)", refusal.what(), setting);
    }
}

double Trials::given_number(const Parameter& parameter) const {
    if (parameter.kind != ParameterKind::number) return NAN;
    const auto given = values_.find(parameter.name);
    if (given != values_.end()) return conform(parameter, given->second, {}).number;
    return parameter.default_value ? parameter.default_value->number : NAN;
}

void Trials::add(const ParameterValues& values, const std::string& setting) {
    // Other values may leave a plugin fewer dimensions, as a coefficient of a slope does when it varies.
    for (const int dimensions : plugin_.dimensions(values)) {
        add(values, dimensions, dimensions == 1 ? setting : fmt::format("{} (In {} dimensions.)", setting, dimensions));
    }
}

void Trials::add(const ParameterValues& values, int dimensions, const std::string& setting) {
    Trial trial{values, setting, plugin_.create(values, {}, dimensions)};
    trial.points = made_up_points(trial.model->structure());
    const std::vector<Parameter>& parameters = plugin_.description().parameters;
    for (std::size_t p = 0; p < parameters.size(); ++p) {
        const auto value = values.find(parameters[p].name);
        if (value == values.end() || !value->second.varies) continue;
        for (std::size_t i = 0; i < trial.points.size(); ++i) {
            trial.points[i][parameter_input(trial.model->structure(), p)] =
                shifted_number(parameters[p], value->second.number, p + i);
        }
    }
    trials_.push_back(std::move(trial));
}

Fault Trials::find(const Check& check) const {
    for (const Trial& trial : trials_) {
        if (const Fault fault = check(*trial.model, trial.points)) return *fault + trial.setting;
    }
    return std::nullopt;
}

Fault Trials::find_with_each_instruction_set(const Check& check) const {
    for (const InstructionSet set : other_instruction_sets()) {
        for (const Trial& trial : trials_) {
            const int dimensions = trial.model->structure().dimensions();
            const Fault fault = check(*plugin_.create(trial.values, {}, dimensions, set), trial.points);
            if (fault) return fmt::format("{} (With {}.){}", *fault, name_of(set), trial.setting);
        }
    }
    return find(check);
}

Fault Trials::compare_instruction_sets() const {
    for (const InstructionSet set : other_instruction_sets()) {
        for (const Trial& trial : trials_) {
            const auto other = plugin_.create(trial.values, {}, trial.model->structure().dimensions(), set);
            const Fault fault =
                check_agreement(*trial.model, trial.points, *other, trial.points, fmt::format("with {}", name_of(set)));
            if (fault) return *fault + trial.setting;
        }
    }
    return std::nullopt;
}

Fault Trials::compare_varying_parameters() const {
    for (const Trial& given : std::span(trials_).first(dimensions_.size())) {
        if (const Fault fault = compare_varying_parameters(given)) return *fault + given.setting;
    }
    return std::nullopt;
}

Fault Trials::compare_varying_parameters(const Trial& given) const {
    const std::vector<Parameter>& parameters = plugin_.description().parameters;
    const Structure& structure = given.model->structure();
    const int dimensions = structure.dimensions();
    const Points& points = given.points;
    for (std::size_t p = 0; p < parameters.size(); ++p) {
        const Parameter& parameter = parameters[p];
        const double typical = given_number(parameter);
        if (!parameter.may_vary || std::isnan(typical)) continue;
        const double actual = shifted_number(parameter, typical, p);
        Points carrying = points;
        for (Inputs& point : carrying) point[parameter_input(structure, p)] = actual;
        ParameterValues constant = values_;
        ParameterValues varying = values_;
        constant[parameter.name] = ParameterValue::of(actual);
        varying[parameter.name] = ParameterValue::varying(typical);
        if (dimensions > 1 && std::ranges::count(plugin_.dimensions(varying), dimensions) == 0) continue;
        const std::string circumstance =
            fmt::format("when {} = {:.9g} comes with the batch, and not with the instance", parameter.name, actual);
        Fault fault = check_agreement(*plugin_.create(constant, {}, dimensions), points,
                                      *plugin_.create(varying, {}, dimensions), carrying, circumstance);
        if (fault) return fault;
    }
    return std::nullopt;
}

}  // namespace lozenge
