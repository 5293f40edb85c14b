// One frame of a result, or of any NetCDF file with u(x), u(time, x) or u(x, time), and perhaps y and z too.
#include <algorithm>
#include <cmath>
#include <lozenge/spelling.hpp>
#include <nlohmann/json.hpp>
#include <sstream>

#include "base/error.hpp"
#include "base/netcdf_encoding.hpp"
#include "base/netcdf_reader.hpp"
#include "job/complex_columns.hpp"
#include "job/file_format.hpp"
#include "job/grid_data.hpp"
#include "job/samples.hpp"
#include "job/strings.hpp"
#include "plugins/host/model.hpp"

namespace lozenge::input {
namespace {

using NetcdfVariable = NetcdfReader::Variable;

std::size_t point_count(const NetcdfReader& file, const NetcdfVariable& coordinate) {
    constexpr std::size_t most_points = 200'000'000;
    const std::size_t length = file.length_of(coordinate.dimensions[0]);
    if (length > most_points) refuse("{}: has more points than the limit of {}.", file.name(), most_points);
    return length;
}

/// "u(time, x)"
std::string shape_text(const NetcdfReader& file, const NetcdfVariable& variable) {
    std::string list;
    for (const int dimension : variable.dimensions) list += (list.empty() ? "" : ", ") + file.name_of(dimension);
    return fmt::format("{}({})", variable.name, list);
}

/// The variable that gives the times along a dimension. It is named time or t, or marked as the CF conventions have
/// it. Any other dimension may be a parameter or a second direction in space.
std::optional<NetcdfVariable> time_along(const NetcdfReader& file, int dimension) {
    std::optional<NetcdfVariable> found;
    for (const NetcdfVariable& variable : file.variables()) {
        if (variable.dimensions != std::vector{dimension}) continue;
        if (variable.name == "time") return variable;
        const bool is_time = variable.name == "t" || same_letters(variable.name, "time") ||
                             file.text_attribute(variable.id, "axis") == "T" ||
                             file.text_attribute(variable.id, "standard_name") == "time";
        if (is_time && (!found || variable.name == file.name_of(dimension))) found = variable;
    }
    return found;
}

/// How far a time may lie from frame number `frame` and still mean it.
double time_tolerance(const std::vector<double>& times, std::size_t frame, double stored_precision) {
    constexpr double typed_precision = 1e-9;  // A time that is given to ten digits is near enough,
    constexpr double share_of_gap = 0.01;     // unless the frames are so close that it falls between two of them.
    double tolerance = typed_precision * std::max(std::abs(times[frame]), std::abs(times.back() - times.front()));
    for (const double other : times) {
        if (other != times[frame]) tolerance = std::min(tolerance, share_of_gap * std::abs(other - times[frame]));
    }
    return std::max(tolerance, stored_precision * std::abs(times[frame]));
}

struct Frame {
    std::size_t index;
    double time;
};

Frame choose_frame(const NetcdfReader& file, const NetcdfVariable& time, std::optional<double> wanted) {
    std::vector<double> times = file.line(time, {0}, 0, point_count(file, time));
    while (!times.empty() && !std::isfinite(times.back())) times.pop_back();
    if (times.empty()) refuse("{}: has no frame yet. Let its run go on.", file.name());
    std::size_t nearest = times.size() - 1;
    if (!wanted) return {nearest, times[nearest]};
    for (std::size_t k = nearest; k-- > 0;) {
        if (std::abs(times[k] - *wanted) <= std::abs(times[nearest] - *wanted)) nearest = k;
    }
    const double precision = NetcdfEncoding(file, time).relative_precision();
    if (std::abs(times[nearest] - *wanted) > time_tolerance(times, nearest, precision)) {
        refuse("{}: has no frame at t = {}. The nearest is at t = {:.15g}, and they run from {:.12g} to {:.12g}.",
               file.name(), *wanted, times[nearest], times.front(), times.back());
    }
    return {nearest, times[nearest]};
}

/// Turns a variable's stored numbers into its values. Refuses a gap, and says what marks it as one.
std::vector<double> values_without_gaps(const NetcdfReader& file, const NetcdfVariable& variable,
                                        std::vector<double> numbers, Samples& samples) {
    const NetcdfEncoding encoding(file, variable);
    std::size_t doubtful = 0;
    for (std::size_t i = 0; i < numbers.size(); ++i) {
        const double value = encoding.value_of(numbers[i]);
        if (!std::isfinite(value)) {
            refuse("{}: {} is missing or NaN{}: {} {}. Mend the file, or choose another \"time\".", samples.description,
                   samples.origin(i), samples.x.empty() ? "" : fmt::format(" at x = {:g}", samples.x[i]), variable.name,
                   encoding.gap_cause(numbers[i]).value_or("is not finite"));
        }
        doubtful += encoding.may_be_unwritten(numbers[i]) ? 1 : 0;
        numbers[i] = value;
    }
    if (doubtful > 0) {
        samples.warnings.push_back(fmt::format(
            "{}: at {} of its points {} holds the number that NetCDF leaves where nothing was written. They were read "
            "as data, since the variable is packed and has no _FillValue. Give it one to settle this.",
            file.name(), doubtful, variable.name));
    }
    return numbers;
}

void require_names(const NetcdfReader& file, const SampleRequest& request) {
    if (request.column.number > 0 || request.x().number > 0 || request.imaginary_column.value_or(Column()).number > 0) {
        refuse("{}: is a NetCDF file, whose variables have no numbers. Choose them by name.", file.name());
    }
}

/// A result lists its complex fields in the attribute complex_fields, as "psi:psi_re,psi_im psi1:p1,q1".
SampleRequest with_listed_parts(const NetcdfReader& file, SampleRequest request) {
    if (request.part == Part::whole || request.imaginary_column) return request;
    const std::string start = request.column.name + ":";
    std::istringstream listed(file.text_attribute(NetcdfReader::global, "complex_fields"));
    for (std::string item; listed >> item;) {
        const std::size_t comma = item.find(',', start.size());
        if (!item.starts_with(start) || comma == std::string::npos) continue;
        request.column = {item.substr(start.size(), comma - start.size())};
        request.imaginary_column = Column{item.substr(comma + 1)};
    }
    return request;
}

/// The real numbers that a request asks for.
struct WantedField {
    NetcdfVariable variable;
    Part part = Part::whole;
    bool is_complex = false;

    /// The imaginary part of a real variable.
    [[nodiscard]] bool is_zero() const { return part == Part::imaginary && !is_complex; }
};

WantedField find_field(const NetcdfReader& file, const SampleRequest& request) {
    require_names(file, request);
    std::vector<std::string> names;
    for (const NetcdfVariable& variable : file.variables()) names.push_back(variable.name);
    const auto has = [&](const std::string& name) { return std::ranges::count(names, name) > 0; };
    if (const auto in_pair = request_in_pair(with_listed_parts(file, request), has)) {
        return {file.variable(in_pair->column.name)};
    }
    const std::string& name = request.column.name;
    if (request.part != Part::whole && !has(name)) {
        refuse("{}: has no variable \"{:.80}\". {} {}", file.name(), name, pair_mend, suggest(name, names));
    }
    if (!has(name) && name.ends_with("_t") && !file.text_attribute(NetcdfReader::global, "derivations").empty()) {
        refuse(
            "{}: has no variable \"{:.80}\", since a result holds rates only on request. Add it to output.fields in "
            "the job that wrote this file, and run that again.",
            file.name(), name);
    }
    const NetcdfVariable whole = file.variable(name);
    if (request.part == Part::whole) return {whole};
    const std::optional<NetcdfVariable> part = file.complex_part(whole, request.part == Part::imaginary);
    return {part.value_or(whole), request.part, part.has_value()};
}

/// Where a frame lies in a variable.
struct FrameLayout {
    std::vector<std::size_t> start;    ///< Its first index along each of the variable's dimensions.
    std::vector<std::size_t> of_axis;  ///< Which of those dimensions is x, which y, and which z.
};

/// Finds the coordinate of each axis, and the dimension of `field` along which it runs.
FrameLayout find_axes(const NetcdfReader& file, const NetcdfVariable& field, const SampleRequest& request,
                      int dimensions, GridSource& source) {
    const std::vector<NetcdfVariable> variables = file.variables();
    FrameLayout layout{std::vector<std::size_t>(field.dimensions.size()), {}};
    for (int axis = 0; axis < dimensions; ++axis) {
        const std::string name = axis == 0 ? request.x().name : axis_names[axis];
        const auto coordinate = std::ranges::find(variables, name, &NetcdfVariable::name);
        const bool is_line = coordinate != variables.end() && coordinate->dimensions.size() == 1;
        const std::size_t place =
            std::ranges::find(field.dimensions, is_line ? coordinate->dimensions[0] : -1) - field.dimensions.begin();
        if (place == field.dimensions.size() || std::ranges::count(layout.of_axis, place) > 0) {
            refuse(
                "{}: {} has no axis {} with a coordinate of that name, and the job has {} dimensions. Give data on a "
                "grid with all the job's axes. A radial profile can be a definition f, and serve as f(sqrt(x^2 + "
                "y^2)).",
                file.name(), shape_text(file, field), name, dimensions);
        }
        layout.of_axis.push_back(place);
        source.coordinates.push_back(file.line(*coordinate, {0}, 0, point_count(file, *coordinate)));
    }
    return layout;
}

/// Chooses the frame. Any dimension besides time and the axes must be a slice, of length 1.
void find_frame(const NetcdfReader& file, const NetcdfVariable& field, const SampleRequest& request,
                FrameLayout& layout, GridSource& source) {
    bool has_time = false;
    for (std::size_t place = 0; place < field.dimensions.size(); ++place) {
        if (std::ranges::count(layout.of_axis, place) > 0) continue;
        const int dimension = field.dimensions[place];
        if (const auto time = has_time ? std::nullopt : time_along(file, dimension)) {
            const Frame frame = choose_frame(file, *time, request.time);
            layout.start[place] = frame.index;
            source.description += fmt::format(" at t = {:.12g}", frame.time);
            has_time = true;
        } else if (file.length_of(dimension) != 1) {
            refuse("{}: {} runs along \"{}\", which is neither time nor an axis of the job. Save one slice of it.",
                   file.name(), shape_text(file, field), file.name_of(dimension));
        }
    }
    if (!has_time && request.time) {
        refuse("{}: {} has no frames to choose from. Remove the key \"time\".", file.name(), shape_text(file, field));
    }
}

}  // namespace

DataOrigin read_origin(const SampleRequest& request) {
    const NetcdfReader file(request.file);
    const NetcdfVariable field = find_field(file, request).variable;
    DataOrigin origin;
    for (const NetcdfVariable& coordinate : file.variables()) {
        const bool is_axis = coordinate.dimensions.size() == 1 && file.length_of(coordinate.dimensions[0]) > 1 &&
                             field.dimensions.size() > 1 &&
                             std::ranges::count(field.dimensions, coordinate.dimensions[0]) > 0;
        for (int axis = 1; is_axis && axis < max_axes; ++axis) {
            if (coordinate.name != axis_names[axis] || coordinate.name == request.x().name) continue;
            origin.dimensions = std::max(origin.dimensions, axis + 1);
        }
    }
    const std::vector<double> domain = file.numbers_attribute(NetcdfReader::global, "domain");
    const auto job = nlohmann::json::parse(file.text_attribute(NetcdfReader::global, "job"), nullptr, false);
    if (!job.is_object() || domain.size() < 2 || request.x().name != "x") return origin;
    const std::string geometry = file.text_attribute(NetcdfReader::global, "geometry");
    const bool is_radial = geometry == "polar" || geometry == "spherical";
    origin.has_centre = is_radial && domain[0] == 0;
    const auto boundary = job.value("boundary", nlohmann::json());
    for (std::size_t axis = 0; axis < std::min<std::size_t>(domain.size() / 2, max_axes); ++axis) {
        const auto& own = boundary.contains(axis_names[axis]) ? boundary[axis_names[axis]] : boundary;
        const bool has_walls = is_radial || own.contains("left") || own.contains("right");
        origin.axes.push_back({{domain[2 * axis], domain[2 * axis + 1]}, !has_walls});
    }
    return origin;
}

std::shared_ptr<const GridData> read_grid_frame(const SampleRequest& request, int dimensions) {
    if (data_format_of(request.file) != DataFormat::netcdf) {
        refuse(
            "{}: is a table, which has one coordinate, and the job has {} dimensions. Give a result, or a NetCDF file "
            "with a variable such as u(y, x).",
            request.file.string(), dimensions);
    }
    const auto file = std::make_shared<const NetcdfReader>(request.file);
    const WantedField wanted = find_field(*file, request);
    const NetcdfVariable& field = wanted.variable;
    GridSource source{request.file, fmt::format("{} in {}", field.name, file->name())};
    FrameLayout layout = find_axes(*file, field, request, dimensions, source);
    find_frame(*file, field, request, layout, source);
    double points = 1;
    for (const std::vector<double>& axis : source.coordinates) points *= static_cast<double>(axis.size());
    constexpr double most_points = 1e11;
    if (points > most_points) refuse("{}: has more points than the limit of {:g}.", file->name(), most_points);
    source.description = describe_part(wanted.part, source.description, wanted.is_complex);
    if (wanted.is_zero()) {
        source.read_row = [](std::size_t, std::span<double> values) { std::ranges::fill(values, 0); };
        return std::make_shared<const GridData>(std::move(source));
    }
    // A row is read many times, and decoding it costs more than the reading. Most rows are stored as they are meant.
    const std::size_t height = source.coordinates[1].size();
    std::vector<bool> is_verbatim(height * (dimensions == 3 ? source.coordinates[2].size() : 1));
    source.read_row = [file, field, layout, height, is_verbatim, encoding = NetcdfEncoding(*file, field)](
                          std::size_t row, std::span<double> values) mutable {
        std::vector<std::size_t> start = layout.start;
        start[layout.of_axis[1]] = row % height;
        if (layout.of_axis.size() == 3) start[layout.of_axis[2]] = row / height;
        const std::vector<double> stored = file->stored_line(field, start, layout.of_axis[0], values.size());
        std::ranges::copy(stored, values.begin());
        if (is_verbatim[row]) return;
        for (double& number : values) number = encoding.value_of(number);
        is_verbatim[row] = std::ranges::equal(stored, values);
    };
    return std::make_shared<const GridData>(std::move(source));
}

Samples read_frame(const SampleRequest& request) {
    const NetcdfReader file(request.file);
    const WantedField wanted = find_field(file, request);
    const NetcdfVariable& field = wanted.variable;
    const NetcdfVariable x = file.variable(request.x().name);
    const std::vector<int>& dimensions = field.dimensions;
    const std::size_t rank = dimensions.size();
    if (rank > 2 || x.dimensions.size() != 1 ||
        std::count(dimensions.begin(), dimensions.end(), x.dimensions[0]) != 1) {
        refuse(
            "{0}: {1} has not the shape {1}(time, x), but the file has {2} and {3}. Name a field of a single run, "
            "not of a scan.",
            file.name(), field.name, shape_text(file, field), shape_text(file, x));
    }
    if (rank == 1 && request.time) {
        refuse("{}: {} has no frames to choose from. Remove the key \"time\".", file.name(), shape_text(file, field));
    }

    Samples samples{request.file, fmt::format("{} in {}", field.name, file.name())};
    const auto counts = [&](const char* name) { return !file.numbers_attribute(NetcdfReader::global, name).empty(); };
    samples.is_of_points = counts("stages") && (counts("points") || counts("points_x"));
    samples.geometry = file.text_attribute(NetcdfReader::global, "geometry");
    const std::size_t along_x = dimensions[0] == x.dimensions[0] ? 0 : 1;
    std::vector<std::size_t> start(rank, 0);
    if (rank == 2) {
        const std::size_t along_time = 1 - along_x;
        const std::optional<NetcdfVariable> time = time_along(file, dimensions[along_time]);
        if (!time) {
            refuse("{}: {} has no times: no variable named time or t runs along \"{}\". Add one, or save one slice.",
                   file.name(), shape_text(file, field), file.name_of(dimensions[along_time]));
        }
        const Frame frame = choose_frame(file, *time, request.time);
        start[along_time] = frame.index;
        samples.description += fmt::format(" at t = {:.12g}", frame.time);
    }
    const std::size_t count = point_count(file, x);
    samples.x = values_without_gaps(file, x, file.stored_line(x, {0}, 0, count), samples);
    samples.values = values_without_gaps(file, field, file.stored_line(field, start, along_x, count), samples);
    if (wanted.is_zero()) std::ranges::fill(samples.values, 0);
    samples.description = describe_part(wanted.part, samples.description, wanted.is_complex);
    return samples;
}

}  // namespace lozenge::input
