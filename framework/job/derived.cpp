// The job's keys "derived" and "integrals", which extend its model.
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "job/field_formula.hpp"
#include "job/fields.hpp"
#include "job/sections.hpp"
#include "job/strings.hpp"
#include "plugins/host/extended_model.hpp"

namespace lozenge::input {
namespace {

std::vector<Entry> named_formulas(const Entry& root, const char* key, const char* example) {
    constexpr std::size_t most_formulas = 200;
    const std::optional<Entry> section = root.find(key);
    if (!section) return {};
    if (!section->is_object()) section->expect(fmt::format("an object of named formulas, such as {}", example));
    std::vector<Entry> members = section->members();
    if (members.size() > most_formulas)
        section->reject("has {} formulas, and the limit is {}. Use fewer.", members.size(), most_formulas);
    return members;
}

/// The names that formulas and results have a use for.
class NameRegister {
public:
    NameRegister(const Structure& structure, const Values& values) : values_(values) {
        for (const char* name : {"t", "i", "time", "weight", "energy", "momentum"}) uses_[name] = reserved;
        for (int axis = 0; axis < structure.dimensions(); ++axis) {
            uses_[axis_names[axis]] = "a coordinate";
            if (axis > 0) uses_[fmt::format("momentum_{}", axis_names[axis])] = uses_["point"] = reserved;
        }
        for (const std::string& name : structure.invariants) uses_.emplace(name, "an invariant of the model");
        for (const NamedField& field : with_parts(named_fields(structure))) uses_[field.name] = "a field of the model";
    }

    void claim(const Entry& entry, const std::string& name) {
        if (!formula::is_free_name(name)) {
            entry.reject("a name has only letters, digits and _, with no digit first, and is not pi. Rename it.");
        }
        if (name.starts_with("error_")) entry.reject("a result keeps names that begin with error_. Choose another.");
        if (values_.is_constant(name)) entry.reject("the name {} is taken by a constant. Choose another.", name);
        const auto [use, is_new] = uses_.emplace(name, entry.key());
        if (!is_new) entry.reject("the name {} is taken by {}. Choose another.", name, use->second);
    }

private:
    static constexpr const char* reserved = "formulas or results";

    const Values& values_;
    std::map<std::string, std::string> uses_;
};

formula::ComplexFormula finite_formula(const Entry& entry, const Values& values, const Problem& problem,
                                       const Definitions& definitions) {
    formula::ComplexFormula value = parse_in_fields(entry, values, problem, definitions);
    if (!std::isfinite(value.real.constant().value_or(0) + value.imaginary.constant().value_or(0)))
        entry.reject("the value is not finite. Look for a division by 0, an overflow, or an argument out of range.");
    return value;
}

/// The entry among `waiting` that this one names, itself or by a part.
const Entry* awaited_by(const Entry& entry, const std::vector<Entry>& waiting) {
    for (const std::string& name : names_in_formula(entry.is_text() ? entry.text() : "")) {
        for (const Entry& other : waiting) {
            if (name == other.name() || name == other.name() + "_re" || name == other.name() + "_im") return &other;
        }
    }
    return nullptr;
}

/// Each derived field is read after those that it names.
Definitions derived_definitions(std::vector<Entry> waiting, const Values& values, const Problem& problem,
                                NameRegister& names) {
    Definitions definitions;
    while (!waiting.empty()) {
        std::vector<std::string> chain;
        const Entry* entry = &waiting.front();
        while (const Entry* const awaited = awaited_by(*entry, waiting)) {
            chain.push_back(entry->name());
            entry = awaited;
            if (const auto first = std::ranges::find(chain, entry->name()); first != chain.end()) {
                entry->reject("is defined in terms of itself, in the cycle {} -> {}. Write one of these in the fields.",
                              abridged(fmt::format("{}", fmt::join(first, chain.end(), " -> "))), entry->name());
            }
        }
        const formula::ComplexFormula value = finite_formula(*entry, values, problem, definitions);
        definitions[entry->name()] = value;
        if (!value.is_real()) {
            for (const auto& [suffix, part] : {std::pair{"_re", value.real}, std::pair{"_im", value.imaginary}}) {
                names.claim(*entry, entry->name() + suffix);
                definitions[entry->name() + suffix] = {part};
            }
        }
        waiting.erase(waiting.begin() + (entry - waiting.data()));
    }
    return definitions;
}

std::vector<NamedFormula> real_parts(const std::string& name, const formula::ComplexFormula& value) {
    if (value.is_real()) return {{name, value.real}};
    return {{name + "_re", value.real}, {name + "_im", value.imaginary}};
}

}  // namespace

void read_derived(const Entry& root, const Values& values, Job& job) {
    const std::vector<Entry> derived = named_formulas(root, "derived", R"({"rho": "abs(psi)^2"})");
    const std::vector<Entry> integrals = named_formulas(root, "integrals", R"json({"core": "u^2*(abs(x) < 5)"})json");
    if (derived.empty() && integrals.empty()) return;
    const Structure& structure = job.problem.model->structure();
    NameRegister names(structure, values);
    for (const Entry& entry : derived) names.claim(entry, entry.name());
    for (const Entry& entry : integrals) names.claim(entry, entry.name());

    const Definitions definitions = derived_definitions(derived, values, job.problem, names);
    ModelAdditions additions{.notation = structure.notation};
    for (const Entry& entry : derived) {
        const std::vector<NamedFormula> parts = real_parts(entry.name(), definitions.at(entry.name()));
        for (const NamedFormula& part : parts) {
            additions.derived_fields.push_back(part);
            job.derived_fields.push_back(part.name);
        }
        if (parts.size() == 2)
            additions.notation->complex_fields.push_back({entry.name(), parts[0].name, parts[1].name});
    }
    for (const Entry& entry : integrals) {
        for (const NamedFormula& part :
             real_parts(entry.name(), finite_formula(entry, values, job.problem, definitions))) {
            if (part.name != entry.name()) names.claim(entry, part.name);
            additions.integrals.push_back(part);
        }
    }
    job.problem.model = extended(job.problem.model, std::move(additions));
}

}  // namespace lozenge::input
