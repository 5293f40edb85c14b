// lozenge completion: scripts with which shells complete command lines, made from the commands' own help.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <lozenge/spelling.hpp>
#include <nlohmann/json.hpp>

#include "base/error.hpp"
#include "cli/console.hpp"

namespace lozenge::cli {
namespace {

/// What may be typed after some words of a command line.
struct Place {
    std::string words;             ///< "lozenge", "lozenge plugin" or "lozenge plugin list".
    std::vector<Option> commands;  ///< The next word of each command below it, with its summary.
    std::vector<Option> options;
};

std::vector<Place> places() {
    const std::vector<Command> commands = registered_commands();
    std::vector<Place> all{{"lozenge", {}, {{"--version", "", "Print the version and exit"}}}};
    for (const Command& command : commands) all.push_back({"lozenge " + command.name, {}, command.options});
    for (Place& place : all) {
        for (const Option& option : common_options()) place.options.push_back(option);
        place.options.push_back(help_option());
        for (const Command& command : commands) {
            const std::string words = "lozenge " + command.name;
            const std::size_t space = words.rfind(' ');
            if (words.substr(0, space) != place.words) continue;
            place.commands.push_back({words.substr(space + 1), "", command.summary});
        }
    }
    return all;
}

/// Between single quotes. Bash, zsh and fish all read this form alike.
std::string quoted_word(std::string_view text) {
    std::string word = "'";
    for (const char character : text) {
        if (character == '\'' || character == '\\') {
            word += fmt::format("'\\{}'", character);
        } else {
            word += character;
        }
    }
    return word + "'";
}

/// A test for the `case` of bash and zsh, which every command's words pass.
std::string known_words(const std::vector<Place>& all) {
    std::vector<std::string> patterns;
    patterns.reserve(all.size());
    for (const Place& place : all) patterns.push_back(quoted_word(place.words));
    return fmt::format("{}", fmt::join(patterns, " | "));
}

std::string names(const std::vector<Option>& entries, bool with_help) {
    std::vector<std::string> words;
    words.reserve(entries.size());
    for (const Option& entry : entries) words.push_back(quoted_word(entry.name + (with_help ? ":" + entry.help : "")));
    return fmt::format("{}", fmt::join(words, " "));
}

/// Lines for bash and zsh that set the arrays `commands` and `choices` from the words `before` the cursor.
std::string choices_at_place(const std::vector<Place>& all, std::string_view before, bool with_help) {
    std::string lines = fmt::format(R"(    local place=lozenge word
    local -a subcommands choices
    for word in {}; do
        case "$place $word" in {}) place="$place $word" ;; esac
    done
    case $place in
)",
                                    before, known_words(all));
    for (const Place& place : all) {
        lines +=
            fmt::format("        {})\n            subcommands=({})\n            choices=({})\n            ;;\n",
                        quoted_word(place.words), names(place.commands, with_help), names(place.options, with_help));
    }
    return lines + "    esac\n";
}

std::string bash_script(const std::vector<Place>& all) {
    return "_lozenge() {\n" + choices_at_place(all, R"("${COMP_WORDS[@]:1:COMP_CWORD-1}")", false) +
           R"(    local typed=${COMP_WORDS[COMP_CWORD]}
    [[ $typed == -* ]] || choices=("${subcommands[@]}")
    mapfile -t COMPREPLY < <(compgen -W "${choices[*]}" -- "$typed")
}
complete -o default -F _lozenge lozenge
)";
}

std::string zsh_script(const std::vector<Place>& all) {
    return "#compdef lozenge\n_lozenge() {\n" + choices_at_place(all, R"("${(@)words[2,CURRENT-1]}")", true) +
           R"(    if [[ $PREFIX == -* ]]; then
        _describe -t options option choices
    elif (($#subcommands)); then
        _describe -t commands command subcommands
    else
        _files
    fi
}
if [[ $funcstack[1] == _lozenge ]]; then _lozenge "$@"; else compdef _lozenge lozenge; fi
)";
}

std::string fish_script(const std::vector<Place>& all) {
    std::string script = R"(function __lozenge_is_at
    set -l place lozenge
    for word in (commandline -opc)[2..]
        contains -- "$place $word")";
    for (const Place& place : all) script += " " + quoted_word(place.words);
    script += "; and set place \"$place $word\"\n    end\n    test $place = \"$argv\"\nend\n";
    for (const Place& place : all) {
        const std::string start = "complete -c lozenge -n " + quoted_word("__lozenge_is_at " + place.words);
        for (const Option& command : place.commands) {
            script += fmt::format("{} -f -a {} -d {}\n", start, command.name, quoted_word(command.help));
        }
        for (const Option& option : place.options) {
            script += fmt::format("{} -l {}{}{} -d {}\n", start, option.name.substr(2),
                                  option.short_name.empty() ? "" : " -s " + option.short_name.substr(1),
                                  option.value_name.empty() ? "" : " -r", quoted_word(option.help));
        }
    }
    return script;
}

std::string script_for(const std::string& shell) {
    if (shell == "bash") return bash_script(places());
    if (shell == "zsh") return zsh_script(places());
    if (shell == "fish") return fish_script(places());
    refuse("There is no completion for the shell \"{}\". {}", shell, suggest(shell, {"bash", "zsh", "fish"}));
}

int completion_command(const Arguments& arguments) {
    const std::string script = script_for(arguments.operand("SHELL"));
    print_report(arguments, {{"script", script}}, script);
    return exit_done;
}

const Registration completion({.name = "completion",
                               .summary = "Print the script with which a shell completes these commands",
                               .operands = {{"SHELL", "bash, zsh or fish"}},
                               .run = completion_command,
                               .rank = 200});

}  // namespace
}  // namespace lozenge::cli
