#include "job/entry.hpp"

#include <algorithm>
#include <lozenge/spelling.hpp>
#include <nlohmann/json.hpp>

#include "job/document.hpp"
#include "job/strings.hpp"

namespace lozenge::input {

bool Entry::is_null() const { return value_->is_null(); }
bool Entry::is_number() const { return value_->is_number(); }
bool Entry::is_text() const { return value_->is_string(); }
bool Entry::is_list() const { return value_->is_array(); }
bool Entry::is_object() const { return value_->is_object(); }

Message Entry::place() const { return document_->place_of(key_); }

void Entry::expect(std::string_view what) const { reject("must be {}, but is {}.", what, abridged(value_->dump())); }

double Entry::number() const {
    if (!is_number()) expect("a number, or a formula in quotes");
    return value_->get<double>();
}

const std::string& Entry::text() const {
    if (!is_text()) expect("text in quotes");
    return value_->get_ref<const std::string&>();
}

std::size_t Entry::choice(const std::vector<std::string>& choices) const {
    const auto found = std::find(choices.begin(), choices.end(), text());
    if (found == choices.end()) reject("\"{}\" is unknown. {}", abridged(text()), suggest(text(), choices));
    return found - choices.begin();
}

std::vector<Entry> Entry::items() const {
    if (!is_list()) expect("a list, [...]");
    std::vector<Entry> entries;
    for (const JobJson& item : *value_) entries.emplace_back(*document_, item, item_key(key_, entries.size()), name_);
    return entries;
}

std::vector<Entry> Entry::members() const {
    if (!is_object()) expect("an object, {...}");
    std::vector<Entry> entries;
    for (const auto& [name, value] : value_->get_ref<const JobJson::object_t&>()) {
        entries.emplace_back(*document_, value, member_key(key_, name), name);
    }
    return entries;
}

void Entry::allow(const std::vector<std::string>& names) const {
    for (const Entry& member : members()) {
        if (std::find(names.begin(), names.end(), member.name()) != names.end()) continue;
        member.reject("unknown key \"{}\". {}", member.name(), suggest(member.name(), names));
    }
}

std::optional<Entry> Entry::find(const std::string& name) const {
    if (!is_object()) expect("an object, {...}");
    const auto member = value_->find(name);
    if (member == value_->end()) return std::nullopt;
    return Entry(*document_, *member, member_key(key_, name), name);
}

Entry Entry::require(const std::string& name, std::string_view example) const {
    if (const auto member = find(name)) return *member;
    refuse("{}: is missing. Add it, as in \"{}\": {}.", document_->place_of(member_key(key_, name)), name, example);
}

}  // namespace lozenge::input
