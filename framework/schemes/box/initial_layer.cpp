#include "schemes/box/initial_layer.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "problem/initial_state.hpp"
#include "schemes/box/box_scheme.hpp"

namespace lozenge {
namespace {

struct Leap {
    double share = 0;  ///< Of the field's typical size.
    int field = 0;
    std::size_t node = 0;
};

/// The most that an evolving field moves in the first half of a step. A whole step could hide it, since Gauss
/// collocation with an even number of stages takes a broken constraint back to where it was.
Leap first_leap(const Problem& problem, int stages, double step) {
    const std::unique_ptr<Integrator> scheme = make_box_scheme(problem, {.stages = stages, .step = step, .threads = 1});
    FieldValues before, after;
    scheme->sample_nodes(problem.start_time, before);
    scheme->sample_nodes(problem.start_time + step / 2, after);
    Leap largest;
    for (int f = 0; f < std::ssize(before); ++f) {
        for (std::size_t node = 0; problem.model->structure().evolves(f) && node < before[f].size(); ++node) {
            const double share = std::abs(after[f][node] - before[f][node]) / problem.scales.of(f);
            if (share > largest.share) largest = {share, f, node};
        }
    }
    return largest;
}

}  // namespace

std::optional<std::string> initial_layer_warning(const Problem& problem, int stages, double step) try {
    if (initial_constraints(problem).binding == 0) return std::nullopt;
    // Sound data move 8 times less in a step that is 8 times shorter.
    constexpr double plain_leap = 0.01;
    const double brief = std::min(step, problem.scales.time) / 8;
    const Leap leap = first_leap(problem, stages, brief / 8);
    if (leap.share < plain_leap || leap.share < 0.5 * first_leap(problem, stages, brief).share) return std::nullopt;
    return fmt::format(
        "initial: {} leaps at once near x = {:.6g}, however short the first step is. The data break the time "
        "derivative of an equation that holds at all times, as u·u_t = 0 follows from |u|² = 1. The run will follow "
        "other data than these. Give rates that keep the constraint.",
        problem.model->structure().fields[leap.field],
        problem.mesh.position(static_cast<std::int64_t>(leap.node) / stages, 0.5));
} catch (const std::runtime_error&) {
    return std::nullopt;  // The run itself will meet the same fault, and name it.
}

}  // namespace lozenge
