#include <algorithm>
#include <set>

#include "job/fields.hpp"
#include "job/sections.hpp"

namespace lozenge::input {
namespace {

constexpr std::int64_t most_output_points = 1'000'000'000;
constexpr std::size_t most_outputs = 100;

std::vector<double> read_positions(const Entry& list, const Values& values, const Mesh& mesh) {
    const double round_off = 1e-13 * mesh.length();
    std::vector<double> positions;
    std::set<double> seen;
    for (const Entry& item : list.items()) {
        const double x = values.real(item);
        if (x < mesh.left - round_off || x > mesh.right + round_off) {
            item.reject("{} lies outside the domain [{}, {}]. Move it inside.", x, mesh.left, mesh.right);
        }
        positions.push_back(std::clamp(x, mesh.left, mesh.right));
        if (!seen.insert(positions.back()).second) item.reject("{} is listed twice. Remove one.", x);
    }
    if (positions.empty()) list.reject("lists no position. Add one, or remove the key.");
    return positions;
}

OutputPoints read_points(const Entry& entry, const Values& values, const Mesh& mesh) {
    using Kind = OutputPoints::Kind;
    if (entry.is_list()) return {.kind = Kind::listed, .positions = read_positions(entry, values, mesh)};
    if (entry.is_text() && formula::is_free_name(entry.text()) && !values.constants().contains(entry.text())) {
        return {entry.choice({"nodes", "corners"}) == 0 ? Kind::nodes : Kind::corners};
    }
    if (!entry.is_text() && !entry.is_number()) entry.expect(R"("nodes", "corners", a count, or a list of positions)");
    return {Kind::evenly_spaced, values.whole(entry, 2, most_output_points)};
}

std::vector<std::string> read_fields(const Entry& list, const Structure& structure) {
    const std::vector<std::string> known = all_field_names(structure);
    std::vector<std::string> fields;
    for (const Entry& item : list.items()) {
        const std::string& name = known[item.choice(known)];
        if (std::count(fields.begin(), fields.end(), name) > 0) item.reject("{} is listed twice. Remove one.", name);
        fields.push_back(name);
    }
    if (fields.empty()) list.reject("lists no field. Add one, or remove the key to have them all.");
    return fields;
}

OutputSettings default_output(const Job& job) {
    std::filesystem::path file = job.file.stem();
    return {.key = "output", .file = file += ".nc", .fields = all_field_names(job.problem.model->structure())};
}

OutputSettings read_output(const Entry& section, const Values& values, const Job& job) {
    if (!section.is_object()) section.expect(R"(an object, such as {"file": "result.nc", "every": 0.5})");
    section.allow({"file", "every", "fields", "points"});
    OutputSettings output = default_output(job);
    output.key = section.key();
    if (const auto file = section.find("file")) {
        output.file = file->text();
        output.names_file = true;
        if (!output.file.has_filename()) file->expect("the name of a file");
    }
    if (const auto every = section.find("every")) output.every = values.positive(*every);
    if (const auto fields = section.find("fields"))
        output.fields = read_fields(*fields, job.problem.model->structure());
    if (const auto points = section.find("points")) output.points = read_points(*points, values, job.problem.mesh);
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
        return;
    }
    const std::vector<Entry> entries = section->is_list() ? section->items() : std::vector{*section};
    if (entries.empty() || entries.size() > most_outputs) {
        section->reject("must list from 1 to {} outputs, but lists {}.", most_outputs, entries.size());
    }
    std::map<std::filesystem::path, std::string> writers;
    for (const Entry& entry : entries) {
        const OutputSettings& output = job.outputs.emplace_back(read_output(entry, values, job));
        if (const auto [writer, is_new] = writers.emplace(resolved_path(output.file), entry.key()); !is_new) {
            entry.reject("{} writes {} too. Give each output its own \"file\".", writer->second, output.file.string());
        }
    }
}

}  // namespace lozenge::input
