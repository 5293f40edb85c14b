#include "job/table_lines.hpp"

#include <algorithm>

#include "job/strings.hpp"

namespace lozenge::input {

bool TableLines::advance() {
    constexpr std::size_t longest_row = 1'000'000;
    while (!rest_.empty()) {
        line_ = rest_.substr(0, rest_.find('\n'));
        rest_.remove_prefix(std::min(line_.size() + 1, rest_.size()));
        ++number_;
        if (trimmed(line_).find_first_not_of(";,|\t \"") == std::string_view::npos) continue;
        if (line_.size() > longest_row) reject("is longer than the limit of {} bytes.", longest_row);
        return true;
    }
    return false;
}

bool TableLines::is_comment() const {
    const std::string_view text = trimmed(line_);
    if (text.substr(0, 1).find_first_of("#%!") != 0) return text.starts_with("//");
    constexpr std::string_view errors[] = {"#N/A", "#VALUE!", "#DIV/0!", "#REF!", "#NUM!", "#NAME?"};
    return std::none_of(std::begin(errors), std::end(errors), [&](auto error) { return text.starts_with(error); });
}

}  // namespace lozenge::input
