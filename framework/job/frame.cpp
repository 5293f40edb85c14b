// One frame of a result, or of any NetCDF file with u(time, x) or u(x).
#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "base/netcdf_reader.hpp"
#include "job/samples.hpp"

namespace lozenge::input {
namespace {

/// A whole variable of one dimension, or one row of a variable of two.
std::vector<double> row_of(const NetcdfReader& file, const NetcdfReader::Variable& source, std::size_t row) {
    constexpr std::size_t most_points = 200'000'000;
    const std::size_t length = file.length_of(source.dimensions.back());
    if (length > most_points) refuse("{}: has more points than the limit of {}.", file.name(), most_points);
    return source.dimensions.size() == 1 ? file.line(source, {0}, 0, length) : file.line(source, {row, 0}, 1, length);
}

std::size_t choose_frame(const std::string& name, std::vector<double> times, std::optional<double> wanted) {
    while (!times.empty() && !std::isfinite(times.back())) times.pop_back();
    if (times.empty()) refuse("{}: has no frame yet. Let its run go on.", name);
    if (!wanted) return times.size() - 1;
    const auto nearest = std::min_element(
        times.begin(), times.end(), [&](double a, double b) { return std::abs(a - *wanted) < std::abs(b - *wanted); });
    if (!(std::abs(*nearest - *wanted) <= 1e-9 * std::max(std::abs(*wanted), times.back() - times.front()))) {
        refuse("{}: has no frame at t = {}. The nearest is at t = {:.12g}, and they run from {:.12g} to {:.12g}.", name,
               *wanted, *nearest, times.front(), times.back());
    }
    return nearest - times.begin();
}

}  // namespace

Samples read_frame(const SampleRequest& request) {
    const NetcdfReader file(request.file);
    const NetcdfReader::Variable field = file.variable(request.column);
    const NetcdfReader::Variable x = file.variable("x");
    const std::size_t rank = field.dimensions.size();
    if (rank < 1 || rank > 2 || x.dimensions != std::vector{field.dimensions.back()}) {
        refuse("{0}: {1} has not the shape {1}(time, x). Name a field of a single run, not of a scan.", file.name(),
               field.name);
    }
    Samples samples{request.file, fmt::format("{} in {}", field.name, file.name()), row_of(file, x, 0)};
    std::size_t frame = 0;
    if (rank == 2 || request.time) {
        const NetcdfReader::Variable time = file.variable("time");
        if (rank < 2 || time.dimensions != std::vector{field.dimensions[0]}) {
            refuse("{0}: {1} has not the shape {1}(time, x), so it has no frames to choose from.", file.name(),
                   field.name);
        }
        const std::vector<double> times = row_of(file, time, 0);
        frame = choose_frame(file.name(), times, request.time);
        samples.description += fmt::format(" at t = {:.12g}", times[frame]);
    }
    samples.values = row_of(file, field, frame);
    for (std::size_t i = 0; i < samples.x.size(); ++i) {
        if (std::isfinite(samples.x[i]) && std::isfinite(samples.values[i])) continue;
        refuse("{}: {} is missing or NaN at x = {:g}. Choose another \"time\".", samples.description, samples.origin(i),
               samples.x[i]);
    }
    return samples;
}

}  // namespace lozenge::input
