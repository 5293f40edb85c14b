#include "schemes/diamond/row_sweep.hpp"

#include <algorithm>
#include <bitset>

#include "schemes/diamond/fast/mirror.hpp"

namespace lozenge {
namespace {

/// Diamonds are regrouped among so many tiles at most, whose edges stay in the second cache meanwhile.
constexpr std::size_t most_tiles_in_batch = 128;

/// A column's matrix for a linear medium takes as long to build as some hundreds of its solves, so a short run is
/// better off iterating. A checkpoint holds the row, so the change comes at the same place after a restart.
constexpr std::int64_t first_row_without_iteration = 256;

/// Points that sample the interior, or one of the layers.
std::vector<double> region_points(const Problem& problem, Forcing::Layers layers) {
    if (layers == Forcing::Layers::without) return scattered_positions(problem);
    const Side side = problem.boundary.layer(Side::left).width > 0 ? Side::left : Side::right;
    const double wall = problem.mesh.end(side);
    return scattered_points(wall, wall + inward(side) * problem.boundary.layer(side).width);
}

/// How many cells of the whole mesh lie in the interior, or in the layers.
double region_cells(const Problem& problem, Forcing::Layers layers) {
    const double width = problem.boundary.layer(Side::left).width + problem.boundary.layer(Side::right).width;
    return (layers == Forcing::Layers::with ? width : problem.mesh.length() - width) / problem.mesh.dx();
}

Background region_background(const Forcing& forcing, const DiamondSettings& settings, Forcing::Layers layers) {
    Background background = solver_background(forcing, settings);
    if (layers == Forcing::Layers::with) {
        const double amplitude = background.amplitude;
        background = vacuum_background(forcing, region_points(forcing.problem(), layers));
        background.amplitude = amplitude;
    }
    return background;
}

/// The edges were laid out for the interior's mirror, which the layers' background need not share.
LocalSystem region_system(const DiamondShape& shape, RowSweep::SystemMaker make_system, const Forcing& forcing,
                          const Background& background) {
    LocalSystem system = make_system(shape);
    if (find_mirror(forcing, background.jacobian) != shape.mirror) {
        system.mirrored_inputs = system.mirrored_stages = system.mirrored_outputs = {};
    }
    return system;
}

/// From the numbers that a rising edge stores at a node to those of its mirror image, which falls.
Matrix edge_reflection(const DiamondShape& shape, FieldSet odd) {
    PreciseMatrix image = shape.rising.lift;
    for (int f = 0; f < shape.fields(); ++f) {
        if (contains(odd, f)) image.row(f) *= -1;
    }
    return product(shape.falling.store, image).cast<double>();
}

}  // namespace

RowSweep::Region::Region(const Problem& problem, const DiamondShape& shape, SystemMaker make_system,
                         const DiamondSettings& settings, Forcing::Layers layers)
    : forcing(problem, layers),
      background(region_background(forcing, settings, layers)),
      solver(region_system(shape, make_system, forcing, background), forcing, background, settings),
      medium(solver.system(), forcing, background, settings, solver.lanes(), region_points(problem, layers),
             region_cells(problem, layers)),
      linear(solver.system(), forcing, background, settings, region_cells(problem, layers)) {
    for (int thread = 0; thread < settings.threads; ++thread) workspaces.emplace_back(solver);
}

RowSweep::RowSweep(const Problem& problem, const DiamondShape& shape, SystemMaker make_system,
                   const DiamondSettings& settings, Strip strip)
    : problem_(&problem),
      neighbours_(settings.neighbours),
      strip_(strip),
      dx_(shape.dx),
      dt_(shape.dt),
      team_(settings.threads) {
    regions_.emplace_back(problem, shape, make_system, settings, Forcing::Layers::without);
    if (problem.boundary.has_layers())
        regions_.emplace_back(problem, shape, make_system, settings, Forcing::Layers::with);
    if (!problem.boundary.periodic) {
        const auto forcing_at = [&](Side side) -> const Forcing& {
            return (problem.boundary.layer(side).width > 0 ? regions_.back() : regions_.front()).forcing;
        };
        const double amplitude = regions_.front().background.amplitude;
        if (strip.first == 0 && settings.odd_at_origin != 0) {
            reflection_ = edge_reflection(shape, settings.odd_at_origin);
        } else if (strip.first == 0) {
            walls_[0].emplace(shape, system(), forcing_at(Side::left), Side::left, amplitude);
        }
        if (strip.end() == problem.mesh.cells)
            walls_[1].emplace(shape, system(), forcing_at(Side::right), Side::right, amplitude);
    }
    plan_tiles(false);
    plan_tiles(true);
    if (regions_.front().solver.can_regroup()) {
        for (std::vector<Effort>& efforts : efforts_) efforts.resize(strip.count + 1);
        regroupings_.resize(settings.threads);
    }
}

double RowSweep::medium_bytes(const Problem& problem, const DiamondShape& shape) {
    double bytes = 0;
    for (const Forcing::Layers layers : {Forcing::Layers::without, Forcing::Layers::with}) {
        const Forcing forcing(problem, layers);
        const double cells = region_cells(problem, layers);
        bytes += SteadyMedium::bytes(forcing, shape.stages * shape.stages, cells) +
                 LinearMedium::bytes(forcing, 2 * shape.edge_size(), cells);
    }
    return bytes;
}

TilePlace RowSweep::place_of(const TileTask& task, bool on_cells, double t) const {
    return {{strip_.first + task.first, task.count}, on_cells ? 0.5 : 0, t};
}

void RowSweep::plan_tiles(bool on_cells) {
    const auto region_of = [&](std::int64_t diamond) {
        const double place = static_cast<double>(strip_.first + diamond) + (on_cells ? 0.5 : 0);
        const auto meets_layer = [&](Side side, double cells_from_wall) {
            const double width = problem_->boundary.layer(side).width;
            return width > 0 && (cells_from_wall - 0.5) * dx_ < width;
        };
        const bool in_layer = meets_layer(Side::left, place) ||
                              meets_layer(Side::right, static_cast<double>(problem_->mesh.cells) - place);
        return in_layer ? &regions_.back() : &regions_.front();
    };
    const std::int64_t end = strip_.count + (on_cells || walls_[1] ? 0 : 1);
    for (std::int64_t first = !on_cells && walls_[0] ? 1 : 0; first < end;) {
        TileTask task{first, 1, region_of(first), steady_coefficients_.size()};
        const TileSolver& solver = task.region->solver;
        // Tiles end at multiples of their width, so that most lie on whole cache lines.
        const std::int64_t limit = std::min(end, (first / solver.lanes() + 1) * solver.lanes());
        while (first + task.count < limit && region_of(first + task.count) == task.region) {
            ++task.count;
        }
        const TilePlace place = place_of(task, on_cells, problem_->start_time);
        solver.tabulate_steady_coefficients(place, task.region->workspaces.front(), steady_coefficients_);
        task.medium = task.region->medium.tile_at(solver.positions(place));
        tiles_[on_cells ? 1 : 0].push_back(task);
        first += task.count;
    }
}

void RowSweep::plan_linear_media() {
    for (const bool on_cells : {false, true}) {
        for (TileTask& task : tiles_[on_cells ? 1 : 0]) {
            const TilePlace place = place_of(task, on_cells, problem_->start_time);
            task.linear = task.region->linear.tile_at(task.region->solver.positions(place));
        }
    }
    linear_media_planned_ = true;
}

void RowSweep::sweep(ZigZag& zigzag, const RowObserver* observer) { run(zigzag, observer, false); }

void RowSweep::observe(ZigZag& zigzag, const RowObserver& observer) { run(zigzag, &observer, true); }

void RowSweep::solve_wall(const Row& row, int side, ZigZag& zigzag) {
    const std::int64_t diamond = side * strip_.count;
    const bool wanted = row.wants(diamond, 1);
    if (row.on_cells || !walls_[side] || (row.only_wanted && !wanted)) return;
    double* const* const inner_edge = &row.arrays[side == 0 ? row.arrays.size() / 2 : 0];
    walls_[side]->solve(row.t, inner_edge, diamond, &zigzag.wall_corners[side * system().fields]);
    if (wanted) row.observer->take(diamond, 1, walls_[side]->solution());
}

// The diamond on the origin is an ordinary one, whose left lower edge is the image of its right one.
void RowSweep::reflect_at_origin(const Row& row) const {
    const auto edge_size = static_cast<Eigen::Index>(row.arrays.size() / 2);
    const Eigen::Index node_size = reflection_.rows();
    for (Eigen::Index node = 0; node < edge_size; node += node_size) {
        for (Eigen::Index i = 0; i < node_size; ++i) {
            double image = 0;
            for (Eigen::Index j = 0; j < node_size; ++j) image += reflection_(i, j) * *row.arrays[edge_size + node + j];
            *row.arrays[node + i] = image;
        }
    }
}

void RowSweep::solve_tile(const Row& row, const TileTask& task, int thread) {
    const bool wanted = row.wants(task.first, task.count);
    if (row.only_wanted && !wanted) return;
    const Tile tile{.place = place_of(task, row.on_cells, row.t),
                    .inputs = row.arrays.data(),
                    .input_column = task.first,
                    .outputs = row.arrays.data(),
                    .output_column = task.first,
                    .steady_coefficients = steady_coefficients_.data() + task.steady_offset,
                    .medium = task.medium,
                    .linear = row.is_late ? task.linear : nullptr,
                    .keep_stages = wanted};
    const TileSolver& solver = task.region->solver;
    TileSolver::Workspace& workspace = task.region->workspaces[thread];
    solver.solve(tile, workspace);
    if (wanted) row.observer->take(task.first, task.count, solver.solution(workspace, 0));
}

// Only `solve_tile` calls on Newton's method, and from left to right. So a failure is reported at the same place
// however the diamonds were grouped.
void RowSweep::solve_batch(const Row& row, std::span<const TileTask> tasks, int thread) {
    Region& interior = regions_.front();
    TileSolver::Workspace& workspace = interior.workspaces[thread];
    Effort* const efforts = efforts_[row.on_cells ? 1 : 0].data();
    std::bitset<most_tiles_in_batch> taken;
    for (std::size_t k = 0; k < tasks.size(); ++k) {
        const TileTask& task = tasks[k];
        taken[k] = task.region == &interior && task.count == interior.solver.lanes() &&
                   !row.wants(task.first, task.count) && regroupings_[thread].take(task.first, task.count, efforts);
    }
    regroupings_[thread].solve(interior.solver, row.arrays.data(), efforts, workspace);
    for (std::size_t k = 0; k < tasks.size(); ++k) {
        const TileTask& task = tasks[k];
        if (!taken[k]) {
            solve_tile(row, task, thread);
            std::copy_n(task.region->workspaces[thread].efforts.begin(), task.count, efforts + task.first);
            continue;
        }
        for (std::int64_t column = task.first; column < task.first + task.count; ++column) {
            if (efforts[column] == needs_newton) solve_tile(row, {column, 1, &interior, 0}, thread);
        }
    }
}

void RowSweep::run(ZigZag& zigzag, const RowObserver* observer, bool only_wanted) {
    const bool on_cells = is_centred_on_cells(zigzag.row);
    const double t = problem_->start_time + static_cast<double>(zigzag.row) * (dt_ / 2);
    const Row row{on_cells, t, zigzag.arrays(), observer, only_wanted, zigzag.row >= first_row_without_iteration};
    if (row.is_late && !linear_media_planned_) plan_linear_media();
    const std::vector<TileTask>& tiles = tiles_[on_cells ? 1 : 0];
    // Several threads need many batches each, to share the work evenly. So does a strip, to have inner ones.
    const std::size_t threads = team_.threads();
    const std::size_t share = threads == 1 && !neighbours_ ? tiles.size() : tiles.size() / (8 * threads);
    const std::size_t batch =
        regroupings_.empty() || only_wanted ? 1 : std::clamp<std::size_t>(share, 1, most_tiles_in_batch);
    // From left to right: a wall, the batches of tiles, the other wall.
    const auto last = static_cast<std::int64_t>((tiles.size() + batch - 1) / batch) + 1;
    const auto solve = [&](std::int64_t k, int thread) {
        if (k == 0 || k == last) {
            solve_wall(row, k == 0 ? 0 : 1, zigzag);
        } else if (batch == 1) {
            solve_tile(row, tiles[k - 1], thread);
        } else {
            const std::size_t first = (k - 1) * batch;
            solve_batch(row, {&tiles[first], std::min(batch, tiles.size() - first)}, thread);
        }
    };
    // The inner tiles are solved while the edges travel, so a strip waits only for one that is a whole row behind.
    std::int64_t inner = 0;
    if (!on_cells && neighbours_) {
        zigzag.send_end_edges(*neighbours_);
        inner = std::max<std::int64_t>(last - 3, 0);
        team_.run(inner, [&](std::int64_t k, int thread) { solve(k + 2, thread); });
    }
    if (!on_cells) zigzag.fill_outer_edges(*problem_, neighbours_.get());
    if (!on_cells && reflection_.size() > 0) reflect_at_origin(row);
    if (inner > 0) {
        team_.run(4, [&](std::int64_t k, int thread) { solve(k < 2 ? k : k + inner, thread); });
    } else {
        team_.run(last + 1, solve);
    }
    ++zigzag.row;
}

SolveStatistics RowSweep::statistics() const {
    SolveStatistics total{.threads = team_.threads()};
    const auto add = [&](const SolveStatistics& part) {
        total.solves += part.solves;
        total.newton_solves += part.newton_solves;
        total.evaluations += part.evaluations;
    };
    for (const Region& region : regions_) {
        for (const TileSolver::Workspace& workspace : region.workspaces) add(workspace.statistics);
    }
    for (const std::optional<WallSolver>& wall : walls_) {
        if (wall) add(wall->statistics());
    }
    return total;
}

}  // namespace lozenge
