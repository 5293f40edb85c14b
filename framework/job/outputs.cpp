#include <algorithm>
#include <cmath>
#include <set>

#include "job/fields.hpp"
#include "job/sections.hpp"

namespace lozenge::input {
namespace {

constexpr std::int64_t most_output_points = 1'000'000'000;
constexpr std::size_t most_outputs = 100;

using PointsKind = OutputPoints::Kind;

bool lies_in(const Mesh& mesh, double x) {
    const double round_off = 1e-13 * mesh.length();
    return x >= mesh.left - round_off && x <= mesh.right + round_off;
}

double read_position(const Entry& entry, const Values& values, const Mesh& mesh) {
    const double x = values.real(entry);
    if (!lies_in(mesh, x))
        entry.reject("{} lies outside the domain [{}, {}]. Move it inside.", x, mesh.left, mesh.right);
    return std::clamp(x, mesh.left, mesh.right);
}

OutputPoints read_positions(const Entry& list, const Values& values, const Mesh& mesh) {
    OutputPoints points{.kind = PointsKind::listed};
    std::set<double> seen;
    for (const Entry& item : list.items()) {
        const double x = points.positions.emplace_back(read_position(item, values, mesh));
        if (!seen.insert(x).second) item.reject("{} is listed twice. Remove one.", values.real(item));
    }
    if (seen.empty()) list.reject("lists no position. Add one, or remove the key.");
    return points;
}

OutputPoints read_scattered_points(const Entry& list, const Values& values, const Problem& problem) {
    const int dimensions = problem.dimensions();
    const std::vector<Entry> items = list.items();
    if (items.empty()) list.reject("lists no point. Add one, or remove the key.");
    OutputPoints points{PointsKind::scattered, std::ssize(items), std::vector<double>(dimensions * items.size())};
    std::set<std::vector<double>> seen;
    for (std::size_t p = 0; p < items.size(); ++p) {
        if (!items[p].is_list() || std::ssize(items[p].items()) != dimensions)
            items[p].expect(dimensions == 2 ? "a point [x, y]" : "a point [x, y, z]");
        std::vector<double> point;
        for (int axis = 0; axis < dimensions; ++axis) {
            point.push_back(read_position(items[p].items()[axis], values, problem.mesh_along(axis)));
            points.positions[axis * items.size() + p] = point.back();
        }
        if (!seen.insert(point).second) items[p].reject("this point is listed twice. Remove one.");
    }
    return points;
}

OutputPoints read_point_count(const Entry& entry, const Values& values) {
    return {PointsKind::evenly_spaced, values.whole(entry, 2, most_output_points)};
}

/// {"stride": k} or {"count": n}.
OutputPoints read_spacing(const Entry& section, const Values& values) {
    section.allow({"stride", "count"});
    if (section.members().size() != 1) section.expect(R"(either {"stride": k} or {"count": n})");
    const Entry member = section.members().front();
    if (member.name() == "count") return read_point_count(member, values);
    return {.stride = values.whole(member, 1, most_output_points)};
}

bool is_plain_word(const Entry& entry, const Values& values) {
    return entry.is_text() && formula::is_free_name(entry.text()) && !values.constants().contains(entry.text());
}

/// One number is a position or a count. Where it could be either, a guess would give a result that looks right.
OutputPoints read_axis_points(const Entry& entry, const Values& values, const Mesh& mesh) {
    if (entry.is_list()) return read_positions(entry, values, mesh);
    if (entry.is_object()) return read_spacing(entry, values);
    if (entry.is_text() && entry.text() == "nodes") return {};
    const double number = values.real(entry);
    if (number < 2 || number != std::round(number))
        return {.kind = PointsKind::listed, .positions = {read_position(entry, values, mesh)}};
    if (lies_in(mesh, number)) {
        entry.reject(
            R"({0} could be a position or a count. Write [{0}] for the slice at {1} = {0}, or {{"count": {0}}} for so )"
            "many points.",
            number, entry.name());
    }
    return read_point_count(entry, values);
}

OutputPoints read_points_by_axis(const Entry& section, const Values& values, const Problem& problem) {
    std::vector<std::string> keys(axis_names.begin(), axis_names.begin() + problem.dimensions());
    keys.insert(keys.end(), {"stride", "count"});
    section.allow(keys);
    if (section.find("stride") || section.find("count")) {
        if (section.members().size() == 1) return read_spacing(section, values);
        section.reject(R"("stride" or "count" here sets every axis, and must stand alone. Move it under an axis, as )"
                       R"(in {{"x": {{"stride": 2}}}}.)");
    }
    OutputPoints points{.kind = PointsKind::by_axis};
    for (int axis = 0; axis < problem.dimensions(); ++axis) {
        const std::optional<Entry> entry = section.find(axis_names[axis]);
        points.axes.push_back(entry ? read_axis_points(*entry, values, problem.mesh_along(axis)) : OutputPoints{});
    }
    return problem.dimensions() == 1 ? points.axes.front() : points;
}

OutputPoints read_points(const Entry& entry, const Values& values, const Problem& problem) {
    if (entry.is_object()) return read_points_by_axis(entry, values, problem);
    if (entry.is_list()) {
        return problem.dimensions() == 1 ? read_positions(entry, values, problem.mesh)
                                         : read_scattered_points(entry, values, problem);
    }
    if (is_plain_word(entry, values))
        return {entry.choice({"nodes", "corners"}) == 0 ? PointsKind::nodes : PointsKind::corners};
    if (!entry.is_text() && !entry.is_number())
        entry.expect(R"("nodes", "corners", a count, a list of positions, or an object such as {"stride": 2})");
    return read_point_count(entry, values);
}

/// In several dimensions, where the nodes are the mesh's points.
double points_in_frame(const OutputPoints& points, const Problem& problem) {
    if (points.kind == PointsKind::scattered) return static_cast<double>(points.count);
    double count = 1;
    for (int axis = 0; axis < problem.dimensions(); ++axis)
        count *= static_cast<double>(points.along(axis).count_among(problem.mesh_along(axis).cells));
    return count;
}

/// Refuses a product of counts that is absurd though each of them is not. The mesh's own size is judged with the run.
void require_countable_points(const Entry& entry, const OutputPoints& points, const Problem& problem) {
    const double count = points_in_frame(points, problem);
    if (count > std::max(static_cast<double>(most_output_points), points_in_frame({}, problem)))
        entry.reject("this gives {:.3g} points, and the limit is {}. Use fewer.", count, most_output_points);
}

std::vector<std::string> read_fields(const Entry& list, const Structure& structure) {
    const std::vector<NamedField> known = named_fields(structure);
    std::vector<std::string> fields;
    for (const Entry& item : list.items()) {
        for (const int part : known[item.choice(names_of(known))].parts) {
            const std::string& name = known[part].name;
            if (std::ranges::count(fields, name) > 0) item.reject("{} is listed twice. Remove one.", name);
            fields.push_back(name);
        }
    }
    if (fields.empty()) list.reject("lists no field. Add one, or remove the key to have them all.");
    return fields;
}

/// In several dimensions those that the PDE fixes, such as the slopes, would be half of a large file.
std::vector<std::string> default_output_fields(const Job& job) {
    const Structure& structure = job.problem.model->structure();
    if (!structure.notation.unknowns.empty()) return shown_fields(job);
    std::vector<std::string> fields;
    for (int field = 0; field < structure.size(); ++field) {
        if (structure.dimensions() == 1 || structure.evolves(field)) fields.push_back(structure.fields[field]);
    }
    if (fields.empty()) fields = structure.fields;
    fields.insert(fields.end(), structure.derived_fields.begin(), structure.derived_fields.end());
    return fields;
}

OutputSettings default_output(const Job& job) {
    std::filesystem::path file = job.file.stem();
    return {.key = "output", .file = file += ".nc", .fields = default_output_fields(job)};
}

/// Where the usual hundred frames would fill a disk, the job gets some of them.
void thin_default_frames(OutputSettings& output, Job& job) {
    constexpr double most_bytes = 6e8;
    if (output.every || output.times || job.problem.dimensions() == 1) return;
    const double frame_bytes =
        points_in_frame(output.points, job.problem) * static_cast<double>(sizeof(double) * output.fields.size());
    int intervals = 100;
    for (const int fewer : {50, 20, 10, 5, 2, 1}) {
        if ((intervals + 1) * frame_bytes > most_bytes) intervals = fewer;
    }
    if (intervals == 100) return;
    output.every = std::abs(job.time.end - job.time.start) / intervals;
    job.notes.push_back(
        fmt::format("A frame takes {:.0f} MB, so by default {} gets {} of them. For more, set {}.every.",
                    frame_bytes / 1e6, output.key, intervals + 1, output.key));
}

std::vector<double> read_frame_times(const Entry& list, const Values& values, const TimeSettings& time) {
    if (!list.is_list()) list.expect("a list of times, such as [0.5, 2, 7]");
    const double round_off = 1e-14 * std::max(std::abs(time.start), std::abs(time.end));
    const auto [least, most] = std::minmax(time.start, time.end);
    std::vector<double> times;
    for (const Entry& item : list.items()) {
        const double t = times.emplace_back(values.real(item));
        if (t >= least - round_off && t <= most + round_off) continue;
        item.reject("{} lies outside the run, which goes from {} to {}. Remove it, or move time.end.", t, time.start,
                    time.end);
    }
    return times;
}

OutputSettings read_output(const Entry& section, const Values& values, const Job& job) {
    if (!section.is_object()) section.expect(R"(an object, such as {"file": "result.nc", "every": 0.5})");
    section.allow({"file", "every", "times", "fields", "points"});
    OutputSettings output = default_output(job);
    output.key = section.key();
    if (const auto file = section.find("file")) {
        output.file = file->text();
        output.names_file = true;
        if (!output.file.has_filename()) file->expect("the name of a file");
    }
    if (const auto every = section.find("every")) output.every = values.positive(*every);
    if (const auto times = section.find("times"); times && !job.is_to_relax) {
        if (output.every) {
            times->reject("{}.every sets the frames too. Keep one of the two, or give each an output of its own.",
                          output.key);
        }
        output.times = read_frame_times(*times, values, job.time);
    }
    if (const auto fields = section.find("fields"))
        output.fields = read_fields(*fields, job.problem.model->structure());
    if (const auto points = section.find("points")) {
        output.points = read_points(*points, values, job.problem);
        require_countable_points(*points, output.points, job.problem);
    }
    return output;
}

/// One spelling for each file, whether or not it exists.
std::filesystem::path resolved_path(const std::filesystem::path& file) {
    std::error_code error;
    const std::filesystem::path path = std::filesystem::weakly_canonical(std::filesystem::absolute(file, error), error);
    return error ? file : path;
}

}  // namespace

void read_outputs(const Entry& root, const Values& values, Job& job) {
    const std::optional<Entry> section = root.find("output");
    if (!section) {
        job.outputs = {default_output(job)};
        thin_default_frames(job.outputs.front(), job);
        return;
    }
    const std::vector<Entry> entries = section->is_list() ? section->items() : std::vector{*section};
    if (entries.empty() || entries.size() > most_outputs) {
        section->reject("must list from 1 to {} outputs, but lists {}.", most_outputs, entries.size());
    }
    std::map<std::filesystem::path, std::string> writers;
    for (const Entry& entry : entries) {
        OutputSettings& output = job.outputs.emplace_back(read_output(entry, values, job));
        thin_default_frames(output, job);
        if (const auto [writer, is_new] = writers.emplace(resolved_path(output.file), entry.key()); !is_new) {
            entry.reject("{} writes {} too. Give each output its own \"file\".", writer->second, output.file.string());
        }
    }
}

}  // namespace lozenge::input

namespace lozenge {

std::vector<std::string> shown_fields(const Job& job) {
    const Structure& structure = job.problem.model->structure();
    std::vector<std::string> all = input::all_field_names(structure);
    if (structure.notation.unknowns.empty()) return all;
    std::vector<std::string> names;
    for (const NamedField& unknown : unknown_fields(structure)) {
        for (const int part : unknown.parts) names.push_back(all[part]);
    }
    names.insert(names.end(), job.derived_fields.begin(), job.derived_fields.end());
    return names;
}

}  // namespace lozenge
