#include "schemes/fourier/description.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <tuple>

#include "base/error.hpp"
#include "problem/forcing.hpp"
#include "problem/natural_units.hpp"
#include "problem/probes.hpp"
#include "problem/section.hpp"
#include "problem/typical_waves.hpp"
#include "schemes/fitted_step.hpp"
#include "schemes/fourier/fourier_grid.hpp"
#include "schemes/fourier/fourier_scheme.hpp"
#include "schemes/fourier/gauges.hpp"
#include "schemes/fourier/media_warnings.hpp"
#include "schemes/fourier/splitting.hpp"
#include "schemes/fourier/stepper_choice.hpp"
#include "schemes/gauss_dispersion.hpp"

namespace lozenge::fourier {
namespace {

/// Every wave up to the Nyquist mode is exact in space. The splitting's drift is exact in time too.
class FourierDispersion final : public GaussDispersion {
public:
    using GaussDispersion::GaussDispersion;

private:
    [[nodiscard]] Carried turned(double over_dx, std::complex<double> over_dt) const override {
        if (over_dx > std::numbers::pi * (1 + 1e-12)) return {NAN, NAN};
        return {over_dx, spacing().stepper == "splitting" ? over_dt : gauss_phase(over_dt)};
    }
};

/// The radians by which the data's typical wave turns in a step, for a first try. The run halves it as it needs.
double first_pace(int stages, bool splits) { return splits ? 2 : 0.7 * stages; }

/// The spacing of points that holds some data to a share ε. If their spectrum falls as exp(−k/k₀), that is
/// π/(k₀ ln(1/ε)), and the loss of the order ln(1/ε) falls to ε at 2/π of it. Beyond the highest order that is known, a
/// smaller share is extrapolated, with a power between that spectrum's 1 and a Gaussian's ½.
double spacing_for(const Fineness& data, double share) {
    const double e_foldings = std::max(-std::log(share), 4.0);
    const int order = std::min(static_cast<int>(std::lround(e_foldings)), Fineness::most_order);
    return std::numbers::pi / 2 * data.spacing(order, std::exp(-order)) * std::pow(order / e_foldings, 0.75);
}

double splitting_step(const Survey& survey, const Aim& aim, const std::vector<double>& widths) {
    // Fitted to breathers and to condensates in a trap. The error for a linear PDE comes only from the medium's slope.
    const bool is_linear = acts_linearly(survey.problem);
    const double step = aim.step(2 * splitting_stages, is_linear ? 70 : 14);
    const auto for_half_a_turn = [&](double wavenumber) {
        return std::min(step, std::numbers::pi / highest_frequency(survey.problem, survey.states, wavenumber));
    };
    const Forcing forcing(survey.problem, Forcing::Layers::without);
    // The kicks of a feature of width σ raise waves up to about 2/σ.
    if (forcing.depends_on_x()) return std::isinf(aim.medium.spacing) ? step : for_half_a_turn(2 / aim.medium.spacing);
    if (is_linear && !forcing.depends_on_t()) return aim.duration;  // It is exact.
    // Where "auto" fears that the top modes resonate, they count, on the finer mesh that a soliton needs once it has
    // sharpened.
    constexpr double sharpening = 3;
    if (widths.size() > 1 || survey.waves.hyperbolic) return step;
    return for_half_a_turn(sharpening * std::numbers::pi / widths.front());
}

class Fourier final : public Scheme {
public:
    [[nodiscard]] const SchemeTraits& traits() const override { return traits_; }

    [[nodiscard]] std::optional<std::string> lack(const SchemeRequest& request) const override {
        if (request.corners)
            return "output.points: the Fourier scheme has no corner values. Ask for a count or a list of positions.";
        if (request.options.contains("start"))
            return "scheme.start: the Fourier scheme steps straight from the initial data. Use \"initial\".";
        return std::nullopt;
    }

    [[nodiscard]] MethodChoice assess(const Survey& survey, const SchemeRequest& request) const override {
        const Problem& problem = survey.problem;
        if (request.is_split && problem.dimensions() == 1) {
            refuse(
                "mesh.points: a Fourier transform couples the whole line, so it cannot be split across MPI ranks. Run "
                "it in one process.");
        }
        if (!survey.waves.ill_posed.empty()) {
            return {this,
                    settings_for(request, request.step.value_or(problem.scales.time / 8)),
                    problem.mesh,
                    0,
                    Verdict::ill_posed,
                    ill_posed_objection(survey.waves)};
        }
        check_gauges(problem);
        const Basis basis = basis_of(problem);
        const bool splits = splitting_if_chosen(problem, basis, request.options, request.stages).has_value();
        MethodChoice method{.scheme = this,
                            .discretisation = settings_for(request, request.step.value_or(0)),
                            .mesh = problem.mesh,
                            .max_step = HUGE_VAL,
                            .stepper = splits ? "splitting" : "gauss"};
        Discretisation& settings = method.discretisation;
        // The maps and the arrays of many stages would outgrow the cache in several dimensions.
        if (!request.stages) settings.stages = splits ? splitting_stages : problem.dimensions() == 1 ? 6 : 4;
        settings.duration = survey.duration();
        if (!request.step) {
            const double first_try = first_pace(settings.stages, splits) / typical_frequency(problem);
            settings.step =
                fitted_step(section_along(problem, 0), survey.irregular, survey.end_time, first_try, settings.stages);
            settings.checks_step = true;
        }
        method.warnings = media_warnings(survey, settings.step);
        if (!basis.source_on_wall.empty()) method.warnings.push_back(basis.source_on_wall);
        return method;
    }

    [[nodiscard]] std::unique_ptr<Dispersion> dispersion(const Structure& structure, const Matrix& jacobian,
                                                         const Spacing& spacing) const override {
        return std::make_unique<FourierDispersion>(structure, jacobian, spacing);
    }

    [[nodiscard]] int order(int stages, bool /*at_corners*/) const override { return 2 * stages; }

    // For each point. A step of Gauss takes about ten turns, each with two transforms and a call of the model for each
    // stage, and the maps. The splitting has twelve such in all, and no maps but of one stage.
    [[nodiscard]] SchemeCost cost(const Structure& structure, int stages, std::string_view stepper) const override {
        const double pairs = std::max(1.0, structure.size() / 2.0), rows = stages * pairs;
        if (stepper == "splitting") return {1e8, 3000 * pairs};
        return {1e8 * stages, 22 * (120 * rows + 2 * rows * rows)};
    }

    [[nodiscard]] std::vector<Proposal> proposals(const Survey& survey, const SchemeRequest& request,
                                                  const Aim& aim) const override {
        std::ignore = assess(survey, request);  // It refuses what the scheme cannot take.
        const Basis basis = basis_of(survey.problem);
        const Irregularities& rough = survey.irregular;
        // A dispersive packet in a tilted potential seldom reaches the seam, and is dear on cells.
        const bool is_unresolved = !rough.in_space.empty() || (rough.at_seam && survey.waves.hyperbolic) ||
                                   rough.moving || rough.at_wall || !basis.source_on_wall.empty();
        const int drawbacks = is_unresolved ? 1 : 0;
        std::vector<double> widths(aim.data.size());
        std::ranges::transform(aim.data, widths.begin(),
                               [&](const Fineness& data) { return spacing_for(data, aim.share); });
        std::vector<Proposal> found;
        const bool may_split = request.stages.value_or(splitting_stages) == splitting_stages &&
                               splitting_if_chosen(survey.problem, basis, request.options, splitting_stages);
        if (may_split) {
            // The kicks of a rough medium raise waves of every length, which no step of the splitting follows.
            const bool is_rough = std::isfinite(aim.medium.across_jumps().order);
            found.push_back({splitting_stages, widths, splitting_step(survey, aim, widths), "splitting",
                             drawbacks + (is_rough ? 1 : 0)});
            if (request.options.contains("stepper")) return found;
        }
        for (const int r : stages_for(request, 5))
            found.push_back({r, widths, aim.step(2 * r, gauss_radians(r)), "gauss", drawbacks});
        return found;
    }

    // FFTW's estimated plans are fast for 4, 5, 6 or 7 times a power of two.
    [[nodiscard]] std::int64_t count_from(std::int64_t count) const override {
        for (std::int64_t power = 1;; power *= 2) {
            for (const int factor : {4, 5, 6, 7}) {
                if (factor * power >= count) return factor * power;
            }
        }
    }

    [[nodiscard]] double bytes(const Problem& problem, const Discretisation& settings) const override {
        return fourier_scheme_bytes(in_natural_units(problem), settings);
    }

    [[nodiscard]] std::shared_ptr<const Grid> grid(const Problem& problem,
                                                   const Discretisation& settings) const override {
        return std::make_shared<FourierGrid>(axes_of(problem), settings.neighbours);
    }

    [[nodiscard]] std::unique_ptr<Integrator> integrator(const Problem& problem,
                                                         const Discretisation& settings) const override {
        return make_fourier_scheme(problem, settings);
    }

private:
    SchemeTraits traits_{.name = "fourier",
                         .title = "Fourier scheme",
                         .default_stages = 6,
                         .step_follows_mesh = false,
                         .takes_points = true,
                         .options = {{"stepper", {{"auto"}, {"gauss"}, {"splitting"}}}}};
};

}  // namespace
}  // namespace lozenge::fourier

const lozenge::Scheme& lozenge::fourier_scheme() {
    static const fourier::Fourier scheme;
    return scheme;
}
