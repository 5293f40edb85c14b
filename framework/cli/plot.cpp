#include <fmt/format.h>

#include <cmath>
#include <lozenge/formula.hpp>
#include <nlohmann/json.hpp>

#include "base/error.hpp"
#include "base/whole_file.hpp"
#include "cli/console.hpp"
#include "cli/picture_file.hpp"
#include "cli/plotter.hpp"

namespace lozenge::cli {
namespace {

/// A number or a formula such as 2*pi.
double finite_number(const char* option, const std::string& text) {
    try {
        const double value = formula::parse(text, {}).constant().value_or(NAN);
        if (!std::isfinite(value)) refuse("{}: \"{}\" is not finite. Give a number.", option, text);
        return value;
    } catch (const formula::Error& error) {
        refuse("{}: {}", option, error.what());
    }
}

/// The parts of `text` before and after `mark`.
std::pair<std::string, std::string> split_at(char mark, const std::string& text, const char* option, const char* form) {
    const std::size_t place = text.find(mark);
    if (place == std::string::npos)
        refuse("{0}: \"{1}\" has no '{2}'. Write it as in {0} {3}.", option, text, mark, form);
    return {text.substr(0, place), text.substr(place + 1)};
}

/// The name and both ends. An end that is left out is null.
Json parse_range(const std::string& text) {
    const auto [name, ends] = split_at('=', text, "--range", "x=-10:10");
    const auto [low, high] = split_at(':', ends, "--range", "x=-10:10");
    const double from = low.empty() ? -HUGE_VAL : finite_number("--range", low);
    const double to = high.empty() ? HUGE_VAL : finite_number("--range", high);
    if (from >= to) refuse("--range: \"{}\" is empty. Give the lower end first.", text);
    return Json::array({name, Json::array({from, to})});
}

Json parse_size(const std::string& size) {
    const auto [width, height] = split_at('x', size, "--size", "7x5");
    return Json::array({finite_number("--size", width), finite_number("--size", height)});
}

/// The options as `lozenge.plot` names them. The plotter judges their values.
Json plot_options(const Arguments& arguments) {
    Json options{{"at", Json::array()}, {"range", Json::array()}, {"math", arguments.has("--math")}};
    for (const std::string name : {"field", "panel", "title", "xlabel", "ylabel", "label", "cmap"}) {
        if (const auto text = arguments.value("--" + name)) options[name] = *text;
    }
    for (const std::string name : {"dpi", "frames", "fps"}) {
        if (const auto count = arguments.integer("--" + name, 1, 1'000'000)) options[name] = *count;
    }
    if (const auto size = arguments.value("--size")) options["size"] = parse_size(*size);
    for (const std::string& text : arguments.values("--at")) {
        const auto [name, value] = split_at('=', text, "--at", "x=0");
        options["at"].push_back(Json::array({name, finite_number("--at", value)}));
    }
    for (const std::string& text : arguments.values("--range")) options["range"].push_back(parse_range(text));
    return options;
}

int plot_result(const Arguments& arguments) {
    const Json options = plot_options(arguments);
    const std::string& result = arguments.operand("RESULT");
    require_regular_file(result);
    const std::string file =
        arguments.nonempty_value("--output").value_or(std::filesystem::path(result).replace_extension(".png").string());
    check_picture_file(file, {result}, Motion::allowed);

    // A path need not be UTF-8, as text in JSON must, so it goes as a list of bytes.
    const std::string path = std::filesystem::canonical(result);
    const Json answer = draw_picture({{"kind", "result"},
                                      {"path", std::vector<unsigned char>(path.begin(), path.end())},
                                      {"name", result},
                                      {"options", options}},
                                     file);
    const Json report{{"status", "done"},
                      {"file", file},
                      {"field", answer.at("field")},
                      {"warnings", answer.at("warnings")},
                      {"shown", answer.at("shown")}};
    print_report(arguments, report, summary_line("Picture", file));
    return exit_done;
}

const Registration plot_command(
    {.name = "plot",
     .summary = "Draw the result of a run or a scan",
     .operands = {{"RESULT", "The result, a NetCDF file"}},
     .options = {{"--output", "FILE",
                  "A .png, .svg or .pdf, or a .gif or .mp4 movie (default: RESULT's name with .png)", "-o"},
                 {"--field", "NAME", "The field or quantity to draw (default: the physical field)"},
                 {"--panel", "NAME",
                  "Draw only this: map, planes, curves, waterfall, spectrum, error, or an invariant"},
                 {"--at", "NAME=VALUE", "Hold x, y, z, t or a scan's parameter at one value (repeatable)", "", true},
                 {"--range", "NAME=LOW:HIGH", "Show this part of a coordinate or of the field (repeatable)", "", true},
                 {"--title", "TEXT", "The title, or \"\" for none (default: the file's and the plugin's name)"},
                 {"--xlabel", "TEXT", "The label of the horizontal axis"},
                 {"--ylabel", "TEXT", "The label of the vertical axis"},
                 {"--label", "TEXT", "The field's name on its axis and colour bar"},
                 {"--math", "", "Set what lies between dollars in the title and labels as mathematics"},
                 {"--cmap", "NAME", "One of matplotlib's colour maps, such as magma"},
                 {"--frames", "N",
                  "The most frames of a movie (default: 120), times of a plane (4), or curves of a waterfall (30)"},
                 {"--fps", "N", "A movie's frames per second (default: 20)"},
                 {"--size", "WIDTHxHEIGHT", "In inches, as in 7x5"},
                 {"--dpi", "N", "Pixels per inch of a PNG or a heat map (default: 200)"}},
     .run = plot_result,
     .rank = 10});

}  // namespace
}  // namespace lozenge::cli
