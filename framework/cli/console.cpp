#include "cli/console.hpp"

#include <fcntl.h>
#include <spdlog/logger.h>
#include <spdlog/sinks/ansicolor_sink.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <memory>
#include <nlohmann/json.hpp>

#include "base/error.hpp"

namespace lozenge::cli {
namespace {

bool status_line_shown = false;
bool silenced = false;

spdlog::logger& logger() {
    static spdlog::logger instance = [] {
        const auto colour =
            std::getenv("NO_COLOR") != nullptr ? spdlog::color_mode::never : spdlog::color_mode::automatic;
        spdlog::logger made("lozenge", std::make_shared<spdlog::sinks::ansicolor_stderr_sink_mt>(colour));
        made.set_pattern(terminal_columns() > 0 ? "%^%l%$: %v" : "[%Y-%m-%d %T] %l: %v");
        return made;
    }();
    return instance;
}

void erase_status_line() {
    if (status_line_shown) std::fputs("\r\033[K", stderr);
    status_line_shown = false;
}

void write_log(spdlog::level::level_enum level, std::string_view message) {
    erase_status_line();
    const std::string text = printable(message);
    logger().log(level, spdlog::string_view_t(text));
}

}  // namespace

void fill_closed_streams() {
    // `open` returns the lowest number that is free, which is the stream's own as long as they are taken in order.
    for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
        if (fcntl(stream, F_GETFD) >= 0 || open("/dev/null", O_RDWR) == stream) continue;
        refuse("A standard stream is closed, and /dev/null cannot take its place: {}.", std::strerror(errno));
    }
}

void print_text(std::string_view text) {
    if (silenced) return;
    erase_status_line();
    const std::string shown = printable(text) + (text.empty() || text.ends_with('\n') ? "" : "\n");
    if (std::fputs(shown.c_str(), stdout) == EOF || std::fflush(stdout) != 0) {
        fail("Cannot write to standard output: {}.", std::strerror(errno));
    }
}

std::string summary_line(const std::string& label, const std::string& text) {
    return fmt::format("{:<12} {}\n", label, text);
}

void print_json(const Json& object) { print_text(object.dump(2, ' ', true, Json::error_handler_t::replace)); }

void print_report(const Arguments& arguments, const Json& object, std::string_view text) {
    if (arguments.has("--json")) {
        print_json(object);
    } else {
        print_text(text);
    }
}

void silence_console() {
    silenced = true;
    logger().set_level(spdlog::level::off);
}

void make_log_quiet() {
    if (!silenced) logger().set_level(spdlog::level::warn);
}

void log_info(std::string_view message) { write_log(spdlog::level::info, message); }
void log_warning(std::string_view message) { write_log(spdlog::level::warn, message); }
void log_error(std::string_view message) { write_log(spdlog::level::err, message); }

int terminal_columns() {
    const char* const kind = std::getenv("TERM");
    if (isatty(STDERR_FILENO) == 0 || (kind != nullptr && std::string_view(kind) == "dumb")) return 0;
    winsize size{};
    return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

void show_status_line(std::string_view line) {
    if (!logger().should_log(spdlog::level::info)) return;
    std::fputs(("\r" + printable(line) + "\033[K").c_str(), stderr);
    status_line_shown = true;
}

}  // namespace lozenge::cli
