#include "job/table_reach.hpp"

#include <algorithm>
#include <cmath>

#include "job/defined_table.hpp"

namespace lozenge::input {
namespace {

/// As shares of the run. The last is just past its end, where the last row of diamonds reaches.
constexpr std::array sampled_times{0.0, 0.25, 0.5, 0.75, 1.0, 1.01};

/// A product grid over the domain, ends included, and over the run: an array for each of x, t, y and z. The time varies
/// slowest.
std::vector<std::vector<double>> reach_sample(const Job& job, bool at_start) {
    constexpr std::array<std::size_t, max_axes> points_on_axis{129, 9, 5};
    const int dimensions = job.problem.dimensions();
    const std::size_t width = points_on_axis[dimensions - 1], times = at_start ? 1 : sampled_times.size();
    std::size_t count = times;
    for (int axis = 0; axis < dimensions; ++axis) count *= width;
    std::vector<std::vector<double>> sample(1 + dimensions, std::vector<double>(count));
    for (std::size_t p = 0; p < count; ++p) {
        std::size_t rest = p;
        for (int axis = 0; axis < dimensions; ++axis, rest /= width) {
            const Mesh& mesh = job.problem.mesh_along(axis);
            const double share = static_cast<double>(rest % width) / static_cast<double>(width - 1);
            sample[variable_of_axis(axis)][p] = std::lerp(mesh.left, mesh.right, share);
        }
        sample[variable_t][p] = std::lerp(job.time.start, job.time.end, sampled_times[rest]);
    }
    return sample;
}

/// A wall's formulas are read on the wall alone. Their keys are like boundary.left.u or boundary.y.right.u.
void move_to_wall(const std::string& key, const Problem& problem, std::vector<std::vector<double>>& sample) {
    for (int axis = 0; axis < problem.dimensions(); ++axis) {
        for (const Side side : both_sides) {
            if (!key.starts_with(fmt::format("boundary.{}.{}", axis_names[axis], name_of(side))) &&
                !(axis == 0 && key.starts_with(fmt::format("boundary.{}", name_of(side))))) {
                continue;
            }
            std::ranges::fill(sample[variable_of_axis(axis)], problem.mesh_along(axis).end(side));
        }
    }
}

void add_once(std::vector<std::string>& lines, const std::string& start, const std::string& rest) {
    const auto is_same = [&](const std::string& line) { return line.starts_with(start); };
    if (std::ranges::none_of(lines, is_same)) lines.push_back(start + rest);
}

/// Where a field will go is not known, so the user is told what the table covers.
void note_table_at_field(const Entry& entry, const formula::Function& table, Job& job) {
    for (const double far : {-HUGE_VAL, HUGE_VAL}) {
        const std::optional<Overreach> fault = overreach(table, {far, far, far});
        if (!fault) continue;
        add_once(job.notes, fmt::format("{}: the table {} is taken at a field, ", entry.key(), fault->table),
                 fmt::format("and its data run from {:g} to {:g}. The field must stay within them.", fault->range[0],
                             fault->range[1]));
    }
}

/// `matters` says whether the formula is undefined at that point, and so does not guard its use of the table.
void report_overreach(const Entry& entry, const Overreach& fault, bool matters, bool is_after_end, Job& job) {
    const std::string start = fmt::format("{}: the table {} ", entry.key(), fault.table);
    if (is_after_end) {
        const bool drives_run = !entry.key().starts_with("exact") && !entry.key().starts_with("derived") &&
                                !entry.key().starts_with("integrals") && entry.key() != "stop";
        if (!fault.is_undefined || !matters || !drives_run || job.problem.mesh.of_points) return;
        add_once(job.warnings, start,
                 "ends with the run, but diamonds read up to a step beyond time.end. If the last step fails, extend "
                 "the data or end sooner.");
    } else if (!fault.is_undefined) {
        add_once(job.warnings, start,
                 fault.cause + ". The end's value is used beyond it. Extend the data if that matters.");
    } else if (matters) {
        entry.reject(
            "the table {} {}, so it has no value there. Extend the data, or say what holds beyond them with if(...), "
            "min or max.",
            fault.table, fault.cause);
    }
}

}  // namespace

void check_table_reach(const Entry& entry, const formula::ComplexFormula& value,
                       const std::vector<std::string>& variables, Job& job) {
    std::vector<formula::Call> calls = formula::calls_in(value.real);
    for (formula::Call& call : formula::calls_in(value.imaginary)) calls.push_back(std::move(call));
    std::erase_if(calls, [](const formula::Call& call) { return !is_table(*call.function); });
    if (calls.empty()) return;

    const bool at_start = entry.key().starts_with("initial");
    std::vector<std::vector<double>> sample = reach_sample(job, at_start);
    move_to_wall(entry.key(), job.problem, sample);
    const std::size_t count = sample.front().size();
    const std::vector<double> field(count, 0.5);  // Any value serves to see which branches are taken.
    std::vector<const double*> inputs(variables.size(), field.data());
    for (std::size_t k = 0; k < variables.size(); ++k) {
        const std::size_t coordinate =
            variables[k].size() == 1 ? std::string_view("xtyz").find(variables[k]) : sample.size();
        if (coordinate < sample.size()) inputs[k] = sample[coordinate].data();
    }
    const auto values_of = [&](const formula::Formula& formula) {
        std::vector<double> values(count);
        double* const result = values.data();
        formula::Program({formula}).evaluate(count, inputs.data(), &result);
        return values;
    };
    const auto reads_field = [&](const formula::Formula& argument) {
        for (int k = 0; k < std::ssize(inputs); ++k) {
            if (inputs[k] == field.data() && argument.depends_on(k)) return true;
        }
        return false;
    };

    const std::vector<double> real = values_of(value.real), imaginary = values_of(value.imaginary);
    for (const auto& [function, arguments] : calls) {
        if (std::ranges::any_of(arguments, reads_field)) {
            note_table_at_field(entry, *function, job);
            continue;
        }
        const std::vector<double> x = values_of(arguments[0]), y = values_of(arguments[1]), z = values_of(arguments[2]);
        for (std::size_t p = 0; p < count; ++p) {
            const std::optional<Overreach> fault = overreach(*function, {x[p], y[p], z[p]});
            const bool is_after_end = !at_start && p >= count - count / sampled_times.size();
            if (fault) report_overreach(entry, *fault, std::isnan(real[p] + imaginary[p]), is_after_end, job);
        }
    }
}

}  // namespace lozenge::input
