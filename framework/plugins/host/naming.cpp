#include "plugins/host/naming.hpp"

#include <algorithm>
#include <cstring>
#include <string>
#include <vector>

namespace lozenge {
namespace {

constexpr std::size_t longest_label_word = 64;

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }

/// "1.2-rc1" is the numbers 1 and 2, and the suffix "-rc1".
struct ParsedVersion {
    std::vector<double> numbers;
    std::string suffix;

    explicit ParsedVersion(std::string_view text) {
        while (!text.empty() && is_digit(text.front())) {
            numbers.push_back(0);
            for (; !text.empty() && is_digit(text.front()); text.remove_prefix(1)) {
                numbers.back() = 10 * numbers.back() + (text.front() - '0');
            }
            if (text.size() > 1 && text[0] == '.' && is_digit(text[1])) text.remove_prefix(1);
        }
        suffix = text;
    }
};

}  // namespace

bool is_plugin_name(std::string_view text) {
    const auto allowed = [](char c) { return is_letter(c) || is_digit(c) || c == '-' || c == '_'; };
    return !text.empty() && text.size() <= longest_label_word && is_letter(text.front()) &&
           std::all_of(text.begin(), text.end(), allowed);
}

bool is_version(std::string_view text) {
    const auto allowed = [](char c) { return is_letter(c) || is_digit(c) || c == '-' || c == '+' || c == '.'; };
    return !text.empty() && text.size() <= longest_label_word && is_digit(text.front()) &&
           std::all_of(text.begin(), text.end(), allowed);
}

bool is_newer(std::string_view version, std::string_view than) {
    ParsedVersion a(version);
    ParsedVersion b(than);
    a.numbers.resize(longest_label_word);
    b.numbers.resize(longest_label_word);
    if (a.numbers != b.numbers) return a.numbers > b.numbers;
    if (a.suffix.empty() || b.suffix.empty()) return !b.suffix.empty();
    return strverscmp(a.suffix.c_str(), b.suffix.c_str()) > 0;
}

bool version_matches(std::string_view version, std::string_view pin) {
    if (pin.empty() || pin == version) return true;
    ParsedVersion actual(version);
    const ParsedVersion wanted(pin);
    actual.numbers.resize(wanted.numbers.size());
    return actual.suffix.empty() && wanted.suffix.empty() && actual.numbers == wanted.numbers;
}

}  // namespace lozenge
