#include <algorithm>
#include <lozenge/spelling.hpp>
#include <set>

#include "formula/function.hpp"
#include "job/field_formula.hpp"
#include "job/strings.hpp"
#include "job/typed_model.hpp"
#include "job/values.hpp"

namespace lozenge::input {
namespace {

bool is_mentioned(const std::string& name, const Entry& entry) {
    const auto occurs_in = [&](const std::string& text) {
        const bool is_typed = entry.key().starts_with("model.equation") || entry.key() == "model.lagrangian";
        const std::vector<std::string> names = is_typed ? names_in_equation(text) : names_in_formula(text);
        return std::find(names.begin(), names.end(), name) != names.end();
    };
    if (entry.key().starts_with("boundary.") && occurs_in(entry.name())) return true;
    if (entry.is_text()) return occurs_in(entry.text());
    if (!entry.is_list() && !entry.is_object()) return false;
    const std::vector<Entry> parts = entry.is_list() ? entry.items() : entry.members();
    return std::any_of(parts.begin(), parts.end(), [&](const Entry& part) { return is_mentioned(name, part); });
}

void check_constant_name(const Document& document, const Entry& constant, const std::vector<Entry>& all,
                         const std::vector<std::string>& variables) {
    const std::string& name = constant.name();
    if (std::find(variables.begin(), variables.end(), name) != variables.end() || name == "pi" || name == "π") {
        constant.reject("the name {} is reserved: formulas already know it. Choose another.", name);
    }
    if (!formula::is_free_name(name)) {
        constant.reject("a constant's name has only letters, digits and _, and no digit first. Rename it.");
    }
    // A misspelt --set or scan would otherwise change nothing, silently.
    if (document.is_added(constant.key()) && !is_mentioned(name, document.root())) {
        std::vector<std::string> defined;
        for (const Entry& other : all) {
            if (!document.is_added(other.key())) defined.push_back(other.name());
        }
        constant.reject("the job neither defines nor uses a constant \"{}\". {}", name,
                        defined.empty() ? "Use it in a formula." : suggest(name, defined));
    }
}

/// As for a constant, a misspelt name would change nothing. The definition's own key is one mention.
void check_added_definition(const Document& document, const Entry& definition) {
    if (!document.is_added(definition.key())) return;
    const auto mentions = std::ranges::count_if(names_in_equation(document.text()), [&](const std::string& word) {
        return word == definition.name() || formula::differentiated_name(word) == definition.name();
    });
    if (mentions == 1)
        definition.reject("the job neither has nor uses a definition \"{}\". Use it in a formula.", definition.name());
}

/// A constant that waits for others to be evaluated.
struct Waiting {
    const Entry* entry;
    std::vector<std::string> needs;
};

[[noreturn]] void reject_cycle(const std::vector<Waiting>& chain, const std::string& name) {
    auto link = std::find_if(chain.begin(), chain.end(), [&](const Waiting& w) { return w.entry->name() == name; });
    const Entry& first = *link->entry;
    std::string cycle;
    for (; link != chain.end(); ++link) cycle += link->entry->name() + " -> ";
    first.reject("is defined in terms of itself, in the cycle {}{}. Give one of these a value.", abridged(cycle), name);
}

}  // namespace

// Depth first, with a stack of its own, since the chain of needs may be as long as the list of constants.
Values::Values(const Document& document) {
    variables_.insert(variables_.end(), axis_names.begin() + 1, axis_names.begin() + dimensions_of(document.root()));
    scope_.axes = dimensions_of(document.root());
    if (const auto defined = document.root().find("definitions"); defined && defined->is_object()) {
        for (const Entry& entry : defined->members()) {
            check_added_definition(document, entry);
            defined_names_.push_back(entry.name());
        }
    }
    const std::optional<Entry> section = document.root().find("constants");
    const std::vector<Entry> constants = section ? section->members() : std::vector<Entry>();
    std::map<std::string, const Entry*> defined;
    for (const Entry& constant : constants) {
        check_constant_name(document, constant, constants, variables_);
        defined[constant.name()] = &constant;
    }
    std::set<std::string> begun;
    std::vector<Waiting> chain;
    const auto visit = [&](const std::string& name) {
        if (!defined.contains(name) || scope_.constants.contains(name) || is_complex_constant(name)) return;
        if (!begun.insert(name).second) reject_cycle(chain, name);
        const Entry* const entry = defined[name];
        chain.push_back({entry, names_in_formula(entry->is_text() ? entry->text() : "")});
    };
    for (const Entry& constant : constants) {
        visit(constant.name());
        while (!chain.empty()) {
            Waiting& last = chain.back();
            if (last.needs.empty()) {
                define_constant(*last.entry);
                chain.pop_back();
            } else {
                const std::string need = std::move(last.needs.back());
                last.needs.pop_back();
                visit(need);
            }
        }
    }
}

}  // namespace lozenge::input
