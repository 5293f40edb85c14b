// From a job's parameter values to an instance of a plugin.
#include <algorithm>
#include <deque>
#include <lozenge/spelling.hpp>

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

/// A `LozengeSetup`, with all that it points to but the names of the constants.
class SetupTables {
public:
    SetupTables(const PluginDescription& plugin, const ParameterValues& given, const ConstantValues& constants) {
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

    [[nodiscard]] LozengeSetup setup(InstructionSet instructions) const {
        std::uint32_t cpu = instructions == InstructionSet::sse2 ? 0 : LOZENGE_CPU_AVX2;
        if (instructions == InstructionSet::avx512) cpu |= LOZENGE_CPU_AVX512;
        return {.size = sizeof(LozengeSetup),
                .cpu = cpu,
                .parameters = parameters_.data(),
                .constant_count = constant_names_.size(),
                .constant_names = constant_names_.data(),
                .constant_values = constant_values_.data()};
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

bool is_among(const std::vector<std::string>& names, const std::string& name) {
    return std::find(names.begin(), names.end(), name) != names.end();
}

}  // namespace

std::shared_ptr<const Model> Plugin::create(const ParameterValues& values, const ConstantValues& constants,
                                            int dimensions, InstructionSet instructions) const {
    const std::string& name = description_.name;
    if (dimensions != 1) refuse("model.plugin: the plugin \"{}\" is one-dimensional.", name);
    const std::vector<std::string> names = description_.parameter_names();
    for (const auto& [key, value] : values) {
        if (is_among(names, key)) continue;
        refuse("model.parameters.{}: the plugin \"{}\" has no such parameter. {}", key, name, suggest(key, names));
    }
    const SetupTables tables(description_, values, constants);
    const LozengeSetup setup = tables.setup(instructions);
    const LozengePlugin table = known_part(table_);
    Instance::Owner instance(nullptr, table.destroy != nullptr ? table.destroy : destroy_nothing);
    LozengeError error{};
    try {
        const FloatingPointGuard guard;
        instance.reset(table.create(&setup, &error));
    } catch (...) {
        refuse("model.plugin: the plugin \"{}\" threw an exception in `create`: {}", name, message_of_exception());
    }
    if (!instance) {
        const std::string reason = message_of(error);
        if (is_among(names, reason.substr(0, reason.find_first_of(":[")))) refuse("model.parameters.{}", reason);
        refuse("model.parameters: the plugin \"{}\" cannot be set up: {}", name, reason);
    }
    try {
        return std::make_shared<Instance>(std::move(instance), name, names.size());
    } catch (const Refusal& fault) {
        refuse("model: the equation that the plugin \"{}\" gives is faulty: {}", name, fault);
    }
}

}  // namespace lozenge
