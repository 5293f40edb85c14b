#include "job/fields.hpp"

#include <algorithm>
#include <lozenge/spelling.hpp>

namespace lozenge::input {

std::string FieldEntry::label() const {
    if (part == Part::whole) return entry.key();
    return entry.key() + (part == Part::real ? " (real part)" : " (imaginary part)");
}

formula::Formula FieldEntry::formula(const Values& values) const {
    if (part == Part::whole) return values.in_space_time(entry);
    const formula::ComplexFormula value = values.complex_in_space_time(entry);
    return part == Part::real ? value.real : value.imaginary;
}

std::vector<FieldEntry> field_entries(const Entry& section, const std::vector<NamedField>& known,
                                      const std::function<bool(const Entry&)>& prevails) {
    std::vector<FieldEntry> entries;
    const auto add = [&](const FieldEntry& next) {
        const auto rival = std::ranges::find(entries, next.field, &FieldEntry::field);
        if (rival == entries.end()) return entries.push_back(next);
        if (!prevails || prevails(next.entry) == prevails(rival->entry)) {
            next.entry.reject("{} is given too, and the two name the same field, or a part of it. Keep one.",
                              rival->entry.key());
        }
        if (prevails(next.entry)) *rival = next;
    };
    for (const Entry& entry : section.members()) {
        const std::optional<NamedField> named = find_named(known, entry.name());
        if (!named) entry.reject("unknown field \"{}\". {}", entry.name(), suggest(entry.name(), names_of(known)));
        add({entry, named->parts.front(), named->is_complex() ? Part::real : Part::whole});
        if (named->is_complex()) add({entry, named->parts.back(), Part::imaginary});
    }
    return entries;
}

std::vector<NamedField> with_parts(std::vector<NamedField> fields) {
    for (const NamedField& field : std::vector(fields)) {
        if (!field.is_complex()) continue;
        for (const int part : {0, 1}) {
            const std::string name = field.name + (part == 0 ? "_re" : "_im");
            if (!find_named(fields, name)) fields.push_back({name, {field.parts[part]}});
        }
    }
    return fields;
}

std::vector<NamedField> own_fields(const Structure& structure) {
    std::vector<NamedField> fields = named_fields(structure);
    std::erase_if(fields, [&](const NamedField& field) { return std::ranges::max(field.parts) >= structure.size(); });
    return fields;
}

std::vector<std::string> all_field_names(const Structure& structure) {
    std::vector<std::string> names = structure.fields;
    names.insert(names.end(), structure.derived_fields.begin(), structure.derived_fields.end());
    return names;
}

}  // namespace lozenge::input
