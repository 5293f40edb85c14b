// The visitors that a model's `parameters(auto& declare)` is called with: one lists its members, one sets them.
#pragma once

#include <cmath>
#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "lozenge/adapter.hpp"
#include "lozenge/detail/lanes.hpp"

namespace lozenge::sdk {

/// What a parameter's numbers must be: `{.more_than = 0}`, `{.at_least = 0, .at_most = 1}`.
struct Range {
    std::optional<double> at_least = {};
    std::optional<double> more_than = {};
    std::optional<double> at_most = {};
    std::optional<double> less_than = {};
    bool required = false;  ///< A job must give it: the member's initial value is only an example.
};

/// An instance's own copy of a parameter's value.
struct Setting {
    double number = 0;
    bool varies = false;
    std::string text;
    std::vector<double> numbers;

    Setting(const LozengeValue* value, const std::string& name) {
        if (value == nullptr) return;
        number = value->number;
        varies = value->varies != 0;
        if (value->kind == LOZENGE_TEXT) text = value->text;
        for (const LozengeValue* item : std::span(value->items, value->item_count)) {
            if (item->kind != LOZENGE_NUMBER) throw std::invalid_argument(name + " must be a list of plain numbers.");
            numbers.push_back(item->number);
        }
    }
};

/// Calls the model's `parameters`, if it has any.
template <class Model, class Visitor>
LOZENGE_INLINE_CALLS void visit_parameters(Model& model, Visitor& visitor) {
    if constexpr (requires { &Model::template parameters<Visitor>; }) model.parameters(visitor);
}

/// Lists the parameters. A member's type gives its kind, and its initial value the default.
class Declarer {
public:
    std::vector<Declaration> declarations;
    bool reads_x = false;  ///< Or y or z.
    bool reads_t = false;
    int least_dimensions = 1;

    void operator()(const Lanes<2>& member, const char* name, const char* help, const Range& range = {}) {
        add(name, help, range, LOZENGE_MAY_VARY, {.kind = LOZENGE_NUMBER, .number = member.v[0]});
    }
    void operator()(const double& member, const char* name, const char* help, const Range& range = {}) {
        add(name, help, range, 0, {.kind = LOZENGE_NUMBER, .number = member});
    }
    void operator()(const int& member, const char* name, const char* help, Range range = {}) {
        if (!range.more_than) range.at_least = range.at_least.value_or(-2147483647);
        if (!range.less_than) range.at_most = range.at_most.value_or(2147483647);
        add(name, help, range, LOZENGE_WHOLE, {.kind = LOZENGE_NUMBER, .number = static_cast<double>(member)});
    }
    /// The default, if any, is a string literal.
    void operator()(const std::string_view& member, const char* name, const char* help, const Range& range = {}) {
        add(name, help, range, 0, {.kind = LOZENGE_TEXT, .text = member.empty() ? "" : member.data()});
    }
    void operator()(const std::span<const double>& member, const char* name, const char* help,
                    const Range& range = {}) {
        add(name, help, range, 0, {.kind = LOZENGE_LIST});
        for (const double number : member) {
            declarations.back().items.push_back(
                {.size = sizeof(LozengeValue), .kind = LOZENGE_NUMBER, .number = number});
        }
    }
    void x(const Lanes<2>& /*member*/) { reads_x = true; }
    void y(const Lanes<2>& /*member*/) { read_axis(1); }
    void z(const Lanes<2>& /*member*/) { read_axis(2); }
    void t(const Lanes<2>& /*member*/) { reads_t = true; }

private:
    void read_axis(int axis) {
        reads_x = true;
        if (least_dimensions <= axis) least_dimensions = axis + 1;
    }

    void add(const char* name, const char* help, const Range& range, uint32_t flags, LozengeValue value) {
        if (range.at_least || range.more_than) flags |= range.more_than ? LOZENGE_MORE_THAN : LOZENGE_AT_LEAST;
        if (range.at_most || range.less_than) flags |= range.less_than ? LOZENGE_LESS_THAN : LOZENGE_AT_MOST;
        if (range.required) flags |= LOZENGE_REQUIRED;
        value.size = sizeof value;
        const LozengeParameter parameter{.size = sizeof parameter,
                                         .kind = value.kind,
                                         .name = name,
                                         .help = help,
                                         .flags = flags,
                                         .item_kind = LOZENGE_NUMBER,
                                         .minimum = range.more_than.value_or(range.at_least.value_or(0)),
                                         .maximum = range.less_than.value_or(range.at_most.value_or(0))};
        declarations.push_back({parameter, value, range.required});
    }
};

/// The numbers by which a `Setter` asks for x, t, y and z. Parameters count up from 0.
inline constexpr int slot_of_x = -1;
inline constexpr int slot_of_t = -2;
inline constexpr int slot_of_y = -3;
inline constexpr int slot_of_z = -4;

/// Sets the members. Those that may vary come from `read(slot)`.
template <class Read>
struct Setter {
    const Setting* settings;
    const Read& read;
    int next = 0;

    template <class Member>
    LOZENGE_INLINE void operator()(Member& member, const char* /*name*/, const char* /*help*/, const Range& = {}) {
        const int slot = next++;
        if constexpr (Number<Member>) {
            member = Member(read(slot));
        } else if constexpr (std::is_arithmetic_v<Member>) {
            static_assert(std::same_as<Member, double> || std::same_as<Member, int>, "Use T, double or int.");
            member = static_cast<Member>(settings[slot].number);
        } else if constexpr (std::same_as<Member, std::string_view>) {
            member = settings[slot].text;
        } else {
            static_assert(std::same_as<Member, std::span<const double>>,
                          "A parameter is a T, double, int, std::string_view or std::span<const double>.");
            member = settings[slot].numbers;
        }
    }
    template <Number T>
    LOZENGE_INLINE void x(T& member) {
        member = T(read(slot_of_x));
    }
    template <Number T>
    LOZENGE_INLINE void y(T& member) {
        member = T(read(slot_of_y));
    }
    template <Number T>
    LOZENGE_INLINE void z(T& member) {
        member = T(read(slot_of_z));
    }
    template <Number T>
    LOZENGE_INLINE void t(T& member) {
        member = T(read(slot_of_t));
    }
};

template <class Model, class Read>
LOZENGE_INLINE Model make_model(const Setting* settings, const Read& read) {
    Model model{};
    Setter<Read> setter{settings, read};
    visit_parameters(model, setter);
    return model;
}

/// The array of a batch that a slot stands for, or null.
LOZENGE_INLINE const double* array_of(const LozengeBatch& batch, int slot) {
    if (slot == slot_of_y || slot == slot_of_z) return coordinates_of(batch, slot == slot_of_y ? 1 : 2);
    if (slot < 0) return slot == slot_of_x ? batch.x : batch.t;
    return batch.parameters != nullptr ? batch.parameters[slot] : nullptr;
}

/// The value of a slot that has no array.
LOZENGE_INLINE double constant_of(const Setting* settings, int slot) { return slot < 0 ? 0 : settings[slot].number; }

}  // namespace lozenge::sdk
