#include "run/tolerance/course.hpp"

#include <cmath>

#include "base/error.hpp"

namespace lozenge {
namespace {

/// A product that is whole but for round-off stays as it is.
double whole_from(double count) { return std::ceil(count * (1 - 1e-12)); }

}  // namespace

std::vector<std::string> Settings::assignments() const {
    const char* const key = scheme->traits().takes_points ? "points" : "cells";
    std::vector<std::string> all{counts.size() == 1 ? fmt::format("mesh.{}={}", key, counts.front())
                                                    : fmt::format("mesh.{}=[{}]", key, fmt::join(counts, ",")),
                                 fmt::format("scheme.method={}", scheme->traits().name),
                                 fmt::format("scheme.stages={}", stages)};
    if (!stepper.empty()) all.push_back("scheme.stepper=" + stepper);
    all.push_back(fmt::format("time.step={}", step));
    return all;
}

std::string Settings::text() const {
    return fmt::format("{}, {} {}{}, stages {}, step {:.3g}", scheme->traits().title,
                       scheme->traits().takes_points ? "points" : "cells", fmt::join(counts, " × "),
                       stepper.empty() ? "" : ", stepper " + stepper, stages, step);
}

// A frame that is sampled and compared costs about a step on points, and four on cells.
double work_of(const Job& job, const Settings& settings, double frames) {
    double cells = 1;
    for (const std::int64_t count : settings.counts) cells *= static_cast<double>(count);
    const double steps = std::ceil((job.time.end - job.time.start) / settings.step);
    return settings.scheme->cost(job.problem.model->structure(), settings.stages, settings.stepper)
        .nominal_seconds(cells, steps + (settings.scheme->traits().takes_points ? 1 : 4) * frames);
}

double Course::level(const Settings& settings, int direction) const {
    return direction < axes() ? static_cast<double>(settings.counts[direction]) : 1 / settings.step;
}

bool Course::sees_detail(const Settings& settings) const {
    for (int d = 0; d < directions(); ++d) {
        if (level(settings, d) < least_level(d)) return false;
    }
    return true;
}

Settings Course::refined(Settings settings, int direction, double factor) const {
    if (direction == axes()) {
        settings.step = fitted(settings.step / factor);
        return settings;
    }
    const double before = level(settings, direction);
    settings.counts[direction] = count_from(static_cast<std::int64_t>(whole_from(factor * before)));
    if (step_follows_mesh) settings.step *= before / level(settings, direction);
    return settings;
}

double Course::fitted(double step) const { return step_span / std::max(1.0, whole_from(step_span / step)); }

}  // namespace lozenge
