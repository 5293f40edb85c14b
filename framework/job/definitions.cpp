// The job's key "definitions": named formulas in the coordinates and t, and tables.
#include <fmt/ranges.h>

#include <algorithm>

#include "formula/function.hpp"
#include "job/defined_table.hpp"
#include "job/fields.hpp"
#include "job/noise_source.hpp"
#include "job/sample_request.hpp"
#include "job/sections.hpp"
#include "job/strings.hpp"
#include "job/table_reach.hpp"
#include "job/typed_model.hpp"

namespace lozenge::input {
namespace {

std::vector<Entry> definition_entries(const Entry& root) {
    constexpr std::size_t most_definitions = 200;
    const std::optional<Entry> section = root.find("definitions");
    if (!section) return {};
    if (!section->is_object())
        section->expect(R"json(an object of named formulas and tables, such as {"f": "sech(x)"})json");
    std::vector<Entry> members = section->members();
    if (members.size() > most_definitions) {
        section->reject("has {} names, and the limit is {}. Use fewer.", members.size(), most_definitions);
    }
    return members;
}

/// Whether `name` is the definition's own, or that of one of its derivatives.
bool refers_to(const std::string& name, const Entry& definition) {
    return name == definition.name() || formula::differentiated_name(name) == definition.name();
}

void refuse_clash(const Entry& definition, const std::string& name, std::string_view user) {
    if (!refers_to(name, definition)) return;
    if (name == definition.name()) definition.reject("the name {} is taken by {}. Choose another.", name, user);
    definition.reject("{} would be a derivative of this, but is {}. Rename one of the two.", name, user);
}

void check_definition_name(const Entry& root, const Entry& entry, const std::vector<Entry>& all, const Values& values) {
    const std::string& name = entry.name();
    if (std::ranges::count(values.variables(), name) > 0 || name == "i" || name == "pi" || name == "π" ||
        name == "laplacian" || formula::is_elementary_function(name)) {
        entry.reject("the name {} is reserved: formulas already know it. Choose another.", name);
    }
    if (!formula::is_free_name(name))
        entry.reject("a name has only letters, digits and _, and no digit first. Rename it.");
    for (const Entry& other : all) {
        if (other.name() != name) refuse_clash(entry, other.name(), "another definition");
    }
    for (const auto& [key, user] : {std::pair{"constants", "a constant"}, std::pair{"derived", "a derived field"},
                                    std::pair{"integrals", "an integral"}}) {
        const std::optional<Entry> section = root.find(key);
        if (!section || !section->is_object()) continue;
        for (const Entry& other : section->members()) refuse_clash(entry, other.name(), user);
    }
}

formula::ComplexFormula table_value(const Entry& entry, const Values& values, DataCache& data, Job& job) {
    const SampleRequest request = read_sample_request(entry, values, job.file.parent_path(), Part::real);
    std::shared_ptr<const DefinedTable>& table = data.tables[entry.name()];
    if (!table) table = entry.on_behalf([&] { return read_defined_table(entry.name(), request); });
    if (table->request != request) entry.reject("a scan cannot change which frame is read. Give a fixed time.");
    job.data_files.push_back({entry.key(), request.file, table->digest});
    job.notes.push_back(fmt::format("{}: {}.", entry.key(), table->description));
    for (const std::string& warning : table->warnings)
        job.warnings.push_back(fmt::format("{}: {}", entry.key(), warning));
    return table->value;
}

/// Each is read after those that it names. `chain` holds the ones that wait for this one.
void read_definition(const Entry& entry, const std::vector<Entry>& all, std::vector<std::string>& chain, Values& values,
                     DataCache& data, Job& job) {
    if (values.definitions().contains(entry.name())) return;
    if (const auto first = std::ranges::find(chain, entry.name()); first != chain.end()) {
        entry.reject("is defined in terms of itself, in the cycle {} -> {}. Write one of these in the coordinates.",
                     abridged(fmt::format("{}", fmt::join(first, chain.end(), " -> "))), entry.name());
    }
    if (entry.is_list()) entry.expect(R"(a formula, or a table such as {"file": "data.csv", "column": "u"})");
    chain.push_back(entry.name());
    for (const std::string& word : names_in_equation(entry.is_text() ? entry.text() : "")) {
        for (const Entry& other : all) {
            if (refers_to(word, other)) read_definition(other, all, chain, values, data, job);
        }
    }
    chain.pop_back();
    values.define(entry.name(),
                  entry.is_object() ? table_value(entry, values, data, job) : values.complex_in_space_time(entry));
}

}  // namespace

Values with_definitions(const Entry& root, Values values, DataCache& data, Job& job) {
    values.set_noise(noise_source(job.problem));
    const std::vector<Entry> entries = definition_entries(root);
    for (const Entry& entry : entries) check_definition_name(root, entry, entries, values);
    std::vector<std::string> chain;
    for (const Entry& entry : entries) read_definition(entry, entries, chain, values, data, job);
    // A definition may be meant for other places than the domain's, so only its uses are judged.
    if (data.tables.empty()) return values;
    values.set_check(
        [&job](const Entry& entry, const formula::ComplexFormula& value, const std::vector<std::string>& variables) {
            check_table_reach(entry, value, variables, job);
        });
    return values;
}

void check_definitions_against_fields(const Entry& root, const Structure& structure) {
    for (const Entry& entry : definition_entries(root)) {
        for (const NamedField& field : with_parts(named_fields(structure))) {
            refuse_clash(entry, field.name, "a field of the model");
        }
        for (const std::string& name : structure.invariants) refuse_clash(entry, name, "an invariant of the model");
    }
}

}  // namespace lozenge::input
