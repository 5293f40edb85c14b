#include "job/strings.hpp"

#include <algorithm>
#include <cctype>

namespace lozenge::input {

std::string_view trimmed(std::string_view text) {
    constexpr std::string_view no_break_space = "\u00a0";
    const auto is_blank = [](char c) { return c == ' ' || c == '\t'; };
    while (!text.empty()) {
        if (is_blank(text.front()) || text.starts_with(no_break_space)) {
            text.remove_prefix(is_blank(text.front()) ? 1 : no_break_space.size());
        } else if (is_blank(text.back()) || text.ends_with(no_break_space)) {
            text.remove_suffix(is_blank(text.back()) ? 1 : no_break_space.size());
        } else {
            break;
        }
    }
    return text;
}

std::string abridged(std::string_view text) {
    std::size_t length = 60;
    if (text.size() <= length) return std::string(text);
    while (length > 0 && (static_cast<unsigned char>(text[length]) & 0xC0U) == 0x80U) --length;
    return std::string(text.substr(0, length)) + "...";
}

bool same_letters(std::string_view a, std::string_view b) {
    return std::equal(a.begin(), a.end(), b.begin(), b.end(),
                      [](unsigned char p, unsigned char q) { return std::tolower(p) == std::tolower(q); });
}

}  // namespace lozenge::input
