#include "plugins/host/field_names.hpp"

#include <algorithm>

namespace lozenge {
namespace {

/// u itself, or a name such as u_t or u_xy.
bool names_derivative_of(const std::string& unknown, const std::string& name) {
    const std::size_t letters = unknown.size() + 1;
    return name == unknown || (name.starts_with(unknown + "_") && name.size() > letters &&
                               name.find_first_not_of("txyz", letters) == std::string::npos);
}

}  // namespace

std::vector<NamedField> named_fields(const Structure& structure) {
    std::vector<NamedField> fields;
    for (const std::vector<std::string>* names : {&structure.fields, &structure.derived_fields}) {
        for (const std::string& name : *names) fields.push_back({name, {static_cast<int>(fields.size())}});
    }
    for (const auto& [name, real, imaginary] : structure.notation.complex_fields) {
        const auto number_of = [&](const std::string& part) { return find_named(fields, part).value().parts.front(); };
        fields.push_back({name, {number_of(real), number_of(imaginary)}});
    }
    return fields;
}

std::vector<std::string> names_of(const std::vector<NamedField>& fields) {
    std::vector<std::string> names;
    names.reserve(fields.size());
    for (const NamedField& field : fields) names.push_back(field.name);
    return names;
}

std::optional<NamedField> find_named(const std::vector<NamedField>& fields, const std::string& name) {
    const auto found = std::ranges::find(fields, name, &NamedField::name);
    return found == fields.end() ? std::nullopt : std::optional(*found);
}

std::vector<NamedField> unknown_fields(const Structure& structure) {
    const std::vector<NamedField> all = named_fields(structure);
    std::vector<NamedField> fields;
    fields.reserve(structure.notation.unknowns.size());
    for (const Unknown& unknown : structure.notation.unknowns) fields.push_back(find_named(all, unknown.name).value());
    return fields;
}

std::vector<NamedField> paper_fields(const Structure& structure) {
    const std::vector<Unknown>& unknowns = structure.notation.unknowns;
    std::vector<NamedField> fields = named_fields(structure);
    if (unknowns.empty()) return {fields.begin(), fields.begin() + structure.size()};
    std::erase_if(fields, [&](const NamedField& field) {
        return std::ranges::none_of(unknowns,
                                    [&](const Unknown& u) { return names_derivative_of(u.name, field.name); });
    });
    return fields;
}

bool is_auxiliary(const Structure& structure, int field) {
    return std::ranges::none_of(paper_fields(structure),
                                [&](const NamedField& named) { return std::ranges::count(named.parts, field) > 0; });
}

std::string potential_in_words(const Structure& structure, int field) {
    for (const StartStep& step : structure.notation.start) {
        if (step.kind == StartStep::Kind::potential && step.name == structure.fields[field])
            return "the integral of " + step.of + " along x";
    }
    return "the potential " + paper_name(structure, field);
}

std::string paper_name(const Structure& structure, int field) {
    for (const NamedField& named : paper_fields(structure)) {
        if (std::ranges::count(named.parts, field) > 0) return named.name;
    }
    return structure.notation.meanings.empty() ? structure.fields[field] : structure.notation.meanings[field];
}

}  // namespace lozenge
