#include "cli/command.hpp"

#include <algorithm>
#include <charconv>
#include <tuple>
#include <utility>

#include "base/error.hpp"

namespace lozenge::cli {
namespace {

std::vector<Command>& registry() {
    static std::vector<Command> commands;
    return commands;
}

}  // namespace

std::optional<std::string> Arguments::value(const std::string& name) const {
    if (!has(name)) return std::nullopt;
    return given.at(name).back();
}

std::optional<std::string> Arguments::nonempty_value(const std::string& name) const {
    std::optional<std::string> text = value(name);
    if (text && text->empty()) refuse("{}: its value is empty. Give one, or leave the option out.", name);
    return text;
}

std::vector<std::string> Arguments::values(const std::string& name) const {
    return has(name) ? given.at(name) : std::vector<std::string>{};
}

std::optional<int> Arguments::integer(const std::string& name, int least, int most) const {
    const std::optional<std::string> text = value(name);
    if (!text) return std::nullopt;
    int number = 0;
    const char* const end = text->data() + text->size();
    const auto [stop, error] = std::from_chars(text->data(), end, number);
    if (error != std::errc() || stop != end || number < least || number > most) {
        refuse("{}: \"{}\" cannot be used. Give a whole number from {} to {}.", name, *text, least, most);
    }
    return number;
}

int Arguments::threads() const {
    constexpr int most_threads = 1024;
    return integer("--threads", 1, most_threads).value_or(0);
}

std::vector<Option> common_options() {
    return {{"--json", "", "Print one JSON object on standard output, also for an error"},
            {"--quiet", "", "Log only warnings and errors", "-q"},
            {"--plugin-path", "DIR", "Look here for plugins first (repeat it, or separate with ':')", "", true}};
}

Option help_option() { return {"--help", "", "Print this command's help and exit", "-h"}; }

Option set_option() { return {"--set", "KEY=VALUE", "Change the job, as in mesh.cells=480 (repeatable)", "", true}; }

Option threads_option() { return {"--threads", "N", "Use N threads (default: as many as pay on the mesh)"}; }

Option allow_unstable_option() { return {"--allow-unstable", "", "Run even if the step or the scheme is unstable"}; }

Registration::Registration(Command command) { registry().push_back(std::move(command)); }

std::vector<Command> registered_commands() {
    std::vector<Command> commands = registry();
    std::sort(commands.begin(), commands.end(),
              [](const Command& a, const Command& b) { return std::tie(a.rank, a.name) < std::tie(b.rank, b.name); });
    return commands;
}

}  // namespace lozenge::cli
