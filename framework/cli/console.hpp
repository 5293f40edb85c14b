// Results go to standard output and the log to standard error. Text may come from users and plugins, so control
// characters in it are shown as escapes and never reach the terminal.
#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>
#include <string_view>

#include "base/printable.hpp"
#include "cli/command.hpp"

namespace lozenge::cli {

using Json = nlohmann::ordered_json;

/// Opens /dev/null in place of each standard stream that is closed. The next file to be opened would otherwise take the
/// stream's number, and with it all that is printed. Call it before anything else.
void fill_closed_streams();

/// Ends the text with a newline if it has none. Fails if standard output cannot be written.
void print_text(std::string_view text);
void print_json(const Json& object);
/// A command's answer: `object` under --json, and `text` otherwise.
void print_report(const Arguments& arguments, const Json& object, std::string_view text);

/// A line of an answer, with its label in a column of its own.
[[nodiscard]] std::string summary_line(const std::string& label, const std::string& text);

/// Drops all output from now on. Under MPI only the first rank speaks.
void silence_console();
/// Drops `log_info` and the status line from now on.
void make_log_quiet();
void log_info(std::string_view message);
void log_warning(std::string_view message);
void log_error(std::string_view message);

/// The width of the terminal on standard error, or 0 if there is none on which to redraw a line.
[[nodiscard]] int terminal_columns();
/// Redraws the terminal's last line, which any other output erases.
void show_status_line(std::string_view line);

}  // namespace lozenge::cli
