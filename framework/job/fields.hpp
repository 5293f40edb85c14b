// A model's fields, as a job names them.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "job/entry.hpp"
#include "job/samples.hpp"
#include "job/values.hpp"
#include "plugins/host/field_names.hpp"

namespace lozenge::input {

/// What a member of a section, such as "exact", says of one real field.
struct FieldEntry {
    Entry entry;
    int field = 0;
    Part part = Part::whole;  ///< Of the entry's value.

    /// For messages: "initial.u", or "initial.psi (real part)".
    [[nodiscard]] std::string label() const;
    /// That part of the value, in space and time.
    [[nodiscard]] formula::Formula formula(const Values& values) const;
};

/// One for each real field that the members name, in their order. Refuses a name that is not `known`, and a field that
/// two members name, unless just one of them `prevails`.
[[nodiscard]] std::vector<FieldEntry> field_entries(const Entry& section, const std::vector<NamedField>& known,
                                                    const std::function<bool(const Entry&)>& prevails = {});

/// Adds NAME_re and NAME_im for the parts of each complex field, where those names are free.
[[nodiscard]] std::vector<NamedField> with_parts(std::vector<NamedField> fields);
/// The model's own fields, and the complex fields that are made of them.
[[nodiscard]] std::vector<NamedField> own_fields(const Structure& structure);
/// The fields, then the derived fields.
[[nodiscard]] std::vector<std::string> all_field_names(const Structure& structure);

}  // namespace lozenge::input
