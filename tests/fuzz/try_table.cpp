#include <algorithm>
#include <cmath>
#include <functional>

#include "base/error.hpp"
#include "job/file_format.hpp"
#include "job/interpolation.hpp"
#include "job/samples.hpp"
#include "memory_file.hpp"
#include "readers.hpp"

namespace lozenge::fuzz {
namespace {

void check_samples(const input::Samples& samples) {
    const std::vector<double>& x = samples.x;
    const auto is_finite = [](double value) { return std::isfinite(value); };
    promise(x.size() >= 2 && samples.values.size() == x.size() && samples.rows.size() == x.size(),
            "There are two points or more, each with a value and a row.");
    promise(std::adjacent_find(x.begin(), x.end(), std::greater_equal()) == x.end(), "x ascends.");
    promise(std::all_of(x.begin(), x.end(), is_finite), "x is finite.");
    promise(std::all_of(samples.values.begin(), samples.values.end(), is_finite), "The values are finite.");
}

/// On a domain that the data just cover, and on a ring that they leave one step open.
void check_interpolation(const input::Samples& samples) {
    const std::vector<double>& x = samples.x;
    for (const bool periodic : {false, true}) {
        Mesh mesh;
        mesh.left = x.front();
        mesh.right = periodic ? x.back() + (x[1] - x[0]) : x.back();
        if (!std::isfinite(mesh.right - mesh.left)) continue;  // No job has such a domain.
        const input::Interpolant curve = interpolate(samples, mesh, periodic ? std::optional(0.0) : std::nullopt);
        for (const double point : x) {
            promise(std::isfinite(curve.function(point, 0)), "The spline is finite at the points of the data.");
        }
    }
}

bool accepts_request(const input::SampleRequest& request) {
    try {
        if (input::data_format_of(request.file) != input::DataFormat::table) return false;  // NetCDF is not ours.
        const input::Samples samples = read_samples(request);
        check_samples(samples);
        check_interpolation(samples);
        return true;
    } catch (const Refusal&) {
        return false;
    }
}

}  // namespace

bool try_table(std::string_view bytes) {
    const MemoryFile file(bytes);
    const input::Column first{"", 1};
    const input::Column second{"", 2};
    const input::SampleRequest requests[] = {{file.path(), {"u"}},
                                             {file.path(), second},
                                             {file.path(), {"u"}, first},
                                             {file.path(), {"", 3}, second},
                                             {.file = file.path(), .column = {"psi"}, .part = input::Part::imaginary}};
    return std::count_if(std::begin(requests), std::end(requests), accepts_request) > 0;
}

}  // namespace lozenge::fuzz
