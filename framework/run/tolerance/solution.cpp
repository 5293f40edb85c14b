#include "run/tolerance/solution.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "base/error.hpp"
#include "run/memory.hpp"
#include "run/time_loop.hpp"

namespace lozenge {
namespace {

/// What happens in a layer is not the PDE's solution, and its strength depends a little on the mesh.
void leave_out_layers(const Problem& problem, Sites& sites) {
    for (int axis = 0; axis < problem.dimensions(); ++axis) {
        const Boundary& boundary = problem.boundary_along(axis);
        if (!boundary.has_layers()) continue;
        const double from = problem.mesh_along(axis).left + boundary.layer(Side::left).width;
        const double to = problem.mesh_along(axis).right - boundary.layer(Side::right).width;
        for_each_piece(sites.all(), [&](PointRange piece) {
            const std::vector<double> positions = sites.positions(piece);
            for (std::int64_t p = 0; p < piece.count; ++p) {
                const double along = positions[axis * piece.count + p];
                if (along < from || along > to) sites.weights[piece.first + p] = 0;
            }
        });
    }
}

/// The norm that a field would have if every plane across an axis were like the first and the last.
double size_at_ends(const Sites& sites, const std::vector<std::int64_t>& shape, int axis,
                    const std::vector<double>& values) {
    const std::int64_t planes = shape[axis];
    const std::int64_t stride =
        std::accumulate(shape.begin(), shape.begin() + axis, std::int64_t{1}, std::multiplies());
    // The values are tables of lines along the axis. The imaginary parts of a complex field follow its real parts.
    const auto term = [&](std::int64_t table, std::int64_t line, std::int64_t plane) {
        const std::int64_t entry = (table * planes + plane) * stride + line;
        return sites.weights[entry % std::ssize(sites.weights)] * values[entry] * values[entry];
    };
    double sum = 0;
    for (std::int64_t table = 0; table < std::ssize(values) / (stride * planes); ++table) {
        for (std::int64_t line = 0; line < stride; ++line) sum += term(table, line, 0) + term(table, line, planes - 1);
    }
    return std::sqrt(sum * static_cast<double>(planes) / 2);
}

}  // namespace

Solution::Solution(Job job, const std::vector<std::string>& fields, int threads)
    : job_(std::move(job)), threads_(threads) {
    const std::vector<NamedField> known = named_fields(job_.problem.model->structure());
    fields_.reserve(fields.size());
    for (const std::string& name : fields) fields_.push_back(find_named(known, name).value());
    // Two solutions are held at a time, and a scan has a search on each thread.
    constexpr double most_bytes = 5e8;
    room_ = std::min(most_bytes, available_memory().bytes / 8) / (job_.is_scan_point ? 8 : 1);
}

void Solution::share(const PreparedRun& run) {
    problem_ = run.problem;
    integrator_ = run.integrator;
    sites_ = Sites::of(integrator_->grid());
    leave_out_layers(*problem_, sites_);
}

double Solution::keep(const PreparedRun& run, double t, const FieldValues& nodes, Rung& rung) {
    if (integrator_ != run.integrator) share(run);
    sampled_until_ = t;
    FieldValues values = named_values(*problem_, fields_, nodes, sites_, t);
    const std::vector<std::int64_t> shape = integrator_->grid().shape();
    rung.sizes_at_ends.resize(shape.size());
    double largest = 0;
    for (std::size_t k = 0; k < values.size(); ++k) {
        const double size = norm(sites_, values[k]);
        if (!std::isfinite(size)) {
            fail("tolerance: {} is not finite at t = {}, so it has no error. Leave it out of tolerance.fields.",
                 fields_[k].name, job_.time.turned(t));
        }
        largest = std::max(largest, size);
        for (int axis = 0; axis < std::ssize(rung.sizes_at_ends); ++axis) {
            rung.sizes_at_ends[axis] = std::max(rung.sizes_at_ends[axis], size_at_ends(sites_, shape, axis, values[k]));
        }
        room_ -= static_cast<double>(sizeof(double) * values[k].size());
    }
    rung.size = std::max(rung.size, largest);
    if (room_ >= 0) frames_.emplace(t, std::move(values));
    return largest;
}

std::optional<FieldValues> Solution::solved_to(double t, const std::function<void()>& heed) try {
    if (has_failed_ && t > sampled_until_) return std::nullopt;
    if (!integrator_ || t < sampled_until_) {
        has_failed_ = false;
        share(prepare_run_again(job_, plan_run(job_, assess_method(job_, threads_))));
    }
    sampled_until_ = t;
    advance_heeding(*integrator_, t, heed);
    FieldValues nodes;
    integrator_->sample_nodes(t, nodes);
    return named_values(*problem_, fields_, nodes, sites_, t);
} catch (const Failure&) {
    has_failed_ = true;
    return std::nullopt;
}

std::optional<std::vector<double>> Solution::distances_to(const PreparedRun& finer, double t,
                                                          const std::function<void()>& heed) {
    const auto kept = frames_.find(t);
    const std::optional<FieldValues> these = kept != frames_.end() ? std::move(kept->second) : solved_to(t, heed);
    frames_.erase(t);
    if (!these) return std::nullopt;
    FieldValues sampled;
    finer.integrator->sample_grid(t, integrator_->grid(), fields_behind(problem_->model->structure(), fields_),
                                  sampled);
    const FieldValues those = named_values(*finer.problem, fields_, sampled, sites_, t);
    std::vector<double> distances(fields_.size());
    for (std::size_t k = 0; k < distances.size(); ++k) {
        distances[k] = distance(sites_, (*these)[k], those[k]);
        if (!std::isfinite(distances[k])) return std::nullopt;
    }
    return distances;
}

}  // namespace lozenge
