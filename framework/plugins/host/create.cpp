// From a job's parameter values to an instance of a plugin.
#include <algorithm>
#include <deque>
#include <lozenge/spelling.hpp>
#include <utility>

#include "base/error.hpp"
#include "plugins/host/abi_care.hpp"
#include "plugins/host/instance.hpp"
#include "plugins/host/plugin.hpp"

namespace lozenge {
namespace {

std::uint32_t abi_kind(ParameterKind kind) {
    if (kind == ParameterKind::number) return LOZENGE_NUMBER;
    return kind == ParameterKind::text ? LOZENGE_TEXT : LOZENGE_LIST;
}

void destroy_nothing(const LozengeInstance* /*instance*/) {}

const void* extension_of_host(const char* name) {
    return std::string_view(name) == LOZENGE_NOTATION ? LOZENGE_NOTATION : nullptr;
}

bool is_among(const std::vector<std::string>& names, const std::string& name) {
    return std::find(names.begin(), names.end(), name) != names.end();
}

/// A `LozengeSetup`, with all that it points to but the names of the constants.
class SetupTables {
public:
    SetupTables(const PluginDescription& plugin, const ParameterValues& given, const ConstantValues& constants) {
        const std::vector<std::string> names = plugin.parameter_names();
        for (const auto& [key, value] : given) {
            if (is_among(names, key)) continue;
            refuse("model.parameters.{}: the plugin \"{}\" has no such parameter. {}", key, plugin.name,
                   suggest(key, names));
        }
        for (const Parameter& parameter : plugin.parameters) {
            const auto found = given.find(parameter.name);
            if (found != given.end()) {
                parameters_.push_back(add(conform(parameter, found->second, constants)));
            } else if (parameter.required) {
                refuse("model.parameters.{}: the plugin \"{}\" needs this parameter. Add it. {}", parameter.name,
                       plugin.name, parameter.help);
            } else {
                parameters_.push_back(parameter.default_value ? add(*parameter.default_value) : nullptr);
            }
        }
        for (const auto& [name, value] : constants) {
            constant_names_.push_back(name.c_str());
            constant_values_.push_back(value);
        }
    }

    [[nodiscard]] LozengeSetup setup(int dimensions, InstructionSet instructions) const {
        std::uint32_t cpu = instructions == InstructionSet::sse2 ? 0 : LOZENGE_CPU_AVX2;
        if (instructions == InstructionSet::avx512) cpu |= LOZENGE_CPU_AVX512;
        return {.size = sizeof(LozengeSetup),
                .cpu = cpu,
                .parameters = parameters_.data(),
                .constant_count = constant_names_.size(),
                .constant_names = constant_names_.data(),
                .constant_values = constant_values_.data(),
                .extension = extension_of_host,
                .further_axes = static_cast<std::size_t>(dimensions - 1)};
    }

private:
    struct Stored {
        std::string text;
        std::vector<const LozengeValue*> items;
        LozengeValue value{};
    };

    const LozengeValue* add(const ParameterValue& value) {
        Stored& stored = stored_.emplace_back(Stored{value.text});
        for (const ParameterValue& item : value.items) stored.items.push_back(add(item));
        stored.value = {.size = sizeof(LozengeValue),
                        .kind = abi_kind(value.kind),
                        .number = value.number,
                        .text = stored.text.c_str(),
                        .item_count = stored.items.size(),
                        .items = stored.items.data(),
                        .varies = value.varies ? 1U : 0U};
        return &stored.value;
    }

    std::deque<Stored> stored_;
    std::vector<const LozengeValue*> parameters_;
    std::vector<const char*> constant_names_;
    std::vector<double> constant_values_;
};

/// What a plugin's `create` gave.
struct Attempt {
    Instance::Owner instance;
    std::string objection;  ///< If there is no instance.
    LozengeAxes axes{};

    [[nodiscard]] bool has_fewer_axes(int dimensions) const { return std::cmp_less(axes.further_axes, dimensions - 1); }
};

Attempt attempt_to_create(const LozengePlugin* theirs, const std::string& name, const LozengeSetup& setup) {
    const LozengePlugin table = known_part(theirs);
    Attempt attempt{{nullptr, table.destroy != nullptr ? table.destroy : destroy_nothing}};
    LozengeError error{};
    try {
        const FloatingPointGuard guard;
        attempt.instance.reset(table.create(&setup, &error));
        if (attempt.instance) attempt.axes = axes_of(attempt.instance.get());
    } catch (...) {
        refuse("model.plugin: the plugin \"{}\" threw an exception in `create`: {}", name, message_of_exception());
    }
    if (!attempt.instance) attempt.objection = message_of(error);
    return attempt;
}

[[noreturn]] void refuse_too_few_axes(const std::string& name, const LozengeAxes& axes, int dimensions) {
    const char* const by_hand = "give its source `slopes` or an L for each axis, as the manual's page sdk.md shows";
    if (axes.size == 0) {
        refuse(
            "model.plugin: the plugin \"{}\" is one-dimensional, and the job has {} dimensions. If its model is given "
            "by V, rebuild it with this version of Lozenge: `lozenge plugin build` for a project, or `lozenge plugin "
            "install --rebuild --force` for a package. If not, first {}.",
            name, dimensions, by_hand);
    }
    refuse("model.plugin: the plugin \"{}\" is {}-dimensional, and the job has {} dimensions. Give the mesh {}, or {}.",
           name, axes.further_axes == 0 ? "one" : "two", dimensions, axes.further_axes == 0 ? "one axis" : "two axes",
           by_hand);
}

}  // namespace

std::shared_ptr<const Model> Plugin::create(const ParameterValues& values, const ConstantValues& constants,
                                            int dimensions, InstructionSet instructions) const {
    const std::string& name = description_.name;
    const std::vector<std::string> names = description_.parameter_names();
    const SetupTables tables(description_, values, constants);
    Attempt attempt = attempt_to_create(table_, name, tables.setup(dimensions, instructions));
    if (!attempt.instance) {
        const std::string& reason = attempt.objection;
        if (is_among(names, reason.substr(0, reason.find_first_of(":[")))) refuse("model.parameters.{}", reason);
        refuse("model.parameters: the plugin \"{}\" cannot be set up: {}", name, reason);
    }
    if (attempt.has_fewer_axes(dimensions)) refuse_too_few_axes(name, attempt.axes, dimensions);
    try {
        auto model = std::make_shared<Instance>(std::move(attempt.instance), name, names.size());
        if (model->structure().dimensions() == dimensions) return model;
        refuse("it has {} dimensions when asked for {}. Its `create` must fail where the job has too few axes.",
               model->structure().dimensions(), dimensions);
    } catch (const Refusal& fault) {
        refuse("model: the equation that the plugin \"{}\" gives is faulty: {}", name, fault);
    }
}

std::vector<int> Plugin::dimensions(const ParameterValues& values) const {
    const SetupTables tables(description_, values, {});
    std::vector<int> offered;
    for (int dimensions = 1; dimensions <= max_axes; ++dimensions) {
        const Attempt attempt =
            attempt_to_create(table_, description_.name, tables.setup(dimensions, chosen_instruction_set()));
        if (attempt.instance && !attempt.has_fewer_axes(dimensions)) offered.push_back(dimensions);
    }
    if (offered.empty()) (void)create(values);  // This refuses, with the plugin's own reason.
    return offered;
}

}  // namespace lozenge
