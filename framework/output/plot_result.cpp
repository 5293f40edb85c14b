// Chooses what to show of a result, and arranges the panels.
#include "output/plot_result.hpp"

#include <algorithm>
#include <lozenge/spelling.hpp>
#include <set>

#include "base/error.hpp"
#include "output/plot_panels.hpp"
#include "output/provenance.hpp"

namespace lozenge::plot {
namespace {

/// The named variable or the first field. Its dimensions are any of a scan, then time, then x unless it is an integral.
NetcdfReader::Variable choose_variable(const NetcdfReader& file, const std::optional<std::string>& wanted) {
    std::vector<std::string> known;
    for (const NetcdfReader::Variable& variable : file.variables()) {
        const auto is_from_end = [&](std::size_t place, const char* name) {
            const std::vector<int>& all = variable.dimensions;
            return all.size() > place && file.name_of(all[all.size() - 1 - place]) == name;
        };
        const bool is_field = is_from_end(0, "x") && is_from_end(1, "time");
        if (!is_field && (!is_from_end(0, "time") || variable.name == "time")) continue;
        if (wanted ? variable.name == *wanted : is_field) return variable;
        known.push_back(variable.name);
    }
    if (!wanted || known.empty()) {
        refuse("{}: has no field such as u(time, x). Give a result of `lozenge run` or `lozenge scan`.", file.name());
    }
    refuse("--field: {} has no field \"{}\". {}", file.name(), *wanted, suggest(*wanted, known));
}

Slice whole_slice(const NetcdfReader& file, const std::optional<std::string>& field) {
    const double format = file.number_attribute(NetcdfReader::global, "format_version", 0);
    if (format > result_format_version && !file.text_attribute(NetcdfReader::global, "lozenge_version").empty()) {
        refuse("{}: has format version {}, and this Lozenge reads up to {}. Use a newer one.", file.name(), format,
               result_format_version);
    }
    Slice slice{&file, choose_variable(file, field)};
    for (const int dimension : slice.variable.dimensions) slice.coordinates.emplace_back(file, dimension);
    return slice;
}

/// Applies the request's points and ranges. Returns the range of the field.
NamedRange select_parts(Slice& slice, const PlotRequest& request, std::vector<std::string>& notes) {
    std::set<const Coordinate*> chosen;
    const auto coordinate = [&](const char* option, const std::string& name, std::vector<std::string> known) -> auto& {
        for (Coordinate& each : slice.coordinates) {
            known.push_back(each.name());
            if (each.name() != name && (name != "time" || each.name() != "t")) continue;
            if (!chosen.insert(&each).second)
                refuse("{}: {} is chosen twice. Give it one value or one range.", option, name);
            return each;
        }
        refuse("{}: {} in {} has no coordinate \"{}\". {}", option, slice.variable.name, slice.file->name(), name,
               suggest(name, known));
    };
    for (const auto& [name, value] : request.points) {
        Coordinate& fixed = coordinate("--at", name, {});
        fixed.fix_at(value);
        if (std::abs(fixed.low() - value) <= 1e-9 * std::abs(value)) continue;
        notes.push_back(fmt::format("The nearest to {0} = {1:.10g} is {0} = {2:.10g}.", name, value, fixed.low()));
    }
    NamedRange values;
    for (const NamedRange& range : request.ranges) {
        if (range.name == slice.variable.name) {
            values = range;
        } else {
            coordinate("--range", range.name, {slice.variable.name}).limit_to(range.low, range.high);
        }
    }
    return values;
}

/// Leaves at most two coordinates free, and returns them. In order of preference they are the parameter with the most
/// values, time, the other parameters and x.
std::vector<std::size_t> choose_free(Slice& slice, std::vector<std::string>& notes) {
    std::vector<Coordinate>& all = slice.coordinates;
    std::vector<std::size_t> free;
    for (std::size_t i = 0; i < all.size(); ++i) {
        if (!all[i].is_fixed()) free.push_back(i);
    }
    const auto after_parameters =
        std::find_if(free.begin(), free.end(), [&](auto i) { return !all[i].is_parameter(); });
    std::stable_sort(free.begin(), after_parameters, [&](auto a, auto b) { return all[a].count() > all[b].count(); });
    const bool time_is_free = after_parameters != free.end() && all[*after_parameters].name() == "t";
    if (time_is_free && after_parameters != free.begin()) {
        std::rotate(free.begin() + 1, after_parameters, after_parameters + 1);  // Time moves up to second place.
    }
    for (; free.size() > 2; free.pop_back()) {
        Coordinate& spare = all[free.back()];
        spare.fix_at_rank(spare.is_parameter() ? spare.begin() : spare.nearest(spare.low() / 2 + spare.high() / 2));
        notes.push_back(
            fmt::format("This is at {0} = {1:.10g}. Choose another with --at {0}=VALUE.", spare.name(), spare.low()));
    }
    return free;
}

/// Puts panels on the page for one slice.
class Composer {
public:
    Composer(const Slice& slice, NamedRange values, ResultPicture& picture)
        : slice_(slice), values_(std::move(values)), figure_(picture.figure), notes_(picture.notes) {
        while (coordinate(time_).is_parameter()) ++time_;
    }

    void compose(const std::vector<std::size_t>& free) {
        const std::size_t last = slice_.coordinates.size() - 1;
        if (free.size() < 2) {
            const std::size_t along = free.empty() ? last : free[0];
            add_curves(curve_panel(slice_, along, values_), along == time_ && time_ != last);
        } else if (coordinate(free[0]).is_parameter()) {
            add_scan(free[0], free[1]);
        } else if (coordinate(last).is_discrete()) {
            add_curves(family_panel(slice_, time_, last, values_), true);
        } else {
            add_space_time(last);
        }
    }

private:
    [[nodiscard]] const Coordinate& coordinate(std::size_t which) const { return slice_.coordinates[which]; }

    void set_page(int columns, double width, double height) {
        figure_.columns = columns;
        if (figure_.width == 0) figure_.width = width;
        if (figure_.height == 0) figure_.height = height * figure_.width / width;
    }

    /// Call it after `set_page`. The map is sampled about as finely as it is drawn.
    void add_map(std::size_t across, std::size_t up, int row_span) {
        const auto pixels = [&](double points) {
            return static_cast<std::size_t>(std::clamp(0.8 * points * figure_.dpi / 72, 100.0, 2000.0));
        };
        const MapShape shape{across, up, pixels(figure_.width / figure_.columns), pixels(figure_.height)};
        figure_.panels.insert(figure_.panels.begin(), map_panel(slice_, shape, values_, notes_))->row_span = row_span;
    }

    void add_histories() {
        for (Panel& panel : history_panels(slice_, time_)) figure_.panels.push_back(std::move(panel));
    }

    /// The diagram fills the left column down to where the small panels can pair up.
    void add_space_time(std::size_t space) {
        figure_.panels.push_back(family_panel(slice_, space, time_, values_));
        figure_.panels.front().title = {};
        add_histories();
        const int others = static_cast<int>(figure_.panels.size());
        const int span = others < 2 ? 1 : 2 + others % 2;
        const int rows = (others + span) / 2;
        set_page(2, 504, std::max(240, 24 + 124 * rows));
        add_map(space, time_, span);
    }

    void add_curves(Panel panel, bool with_histories) {
        figure_.panels.push_back(std::move(panel));
        if (with_histories) add_histories();
        const int others = static_cast<int>(figure_.panels.size()) - 1;
        if (others == 0) return set_page(1, 400, 260);
        const int rows = 1 + (others + 1) / 2;
        figure_.panels.front().column_span = 2;
        if (others % 2 == 1) figure_.panels[1].column_span = 2;
        set_page(2, 504, 24 + 130 * rows);
    }

    /// Under a map over time lies the last frame, in which a scan's outcomes show.
    void add_scan(std::size_t parameter, std::size_t other) {
        const auto is_few = [&](std::size_t i) {
            return coordinate(i).is_discrete() && coordinate(i).count() <= most_curves;
        };
        if (is_few(other)) return add_curves(family_panel(slice_, parameter, other, values_), false);
        if (is_few(parameter)) return add_curves(family_panel(slice_, other, parameter, values_), false);
        set_page(1, 504, other == time_ ? 380 : 320);
        add_map(parameter, other, 3);
        if (other != time_) return;
        Panel outcome =
            curve_panel(slice_.at(time_, coordinate(time_).nearest(coordinate(time_).high())), parameter, values_);
        if (const auto& map = figure_.panels.front().map) {
            outcome.x.low = map->left;
            outcome.x.high = map->right;
        }
        figure_.panels.front().x.label = {};
        figure_.panels.push_back(std::move(outcome));
    }

    const Slice& slice_;
    NamedRange values_;
    Figure& figure_;
    std::vector<std::string>& notes_;
    std::size_t time_ = 0;
};

/// How the first panel's gaps look, if it has any. Refuses a panel with nothing else.
std::optional<std::string> look_of_gaps(const Panel& panel, const Slice& slice) {
    std::vector<const std::vector<double>*> parts;
    if (panel.map) parts.push_back(&panel.map->values);
    for (const Curve& curve : panel.curves) parts.push_back(&curve.y);
    if (std::none_of(parts.begin(), parts.end(), [](const auto* part) { return has_numbers(*part); })) {
        refuse(
            "{}: has no numbers for {} there: its run failed or has not come so far. Choose another part with --at or "
            "--range.",
            slice.file->name(), slice.variable.name);
    }
    for (const std::vector<double>* part : parts) {
        if (!std::all_of(part->begin(), part->end(), [](double value) { return std::isfinite(value); })) {
            return panel.map ? "grey" : "left out";
        }
    }
    return std::nullopt;
}

}  // namespace

ResultPicture picture_of_result(const PlotRequest& request) {
    const NetcdfReader file(request.result);
    Slice slice = whole_slice(file, request.field);
    ResultPicture picture{request.page, slice.variable.name};
    const NamedRange values = select_parts(slice, request, picture.notes);
    Composer(slice, values, picture).compose(choose_free(slice, picture.notes));

    const std::string plugin = file.text_attribute(NetcdfReader::global, "plugin");
    const std::string name = request.result.filename().string();
    picture.figure.title = request.title.value_or(plugin.empty() ? name : fmt::format("{} ({})", name, plugin));
    for (const Coordinate& each : slice.coordinates) picture.shown.push_back({each.name(), each.low(), each.high()});
    if (const auto look = look_of_gaps(picture.figure.panels.front(), slice)) {
        picture.warnings.push_back(
            fmt::format("Some values of {} are missing or not finite, and are {}.", picture.field, *look));
    }
    return picture;
}

}  // namespace lozenge::plot
