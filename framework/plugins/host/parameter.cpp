#include "plugins/host/parameter.hpp"

#include <cmath>
#include <lozenge/formula.hpp>

#include "base/error.hpp"

namespace lozenge {
namespace {

double number_in(const ParameterValue& value, const ConstantValues& constants, const std::string& key) {
    if (value.kind == ParameterKind::number) return value.number;
    try {
        return formula::parse(value.text, {.constants = {constants.begin(), constants.end()}}).constant().value_or(NAN);
    } catch (const formula::Error& error) {
        refuse("{}: {}", key, error.what());
    }
}

ParameterValue conform_scalar(const Parameter& parameter, ParameterKind kind, const ParameterValue& value,
                              const ConstantValues& constants, const std::string& key) {
    if (value.kind == ParameterKind::list) {
        refuse("{}: a list is given. Give {}.", key, kind == ParameterKind::text ? "text" : parameter.range());
    }
    if (kind == ParameterKind::text) {
        if (value.text.find('\0') != std::string::npos) refuse("{}: the text holds a zero byte. Remove it.", key);
        return value.kind == kind ? value : ParameterValue::of(to_string(value));
    }
    const double number = number_in(value, constants, key);
    if (!parameter.admits(number)) refuse("{}: {} is out of range. Give {}.", key, number, parameter.range());
    return {.number = number, .varies = value.varies};
}

ParameterValue conform_list(const Parameter& parameter, const ParameterValue& list, const ConstantValues& constants,
                            const std::string& key) {
    std::vector<ParameterValue> items;
    for (const ParameterValue& item : list.items) {
        const std::string place = fmt::format("{}[{}]", key, items.size());
        items.push_back(item.kind == ParameterKind::list
                            ? conform_list(parameter, item, constants, place)
                            : conform_scalar(parameter, parameter.item_kind, item, constants, place));
    }
    return ParameterValue::of(std::move(items));
}

}  // namespace

bool Parameter::admits(double number) const {
    return std::isfinite(number) && (!whole || number == std::floor(number)) &&
           (excludes_minimum ? number > minimum : number >= minimum) &&
           (excludes_maximum ? number < maximum : number <= maximum);
}

std::string Parameter::range() const {
    std::string bounds;
    if (std::isfinite(minimum)) bounds = fmt::format(" {} {}", excludes_minimum ? "above" : "of at least", minimum);
    if (std::isfinite(maximum)) {
        const char* const at_most = bounds.empty() ? "of at most" : "at most";
        bounds += fmt::format("{} {} {}", bounds.empty() ? "" : " and", excludes_maximum ? "below" : at_most, maximum);
    }
    return (whole ? "a whole number" : bounds.empty() ? "a finite number" : "a number") + bounds;
}

std::string to_string(const ParameterValue& value) {
    if (value.kind == ParameterKind::number) return fmt::format("{}", value.number);
    if (value.kind == ParameterKind::text) return '"' + value.text + '"';
    std::string text;
    for (const ParameterValue& item : value.items) text += (text.empty() ? "" : ", ") + to_string(item);
    return '[' + text + ']';
}

ParameterValue conform(const Parameter& parameter, const ParameterValue& value, const ConstantValues& constants) {
    const std::string key = "model.parameters." + parameter.name;
    if (value.varies && !parameter.may_vary) refuse("{}: this parameter cannot vary in x or t. Give a constant.", key);
    if (parameter.kind != ParameterKind::list) return conform_scalar(parameter, parameter.kind, value, constants, key);
    if (value.kind != ParameterKind::list) refuse("{}: {} is given. Give a list, in [ ].", key, to_string(value));
    return conform_list(parameter, value, constants, key);
}

}  // namespace lozenge
