#pragma once

#include <cstddef>
#include <string_view>
#include <utility>

#include "base/error.hpp"

namespace lozenge::input {

/// Steps through those lines of a table that hold more than blanks and delimiters. A copy keeps its place.
class TableLines {
public:
    /// The name and the text must outlive this object.
    TableLines(std::string_view file_name, std::string_view text) : file_name_(file_name), rest_(text) {}

    /// False at the end of the text.
    bool advance();

    [[nodiscard]] std::string_view file_name() const { return file_name_; }
    [[nodiscard]] std::string_view line() const { return line_; }
    /// Counted from 1. It is 0 before the first line.
    [[nodiscard]] std::size_t number() const { return number_; }
    /// Whether the line begins with #, %, ! or //, and not with one of the errors that English spreadsheets write.
    [[nodiscard]] bool is_comment() const;

    template <class... Args>
    [[noreturn]] void reject(fmt::format_string<Args...> message, Args&&... args) const {
        refuse("{}: row {}: {}", file_name_, number_, fmt::format(message, std::forward<Args>(args)...));
    }

private:
    std::string_view file_name_;
    std::string_view rest_;
    std::string_view line_;
    std::size_t number_ = 0;
};

}  // namespace lozenge::input
