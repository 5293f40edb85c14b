#include "run/set_up_log.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "plugins/host/plugin.hpp"
#include "problem/radial.hpp"
#include "run/backwards.hpp"
#include "run/method.hpp"

namespace lozenge {

std::vector<std::int64_t> mesh_counts(const Problem& problem) {
    std::vector<std::int64_t> counts(problem.dimensions());
    for (int axis = 0; axis < problem.dimensions(); ++axis) counts[axis] = problem.mesh_along(axis).cells;
    return counts;
}

std::string describe_method(const Job& job, const MethodChoice& method) {
    std::string text = method.mesh.of_points ? fmt::format("points {}", fmt::join(mesh_counts(job.problem), " × "))
                                             : fmt::format("cells {}", method.mesh.cells);
    if (job.problem.geometry.is_radial()) text += fmt::format(" ({})", geometry_names.at(job.problem.geometry.power));
    if (!method.stepper.empty()) text += ", stepper " + method.stepper;
    return fmt::format("{}, stages {}", text, method.discretisation.stages);
}

std::string model_in_log(const Job& job) {
    return job.derivations ? model_name(job) : model_name(job) + " " + job.plugin->description().version;
}

// A shell would take the brackets of a list for a pattern.
std::string as_set_options(const std::vector<std::string>& settings) {
    std::string options;
    for (const std::string& setting : settings) {
        options += options.empty() ? "--set " : " --set ";
        options += setting.ends_with(']') ? "'" + setting + "'" : setting;
    }
    return options;
}

void note_set_up(const Job& job, const MethodChoice& method, const Context& context) {
    const double step = method.discretisation.step;
    const std::string courant =
        method.mesh.of_points ? "" : fmt::format(" (Courant number {:.4g})", step / job.problem.mesh.dx());
    context.note(fmt::format("{}, {} scheme: {}, steps {:.0f} of {:.6g}{}", model_in_log(job), method.name(),
                             describe_method(job, method), step_count(method, job.time), step, courant));
    if (!method.reason.empty())
        context.note(fmt::format("auto takes the {} scheme: {}.", method.name(), in_job_time(job.time, method.reason)));
    if (job.time.backwards) {
        context.note(fmt::format("The run goes backwards, from t = {} to {}.", job.time.turned(job.time.start),
                                 job.time.turned(job.time.end)));
    }
    if (!method.mesh.has_faces_of(job.problem.mesh)) {
        const std::vector<double>& faces = method.discretisation.fitted_faces;
        context.note(
            fmt::format("The mesh gets a face at each jump in the medium: x = {:.6g}{}.",
                        fmt::join(faces.begin(), faces.begin() + std::min<std::ptrdiff_t>(std::ssize(faces), 6), ", "),
                        faces.size() > 6 ? ", ..." : ""));
    }
    for (const std::string& note : job.notes) context.note(note);
    if (!job.scan.empty())
        context.note("The job's scan is not used: this is one run, with the values that the job gives.");
}

}  // namespace lozenge
