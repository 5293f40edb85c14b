#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>
#include <numbers>

#include "base/error.hpp"
#include "cli/analysis_options.hpp"
#include "cli/dispersion_map.hpp"
#include "cli/dispersion_report.hpp"
#include "output/figure_file.hpp"
#include "problem/forcing.hpp"
#include "problem/natural_units.hpp"
#include "run/method.hpp"

namespace lozenge::cli {
namespace {

FrozenState state_to_linearise(const Arguments& arguments, const Problem& problem) {
    const std::optional<double> x = single_real(arguments, "--at", Sign::any);
    if (!x) return frozen_states(problem).front();
    if (*x < problem.mesh.left || *x > problem.mesh.right) {
        refuse("--at: {} lies outside the domain [{}, {}]. Move it inside.", *x, problem.mesh.left, problem.mesh.right);
    }
    return {*x, jacobian_at(initial_jacobians(problem, std::array{*x}), 0)};
}

/// Every pair of a stage count and a Courant number.
struct SchemesToCompare {
    const MapStudy* setting;
    const Scheme* scheme;
    std::vector<int> stages;

    /// At the given wavenumbers, or else at `count` of them from 0 towards the shortest wave that the nodes hold.
    [[nodiscard]] std::vector<DispersionCurve> curves(const std::vector<double>& given, int count) const {
        std::vector<DispersionCurve> all;
        for (const int r : stages) {
            std::vector<double> wavenumbers = given;
            for (int k = 0; given.empty() && k < count; ++k) {
                wavenumbers.push_back(r * std::numbers::pi / setting->dx * k / count);
            }
            for (const double courant : setting->courants) {
                const std::unique_ptr<Dispersion> dispersion = relation(r, courant);
                all.push_back({mesh(r, courant)});
                for (const double wavenumber : wavenumbers) all.back().points.push_back(dispersion->at(wavenumber));
            }
        }
        return all;
    }

    [[nodiscard]] Spacing mesh(int r, double courant) const { return {setting->dx, courant * setting->dx, r}; }
    [[nodiscard]] std::unique_ptr<Dispersion> relation(int r, double courant) const {
        return scheme->dispersion(*setting->structure, setting->jacobian, mesh(r, courant));
    }
};

std::string dispersion_heading(const SchemesToCompare& schemes, double x, bool of_map) {
    const MapStudy& setting = *schemes.setting;
    const std::string waves =
        fmt::format("Waves exp(i(ξx − ωt)) about the initial state at x = {:.4g}, with Δx = {:.6g}.\n", x, setting.dx);
    if (of_map) {
        return waves +
               "The map h takes the phases (x, y) of a one-stage diamond scheme to (ξ, ω). A branch with |y| > π is "
               "unstable.\n\n";
    }
    if (schemes.stages.size() * setting.courants.size() > 1)
        return waves + fmt::format("Method {}.\n\n", schemes.scheme->traits().name);
    return waves + fmt::format("Method {}, stages {}, Courant number {:.4g}.\n\n", schemes.scheme->traits().name,
                               schemes.stages.front(), setting.courants.front());
}

int run_dispersion(const Arguments& arguments) {
    const bool as_csv = wants_csv(arguments);
    const bool of_map = arguments.has("--map");
    const int points = arguments.integer("--points", 2, 10000).value_or(of_map ? 9 : 12);
    const std::vector<double> wavenumbers = listed_reals(arguments, "--wavenumbers", Sign::any);
    const Job job = job_to_analyse(arguments);
    const MethodChoice method = assess_method(job, 0);
    const Problem natural = in_natural_units(job.problem);
    const FrozenState state = state_to_linearise(arguments, natural);
    MapStudy setting{&natural.model->structure(), state.jacobian, job.problem.mesh.dx(),
                     listed_reals(arguments, "--courant", Sign::positive)};
    if (setting.courants.empty()) setting.courants = {method.discretisation.step / setting.dx};
    const SchemesToCompare schemes{&setting, method.scheme,
                                   stage_counts(arguments, job, {method.discretisation.stages})};

    std::vector<std::string> warnings = job.warnings;
    if (schemes.relation(schemes.stages.front(), setting.courants.front())->is_singular()) {
        warnings.emplace_back(
            "The equations of a diamond are singular for this model. The scheme has a dispersion relation, but cannot "
            "be run.");
    }
    for (const std::string& warning : warnings) log_warning(warning);
    if (const auto file = arguments.value("--plot")) {
        constexpr int smooth = 160;
        plot::save(of_map ? setting.figure() : dispersion_figure(schemes.curves({}, std::max(points, smooth))), *file);
    }
    const DataTable relation = dispersion_table(schemes.curves(wavenumbers, points));
    const DataTable map = setting.table(points);
    const DataTable& chosen = of_map ? map : relation;
    if (as_csv) {
        print_text(chosen.csv());
    } else if (arguments.has("--json")) {
        print_json({{"status", "done"},
                    {"method", method.name()},
                    {"x", state.x},
                    {"dx", setting.dx},
                    {"rows", relation.json()},
                    {"map", map.json()},
                    {"warnings", warnings}});
    } else {
        print_text(dispersion_heading(schemes, state.x, of_map) + chosen.text());
    }
    return exit_done;
}

const Registration dispersion_command(
    {.name = "dispersion",
     .summary = "Show the PDE's dispersion relation beside the scheme's",
     .operands = {{"JOB", "The job, a JSON file"}},
     .options = {{"--stages", "LIST", "Use these stage counts, as in 2,4 or 1-5 (default: the job's)"},
                 {"--courant", "LIST", "Use these Courant numbers, stable or not (default: the job's)"},
                 {"--wavenumbers", "LIST", "Tabulate these wavenumbers (default: evenly spaced ones)"},
                 {"--points", "N", "Tabulate N evenly spaced points of each curve"},
                 {"--at", "X", "Linearise about the initial state at X (default: the most typical state)"},
                 {"--map", "", "Show the paper's map h and the boundary of its range"},
                 csv_option(),
                 {"--plot", "FILE", "Draw the relation, or the map (PNG, SVG or PDF)"},
                 set_option()},
     .run = run_dispersion,
     .rank = 1});

}  // namespace
}  // namespace lozenge::cli
