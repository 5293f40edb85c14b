#include "output/plot_panels.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace lozenge::plot {
namespace {

Label number_label(double value, int digits = 6) {
    const std::string text = fmt::format("{:.{}g}", value + 0.0, digits);
    const std::size_t e = text.find('e');
    if (e == std::string::npos) return tex("$" + text + "$");
    return tex(fmt::format("${}×10^{{{}}}$", text.substr(0, e), std::stoi(text.substr(e + 1))));
}

/// Such as "t = 12.5", with enough digits to tell the sample from its neighbours.
Label sample_label(const Coordinate& coordinate, std::size_t rank) {
    const double value = coordinate.value(rank);
    const std::size_t neighbour = rank > 0 ? rank - 1 : std::min<std::size_t>(1, coordinate.size() - 1);
    const double gap = std::abs(coordinate.value(neighbour) - value);
    const double digits = gap > 0 ? std::clamp(std::log10(std::abs(value) / gap) + 2, 6.0, 15.0) : 6;
    return symbol(coordinate.name()) + " = " + number_label(value, static_cast<int>(digits));
}

std::optional<double> closed_end(double end) { return std::isfinite(end) ? std::optional(end) : std::nullopt; }

Axis axis_of(const Coordinate& coordinate) {
    Axis axis{symbol(coordinate.name()), coordinate.is_logarithmic()};
    if (coordinate.is_fixed() || coordinate.is_discrete()) return axis;
    axis.low = coordinate.low();
    axis.high = coordinate.high();
    return axis;
}

Curve styled_curve(const Slice& slice, std::size_t along) {
    const Coordinate& coordinate = slice.coordinates[along];
    Curve curve = read_curve(slice, along);
    curve.width = curve.x.size() > 150 ? 0.9 : 1.2;
    if (coordinate.is_fixed() || coordinate.is_discrete()) {
        curve.marker = coordinate.count() <= 40 ? Marker::circle : Marker::dot;
        curve.width = 0.5;
    }
    return curve;
}

Panel empty_panel(const Slice& slice, std::size_t along, const NamedRange& values) {
    return {.title = fixed_values(slice, along),
            .x = axis_of(slice.coordinates[along]),
            .y = {symbol(slice.variable.name), false, closed_end(values.low), closed_end(values.high)}};
}

std::vector<std::size_t> ranks_to_draw(const Coordinate& family) {
    std::vector<std::size_t> ranks;
    const std::size_t count = family.is_discrete() ? family.count() : 4;
    for (std::size_t k = 0; k < count; ++k) {
        const double place = std::lerp(family.low(), family.high(), static_cast<double>(k) / 3);
        const std::size_t rank = family.is_discrete() ? family.begin() + k : family.nearest(place);
        if (ranks.empty() || rank != ranks.back()) ranks.push_back(rank);
    }
    return ranks;
}

/// A quantity that stays within 1% of its first value is shown by its relative change, and any other as it is.
/// A result does not say whether the problem conserves it, so the change is never called an error or a drift.
Panel quantity_panel(const Slice& slice, std::size_t time) {
    Panel panel = curve_panel(slice, time);
    panel.title = {};
    Curve& curve = panel.curves.front();
    const double first = curve.y.front();
    const auto strays = [&](double value) { return std::abs(value - first) > 0.01 * std::abs(first); };
    if (!std::isfinite(first) || first == 0 || std::any_of(curve.y.begin(), curve.y.end(), strays)) return panel;
    for (double& value : curve.y) value = (value - first) / std::abs(first);
    panel.title = panel.y.label + " = " + number_label(first) + tex(" at $t$ = ") + number_label(curve.x.front());
    panel.y.label = "relative change";
    return panel;
}

/// Errors that differ by orders of magnitude get a logarithmic axis.
Panel error_panel(const Coordinate& time, std::vector<Curve> curves) {
    Panel panel{.x = axis_of(time), .y = {tex("$L^2$ error")}, .curves = std::move(curves)};
    if (panel.curves.size() == 1) {
        panel.y.label = panel.y.label + " in " + std::exchange(panel.curves.front().name, {});
        panel.y.low = 0;
        return panel;
    }
    double largest = 0;
    for (const Curve& curve : panel.curves) {
        for (const double error : curve.y) largest = std::fmax(largest, error);
    }
    panel.y.log = largest > 0;
    return panel;
}

}  // namespace

bool has_numbers(const std::vector<double>& values) {
    return std::any_of(values.begin(), values.end(), [](double value) { return std::isfinite(value); });
}

Label fixed_values(const Slice& slice, std::optional<std::size_t> except) {
    Label text;
    for (std::size_t i = 0; i < slice.coordinates.size(); ++i) {
        const Coordinate& coordinate = slice.coordinates[i];
        if (i == except || !coordinate.is_fixed()) continue;
        text = text + (text.empty() ? "" : ", ") + sample_label(coordinate, coordinate.begin());
    }
    return text;
}

Panel map_panel(const Slice& slice, const MapShape& shape, const NamedRange& colours, std::vector<std::string>& notes) {
    auto [map, is_magnitude] = read_map(slice, shape);
    const std::string& name = slice.variable.name;
    map.label = is_magnitude ? "mean |" + symbol(name) + "|" : symbol(name);
    if (is_magnitude) {
        notes.push_back(fmt::format(
            "{0} oscillates within a pixel, so the colours show the mean of |{0}|. Look closer with --range.", name));
    }
    if (std::isfinite(colours.low)) map.low = colours.low;
    if (std::isfinite(colours.high)) map.high = colours.high;
    return {.title = fixed_values(slice),
            .x = axis_of(slice.coordinates[shape.across]),
            .y = axis_of(slice.coordinates[shape.up]),
            .map = std::move(map)};
}

Panel curve_panel(const Slice& slice, std::size_t along, const NamedRange& values) {
    Panel panel = empty_panel(slice, along, values);
    panel.curves.push_back(styled_curve(slice, along));
    return panel;
}

Panel family_panel(const Slice& slice, std::size_t along, std::size_t family, const NamedRange& values) {
    Panel panel = empty_panel(slice, along, values);
    for (const std::size_t rank : ranks_to_draw(slice.coordinates[family])) {
        Curve& curve = panel.curves.emplace_back(styled_curve(slice.at(family, rank), along));
        curve.name = sample_label(slice.coordinates[family], rank) + (has_numbers(curve.y) ? "" : " (no data)");
    }
    return panel;
}

std::vector<Panel> history_panels(const Slice& field, std::size_t time) {
    Slice history = field;
    history.coordinates.pop_back();
    history.variable.dimensions.pop_back();
    std::vector<Panel> panels;
    std::vector<Curve> errors;
    for (const NetcdfReader::Variable& variable : field.file->variables()) {
        if (variable.dimensions != history.variable.dimensions || variable.name == "time") continue;
        history.variable = variable;
        if (field.file->text_attribute(variable.id, "long_name").starts_with("L2 error in ")) {
            errors.push_back(styled_curve(history, time));
            errors.back().name = symbol(variable.name.substr(variable.name.find('_') + 1));
        } else {
            panels.push_back(quantity_panel(history, time));
        }
    }
    if (!errors.empty()) panels.insert(panels.begin(), error_panel(field.coordinates[time], std::move(errors)));
    return panels;
}

}  // namespace lozenge::plot
