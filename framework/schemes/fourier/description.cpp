#include "schemes/fourier/description.hpp"

#include <cmath>
#include <numbers>

#include "base/error.hpp"
#include "problem/natural_units.hpp"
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
    // stage, and the maps. The splitting has twelve such in all, but these counts do not know when it is taken.
    [[nodiscard]] SchemeCost cost(const Structure& structure, int stages) const override {
        const double rows = stages * std::max(1.0, structure.size() / 2.0);
        return {1e6 * stages, 10 * (120 * rows + 2 * rows * rows)};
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
