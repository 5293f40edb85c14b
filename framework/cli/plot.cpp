#include <fmt/format.h>

#include <cmath>
#include <lozenge/formula.hpp>
#include <nlohmann/json.hpp>

#include "base/error.hpp"
#include "base/whole_file.hpp"
#include "cli/console.hpp"
#include "output/figure_file.hpp"
#include "output/plot_result.hpp"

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

plot::NamedRange parse_range(const std::string& text) {
    const auto [name, ends] = split_at('=', text, "--range", "x=-10:10");
    const auto [low, high] = split_at(':', ends, "--range", "x=-10:10");
    plot::NamedRange range{name};
    if (!low.empty()) range.low = finite_number("--range", low);
    if (!high.empty()) range.high = finite_number("--range", high);
    if (range.low >= range.high) refuse("--range: \"{}\" is empty. Give the lower end first.", text);
    return range;
}

plot::Figure parse_page(const Arguments& arguments) {
    constexpr double points_per_inch = 72;
    plot::Figure page;
    if (const auto dpi = arguments.integer("--dpi", 50, 600)) page.dpi = *dpi;
    if (const auto size = arguments.value("--size")) {
        const auto points = [&](const std::string& text) {
            const double inches = finite_number("--size", text);
            if (inches < 2 || inches > 20)
                refuse("--size: \"{}\" cannot be used. Give from 2 to 20 inches a side.", *size);
            return inches * points_per_inch;
        };
        const auto [width, height] = split_at('x', *size, "--size", "7x5");
        page.width = points(width);
        page.height = points(height);
    }
    return page;
}

int plot_result(const Arguments& arguments) {
    plot::PlotRequest request{.result = arguments.operand("RESULT"),
                              .field = arguments.value("--field"),
                              .page = parse_page(arguments),
                              .title = arguments.value("--title")};
    for (const std::string& text : arguments.values("--at")) {
        const auto [name, value] = split_at('=', text, "--at", "x=0");
        request.points.push_back({name, finite_number("--at", value)});
    }
    for (const std::string& text : arguments.values("--range")) request.ranges.push_back(parse_range(text));
    require_regular_file(request.result);
    const std::string file = arguments.nonempty_value("--output")
                                 .value_or(std::filesystem::path(request.result).replace_extension(".png").string());
    plot::check_figure_file(file, {request.result});

    const plot::ResultPicture picture = plot::picture_of_result(request);
    for (const std::string& note : picture.notes) log_info(note);
    for (const std::string& warning : picture.warnings) log_warning(warning);
    plot::save(picture.figure, file);

    Json report{{"status", "done"}, {"file", file}, {"field", picture.field}, {"warnings", picture.warnings}};
    for (const plot::NamedRange& part : picture.shown) report["shown"][part.name] = {part.low, part.high};
    print_report(arguments, report, fmt::format("{:<12} {}", "Picture", file));
    return exit_done;
}

const Registration plot_command(
    {.name = "plot",
     .summary = "Draw the result of a run or a scan",
     .operands = {{"RESULT", "The result, a NetCDF file"}},
     .options = {{"--output", "FILE", "A .png, .svg or .pdf file (default: the result's name with .png)", "-o"},
                 {"--field", "NAME", "The field or quantity to draw (default: the first field)"},
                 {"--at", "NAME=VALUE", "Hold x, t or a scan's parameter at one value (repeatable)", "", true},
                 {"--range", "NAME=LOW:HIGH", "Show this part of a coordinate or of the field (repeatable)", "", true},
                 {"--title", "TEXT", "The title, or \"\" for none (default: the file's and the plugin's name)"},
                 {"--size", "WIDTHxHEIGHT", "In inches, as in 7x5"},
                 {"--dpi", "N", "Pixels per inch of a PNG or a heat map (default: 200)"}},
     .run = plot_result,
     .rank = 10});

}  // namespace
}  // namespace lozenge::cli
