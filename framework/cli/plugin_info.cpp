// lozenge plugin info
#include <fmt/format.h>

#include <nlohmann/json.hpp>
#include <span>

#include "base/error.hpp"
#include "cli/console.hpp"
#include "cli/plugin_options.hpp"
#include "plugins/host/plugin.hpp"
#include "plugins/tools/sharing.hpp"

namespace lozenge::cli {
namespace {

Json json_of(const ParameterValue& value) {
    if (value.kind != ParameterKind::list)
        return value.kind == ParameterKind::text ? Json(value.text) : Json(value.number);
    Json items = Json::array();
    for (const ParameterValue& item : value.items) items.push_back(json_of(item));
    return items;
}

void describe_parameter(const Parameter& parameter, Json& report, std::string& text) {
    const bool is_number = parameter.kind == ParameterKind::number;
    const char* const kind = is_number ? "number" : parameter.kind == ParameterKind::text ? "text" : "list";
    report.push_back({{"name", parameter.name},
                      {"kind", kind},
                      {"help", parameter.help},
                      {"default", parameter.default_value ? json_of(*parameter.default_value) : Json()},
                      {"required", parameter.required},
                      {"may_vary", parameter.may_vary},
                      {"minimum", parameter.minimum},
                      {"maximum", parameter.maximum}});
    text += fmt::format("  {}{} ({}{}{})\n", parameter.name,
                        parameter.default_value ? " = " + to_string(*parameter.default_value) : "",
                        is_number ? parameter.range() : kind, parameter.may_vary ? ", or a formula in x and t" : "",
                        parameter.required ? "; required" : "");
    if (!parameter.help.empty()) text += fmt::format("      {}\n", parameter.help);
}

/// The step as an equation, and the name of its kind.
std::pair<std::string, const char*> statement_of(const StartStep& step) {
    switch (step.kind) {
        case StartStep::Kind::derivative: {
            std::string axes;
            for (int axis = 0; axis < max_axes; ++axis) axes.append(step.orders[axis], *axis_names[axis]);
            return {fmt::format("{} = ({})_{}", step.name, step.of, axes), "derivative"};
        }
        case StartStep::Kind::potential:
            return {fmt::format("({})_x = {}", step.name, step.of), "potential"};
        case StartStep::Kind::integral:
            return {fmt::format("({})_x = {}", step.name, step.of), "integral"};
        case StartStep::Kind::inverse_laplacian:
            return {fmt::format("laplacian({}) = {}", step.name, step.of), "inverse_laplacian"};
        case StartStep::Kind::formula:
            break;
    }
    return {fmt::format("{} = {}", step.name, step.of), "formula"};
}

/// Adds only what the model has, under the key "notation".
void describe_notation(const Structure& structure, Json& report, std::string& text) {
    const Notation& notation = structure.notation;
    const auto add = [&](const char* key, const Json& item, const std::string& line) {
        Json& items = report["notation"][key];
        text += fmt::format("{:16}{}\n", items.empty() ? key : "", line);
        items.push_back(item);
    };
    for (const auto& [name, real, imaginary] : notation.complex_fields) {
        add("complex_fields", {{"name", name}, {"real", real}, {"imaginary", imaginary}},
            fmt::format("{} = {} + i {}", name, real, imaginary));
    }
    for (const auto& [name, order] : notation.unknowns) {
        add("unknowns", {{"name", name}, {"order", order}}, fmt::format("{}, of order {} in time", name, order));
    }
    for (std::size_t f = 0; f < notation.meanings.size(); ++f) {
        const std::string& field = structure.fields[f];
        const std::string& meaning = notation.meanings[f];
        if (meaning == field) continue;
        add("meanings", {{"field", field}, {"meaning", meaning}}, fmt::format("{}: {}", field, meaning));
    }
    for (const StartStep& step : notation.start) {
        const auto [statement, kind] = statement_of(step);
        Json item{{"name", step.name}, {"kind", kind}, {"of", step.of}};
        if (step.kind == StartStep::Kind::derivative) item["orders"] = step.orders;
        add("start", item, statement);
    }
    for (const auto& [name, field, factor] : notation.damped) {
        add("damped", {{"name", name}, {"field", field}, {"factor", factor}},
            fmt::format("{}: {} times the rate, on {}", name, factor, field));
    }
    for (const std::string& weight : notation.weights) add("weights", weight, weight);
}

std::string origin_of_plugin(const std::filesystem::path& file, const SearchPath& search_path) {
    for (const PluginFile& listed : list_plugins(search_path)) {
        if (listed.file == file) return listed.origin;
    }
    return "path";
}

int info_command(const Arguments& arguments) {
    const std::filesystem::path file = plugin_named(arguments.operand("NAME"), arguments);
    const Plugin plugin(file);
    const PluginDescription& about = plugin.description();
    Json report{{"name", about.name}, {"version", about.version}};
    std::string text = fmt::format("{} {}\n", about.name, about.version);
    const auto add = [&](const char* key, const Json& value) {
        report[key] = value;
        const auto words =
            value.is_array() ? value.get<std::vector<std::string>>() : std::vector{value.get<std::string>()};
        if (!words.empty() && !words.front().empty()) text += fmt::format("{:16}{}\n", key, fmt::join(words, ", "));
    };
    add("equation", about.equation);
    const ParameterValues given = parameters_set_by(arguments);
    try {
        const ParameterValues values = given.empty() ? plugin.examples() : given;
        const std::vector<int> dimensions = plugin.dimensions(values);
        const Structure structure = plugin.create(values, {}, dimensions.front())->structure();
        report["dimensions"] = dimensions;
        text += fmt::format("{:16}{}\n", "dimensions", fmt::join(dimensions, ", "));
        add("fields", structure.fields);
        for (const int more : std::span(dimensions).subspan(1)) {
            add(fmt::format("fields_{}d", more).c_str(), plugin.create(values, {}, more)->structure().fields);
        }
        add("derived_fields", structure.derived_fields);
        add("invariants", structure.invariants);
        describe_notation(structure, report, text);
    } catch (const Refusal& refusal) {
        if (!given.empty()) throw;
        log_warning(fmt::format("Its fields are not known, since {}", refusal.what()));
    }
    add("authors", about.authors);
    add("citation", about.citation);
    add("origin", origin_of_plugin(file, search_path_of(arguments)));
    add("file", about.file);
    add("sha256", about.sha256);
    add("examples", example_jobs(about.file));
    report["parameters"] = Json::array();
    text += about.parameters.empty() ? "no parameters\n" : "parameters\n";
    for (const Parameter& parameter : about.parameters) describe_parameter(parameter, report["parameters"], text);
    print_report(arguments, report, text);
    return exit_done;
}

const Registration plugin_info({.name = "plugin info",
                                .summary = "Show a plugin's equation, dimensions, fields, parameters and citation",
                                .operands = {{"NAME", "A plugin's name, or the path of its library"}},
                                .options = {plugin_version_option(), parameter_option()},
                                .run = info_command,
                                .rank = 2});

}  // namespace
}  // namespace lozenge::cli
