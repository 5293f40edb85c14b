#include "schemes/diamond/description.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "problem/medium.hpp"
#include "schemes/cell_grid.hpp"
#include "schemes/diamond/diamond_scheme.hpp"
#include "schemes/diamond/sphere/sphere_scheme.hpp"
#include "schemes/diamond/stability/diamond_dispersion.hpp"
#include "schemes/diamond/stability/later_speeds.hpp"
#include "schemes/diamond/stability/objections.hpp"
#include "schemes/diamond/stability/solvability.hpp"
#include "schemes/irregular_media.hpp"

namespace lozenge {
namespace {

std::vector<SchemeOption> diamond_options() {
    return {{"start", {{"initial"}, {"exact", "exact"}, {"euler"}}}, {"solver", {{"fast"}, {"newton"}}}};
}

DiamondSettings diamond_settings(const Discretisation& settings) {
    const auto chosen = [&](const char* key, const char* choice) {
        const auto found = settings.options.find(key);
        return found != settings.options.end() && found->second == choice;
    };
    return {.stages = settings.stages,
            .step = settings.step,
            .threads = settings.threads,
            .plain_newton = chosen("solver", "newton"),
            .instructions = settings.instructions,
            .start = chosen("start", "exact")   ? Start::exact
                     : chosen("start", "euler") ? Start::euler
                                                : Start::initial,
            .corners = settings.corners,
            .neighbours = settings.neighbours};
}

/// Where the PDE is not hyperbolic the stable steps are tiny, and a job gets one only by asking for it.
double default_diamond_step(const Survey& survey) {
    const Problem& problem = survey.problem;
    const double dx = problem.mesh.dx();
    const double limit = std::min(Stability(survey).courant_limit(), dx / fastest_later_speed(problem));
    return share_of_limit * (std::isnormal(limit) ? limit : dx / problem.scales.speed());
}

/// Why diamonds that are stable would be far less accurate than a scheme whose cells and steps can end at a jump.
std::string loss_of_order(const Survey& survey, const SchemeRequest& request) {
    if (const auto trouble = diamonds_trouble(survey)) return *trouble;
    if (survey.irregular.in_time.empty()) return "";
    const Jump& jump = survey.irregular.in_time.front();
    if (request.step && !ends_a_step(survey.problem, jump, *request.step)) return "";
    return fmt::format("the medium jumps at t = {:.4g}, in {}, where a row of diamonds cannot end", jump.at, jump.key);
}

/// The simple scheme counts as having one stage, and shares all the analysis of that case.
class Diamonds final : public Scheme {
public:
    Diamonds(SchemeTraits traits, bool is_simple) : traits_(std::move(traits)), is_simple_(is_simple) {}

    [[nodiscard]] const SchemeTraits& traits() const override { return traits_; }

    [[nodiscard]] MethodChoice assess(const Survey& survey, const SchemeRequest& request) const override {
        if (survey.problem.mesh.unequal)
            refuse(
                "mesh.faces: diamonds need equal cells. Give mesh.domain and mesh.cells, or use the method \"box\".");
        if (const auto obstacle = radial_obstacle(survey.problem)) {
            refuse("scheme.method: the {} cannot take this mesh.geometry, since {}. Use the method \"box\".",
                   traits_.title, *obstacle);
        }
        require_finite_on_walls(survey);
        return judged(survey, request);
    }

    // A step that merely outruns the waves, and a PDE that is ill-posed, stay objections: no other scheme is to blame.
    [[nodiscard]] Candidacy consider(const Survey& survey, const SchemeRequest& request) const override {
        if (survey.problem.mesh.unequal) return {.drawback = "the job gives the faces of its cells"};
        if (survey.waves.ill_posed.empty() && !survey.waves.hyperbolic) {
            return {.drawback =
                        "the waves of this equation have no greatest speed, so diamonds are unstable or singular at "
                        "any practical step"};
        }
        if (const auto obstacle = radial_obstacle(survey.problem)) return {.drawback = *obstacle};
        if (survey.irregular.at_wall && survey.irregular.at_wall->on_wall)
            return {.drawback = *diamonds_trouble(survey)};
        MethodChoice method = judged(survey, request);
        if (method.verdict == Verdict::singular)
            return {.drawback = "the equations of a diamond are singular for this model"};
        if (method.verdict == Verdict::parasitic)
            return {.drawback = "on diamonds a wave that the PDE does not have would grow"};
        if (method.verdict != Verdict::stable) return {method};
        method.reason = "the waves have a greatest speed, and diamonds are stable";
        return {method, loss_of_order(survey, request)};
    }

    [[nodiscard]] std::optional<SchemeGrowth> growth(const Survey& survey, const FrozenState& state,
                                                     const Discretisation& settings) const override {
        constexpr int wavenumbers = 17;
        return Stability(survey).scheme_growth(state, settings.stages, settings.step, wavenumbers);
    }

    [[nodiscard]] std::optional<Solvability> solvability(const Survey& survey,
                                                         const Discretisation& settings) const override {
        return wave_solvability(survey.problem, survey.waves, settings.stages, settings.step);
    }

    [[nodiscard]] std::unique_ptr<Dispersion> dispersion(const Structure& structure, const Matrix& jacobian,
                                                         const Spacing& spacing) const override {
        return std::make_unique<DiamondDispersion>(structure, jacobian, spacing, is_simple_);
    }

    // At the corners an odd count has no higher order than the even one before it.
    [[nodiscard]] int order(int stages, bool at_corners) const override {
        return at_corners && !is_simple_ && stages % 2 == 1 ? stages : stages + 1;
    }

    // The set-up factorises the equations of the start. Each of a cell's two diamonds then takes products of matrices
    // whose sides are its edges and stages, and some calls of the model for each stage, of about 150 operations in all.
    // These counts are for three fields, and grow about in proportion to more.
    [[nodiscard]] SchemeCost cost(const Structure& structure, int r, std::string_view /*stepper*/) const override {
        return {30 * std::pow(structure.size() * (r + 3) * (r + 2), 3),
                2 * (std::pow(4 * r + r * r, 2) + 150 * r * r) * structure.size() / 3};
    }

    // A shorter step gains no accuracy, so the step is near its limit. In a medium that varies, a finer mesh may find a
    // higher speed.
    [[nodiscard]] std::vector<Proposal> proposals(const Survey& survey, const SchemeRequest& request,
                                                  const Aim& aim) const override {
        const Medium medium(survey.problem);
        const bool varies = medium.depends_on_x() || medium.depends_on_t();
        const double proposed_share_of_limit = varies ? 0.9 : 0.98;
        const Candidacy candidacy =
            aim.scheme_is_named ? Candidacy{assess(survey, request)} : consider(survey, request);
        if (!candidacy.method) return {};
        const double courant =
            candidacy.method->discretisation.step / survey.problem.mesh.dx() * proposed_share_of_limit / share_of_limit;
        std::vector<Proposal> found;
        for (const int r : stages_for(request, 3)) {
            const double width = std::min(aim.cell_width(r), aim.step(2 * r, gauss_radians(r)) / courant);
            found.push_back(
                {.stages = r, .widths = {width}, .step = courant, .drawbacks = candidacy.drawback.empty() ? 0 : 1});
        }
        return found;
    }

    [[nodiscard]] double bytes(const Problem& problem, const Discretisation& settings) const override {
        // A sphere has two more coefficients at the stages of a cell's two diamonds: x and 1/x.
        const int radii = problem.geometry.is_radial() ? 4 * settings.stages * settings.stages : 0;
        return diamond_scheme_bytes(problem, diamond_settings(settings)) +
               sizeof(double) * static_cast<double>(radii * problem.mesh.cells);
    }

    [[nodiscard]] std::shared_ptr<const Grid> grid(const Problem& problem,
                                                   const Discretisation& settings) const override {
        return std::make_shared<CellGrid>(problem.mesh, settings.stages, std::vector<double>(), settings.neighbours,
                                          problem.geometry);
    }

    [[nodiscard]] std::unique_ptr<Integrator> integrator(const Problem& problem,
                                                         const Discretisation& settings) const override {
        if (problem.geometry.is_radial()) {
            return make_sphere_scheme(problem, std::get<SphericalWave>(as_spherical_wave(problem)),
                                      grid(problem, settings), diamond_settings(settings));
        }
        return (is_simple_ ? make_simple_diamond_scheme : make_diamond_scheme)(problem, diamond_settings(settings));
    }

private:
    /// Why it cannot take the problem's geometry, as a clause.
    [[nodiscard]] std::optional<std::string> radial_obstacle(const Problem& problem) const {
        if (!problem.geometry.is_radial()) return std::nullopt;
        if (is_simple_) return "it has no walls";
        const std::variant<SphericalWave, std::string> wave = as_spherical_wave(problem);
        if (const auto* const obstacle = std::get_if<std::string>(&wave)) return *obstacle;
        return std::nullopt;
    }

    [[nodiscard]] MethodChoice judged(const Survey& survey, const SchemeRequest& request) const {
        const double step = request.step ? *request.step : default_diamond_step(survey);
        MethodChoice method{this, settings_for(request, step), survey.problem.mesh};
        const Stability::Finding found = Stability(survey).judge(method.discretisation.stages, step);
        method.max_step = found.max_step;
        method.verdict = found.verdict;
        method.objection = objection_to(survey, found, step, request.step_key);
        method.warnings = diamond_warnings(survey, found, method.discretisation);
        return method;
    }

    SchemeTraits traits_;
    bool is_simple_;
};

}  // namespace

const Scheme& diamond_scheme() {
    static const Diamonds scheme({.name = "diamond",
                                  .title = "diamond scheme",
                                  .default_stages = DiamondSettings{}.stages,
                                  .options = diamond_options()},
                                 false);
    return scheme;
}

const Scheme& simple_diamond_scheme() {
    static const Diamonds scheme({.name = "simple-diamond",
                                  .title = "simple diamond scheme",
                                  .most_stages = 1,
                                  .most_useful_stages = 1,
                                  .options = diamond_options()},
                                 true);
    return scheme;
}

}  // namespace lozenge
