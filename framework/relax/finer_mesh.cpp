#include "relax/finer_mesh.hpp"

#include <cmath>
#include <utility>

namespace lozenge::relaxation {

std::optional<FinerMesh> try_finer_mesh(Landscape& landscape, Search& search, const MethodChoice& method,
                                        const RelaxRequest& request) {
    // The shortest waves can halt a collapse only if their share of the energy is about the excess over the critical
    // mass, so this sees an excess of a few parts in 10⁵.
    constexpr double smooth = 1e-5;
    const Point& state = search.descent().here();
    if (!search.has_slopes() || landscape.space().roughness(state.x).value_or(1) < smooth) return std::nullopt;
    constexpr std::int64_t most_points = 1 << 22;  // They take about 2 GB.
    const std::int64_t points = landscape.space().grid().points() << landscape.problem().dimensions();
    if (landscape.problem().dimensions() > 1 && points > most_points) return FinerMesh{.steepening = NAN};

    Problem problem = landscape.problem();
    problem.mesh = problem.mesh.with_cells(2 * problem.mesh.cells);
    for (Axis& axis : problem.further_axes) axis.mesh = axis.mesh.with_cells(2 * axis.mesh.cells);
    Landscape finer(std::move(problem), landscape.form(), landscape.factor(), method, landscape.held());
    const Matrix values = landscape.space().jets_at(state.x, finer.nodes()).leftCols(landscape.form().count());

    // The caller still hears of the state that it will get, and may stop.
    const RelaxProgress reached{search.iterations(), state.energy, search.descent().residual()};
    const RelaxRequest briefly{
        .tolerance = std::max(request.tolerance, 1e-6), .most_iterations = 500, .progress = [&](const RelaxProgress&) {
            return !request.progress || request.progress(reached);
        }};
    Search again(finer, briefly, with_held_values(finer, finer.fitted_to(values), state.held), state.held);
    const Ending ending = again.settle();
    const double steepening = finer.squares_of(again.descent().here().x).slopes / landscape.squares_of(state.x).slopes;
    return FinerMesh{ending, steepening, finer.evaluations()};
}

}  // namespace lozenge::relaxation
