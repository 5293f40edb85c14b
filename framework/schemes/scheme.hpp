// A scheme describes itself: what it can take, its step, its stability and its cost, and how to make its integrator.
// Nothing outside this folder asks which scheme it has. docs/developers/adding-a-scheme.md tells how to add one.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "problem/fineness.hpp"
#include "problem/medium_detail.hpp"
#include "problem/survey.hpp"
#include "schemes/dispersion.hpp"
#include "schemes/integrator.hpp"

namespace lozenge {

class Scheme;

/// A key under "scheme" in a job that one scheme alone has.
struct SchemeOption {
    struct Choice {
        std::string name;
        std::string needs;  ///< Empty, or a key of the job that this choice cannot do without.
    };
    std::string key;
    std::vector<Choice> choices;  ///< The default first.
};

/// The plain facts about a scheme.
struct SchemeTraits {
    std::string_view name;   ///< As `scheme.method` spells it.
    std::string_view title;  ///< As in "the box scheme".
    int default_stages = 1;
    int most_stages = max_stages;
    int most_useful_stages = max_stages;  ///< More never make an accuracy cheaper.
    bool step_follows_mesh = true;        ///< Whether the default step is in proportion to the cells' width.
    bool may_need_odd_counts = false;     ///< Whether an odd count of cells must stay odd when the mesh is refined.
    bool takes_points = false;            ///< Whether its mesh is `points` on one to three axes, and not `cells`.
    std::vector<SchemeOption> options;
};

/// What a job asks of a scheme.
struct SchemeRequest {
    std::optional<int> stages;
    std::optional<double> step;
    std::string step_key = "time.end";  ///< The key of the job that sets the step, for messages.
    SchemeOptions options;
    bool corners = false;   ///< Whether an output wants the values at the corners.
    bool is_split = false;  ///< Whether several processes share the domain.
    /// From a resumed run: the jumps at which it had put faces, in place of those that would be found now.
    std::optional<std::vector<double>> fitted_faces;
    int threads = 0;
};

enum class Verdict {
    stable,
    ill_posed,  ///< The PDE is, whatever the scheme.
    singular,   ///< The scheme's equations have no unique solution.
    outrun,     ///< The PDE is hyperbolic, and the step is above the Courant limit.
    parasitic,  ///< The scheme has a growing wave that the PDE has not.
};

/// A scheme with all its settings for one problem, and whether they will work.
struct MethodChoice {
    const Scheme* scheme = nullptr;
    Discretisation discretisation;
    Mesh mesh;            ///< The problem's, with a face at each of `discretisation.fitted_faces`.
    double max_step = 0;  ///< The stable limit: infinite if there is none, and 0 if no step is stable.
    Verdict verdict = Verdict::stable;
    std::string objection;  ///< Unless the verdict is `stable`: the key, the cause and the mend.
    std::vector<std::string> warnings;
    std::string stepper;  ///< How it steps in time, if it has several ways.
    std::string reason;   ///< Why "auto" took this scheme, as a clause for the log. Empty if the job names it.

    [[nodiscard]] std::string_view name() const;
};

/// A scheme's answer to "auto".
struct Candidacy {
    std::optional<MethodChoice> method;  ///< Nothing if it cannot serve at all.
    std::string drawback;                ///< Empty, or why another should be preferred, as a clause.
};

/// The fastest exponential growth of small waves about one frozen state, in the scheme.
struct SchemeGrowth {
    double spectral_radius = 1;  ///< Of the symbol of half a step.
    double rate = 0;             ///< What this amounts to, or 0 if it is within round-off of 1.

    /// The rate where the PDE's own does not explain it, and otherwise 0.
    [[nodiscard]] double added_to(double pde_rate) const { return rate > 2 * pde_rate ? rate : 0; }
};

/// Growth that a scheme adds matters if it multiplies an error by e this often in a run.
inline constexpr double most_e_foldings = 10;

/// The paper's sufficient condition for one solution of a diamond. See diamond/stability/solvability.hpp.
struct Solvability {
    double courant = 0;  ///< λ.
    double smallest_singular_value = 0;
    double inverse_norm = 0;  ///< ‖B⁻¹‖∞.
    double lipschitz = 0;     ///< The largest |f′(u)| over the initial data.
    double step_bound = 0;    ///< At this λ. Infinite if f is constant.
    double (*singular_value_at)(int stages, double courant) = nullptr;  ///< The smallest of B, for other settings.
};

/// Counts of floating-point operations, as a tuned product of matrices does them. Slower work counts for more, so that
/// schemes can be compared. Unlike a clock, they always give the same answer.
struct SchemeCost {
    double set_up = 0;
    double per_cell_and_step = 0;

    /// The time that a core would take if it did 5·10¹⁰ in a second, as one with AVX-512 does.
    [[nodiscard]] double nominal_seconds(double cells, double steps) const {
        return (set_up + per_cell_and_step * cells * steps) / 5e10;
    }
};

/// An accuracy that is wanted, and what is known of the solution beforehand.
struct Aim {
    double share = 0;            ///< The error over the size of the solution.
    std::vector<Fineness> data;  ///< Along each axis.
    double frequency = 0;        ///< Of the data's short waves.
    double duration = 0;
    Detail medium{};               ///< In space, over all the axes.
    bool scheme_is_named = false;  ///< If so, no drawback counts.

    /// The width at which cells with so many stages hold the data to that share.
    [[nodiscard]] double cell_width(int stages) const;
    /// The step at which a method of that order carries those waves through the run to that share, if the error in
    /// their phase per radian is (ωΔt / `radians`)^order.
    [[nodiscard]] double step(int order, double radians) const;
};

/// The `radians` of Gauss collocation, whose order is 2r. By Stirling's formula its error in phase per radian,
/// r!² θ²ʳ/((2r)! (2r + 1)!), is about (eθ/8r)²ʳ. A solution also holds harmonics, for which half of 8r/e is left.
[[nodiscard]] constexpr double gauss_radians(int stages) { return 1.5 * stages; }

/// Settings with which a scheme expects to come near an `Aim`. They are a first guess, to be tested.
struct Proposal {
    int stages = 1;
    std::vector<double> widths;  ///< Of a cell, or between points, on each axis. They may be infinite.
    double step = 0;             ///< If the scheme's step follows its mesh, Δt/Δx.
    std::string stepper{};
    int drawbacks = 0;  ///< It is tried only after all that have fewer.
};

class Scheme {
public:
    virtual ~Scheme() = default;

    [[nodiscard]] virtual const SchemeTraits& traits() const = 0;

    // What it can take, and how. Messages begin with the job's key.

    /// Why it cannot do what the job asks for, such as corners or a split across ranks.
    [[nodiscard]] virtual std::optional<std::string> lack(const SchemeRequest& /*request*/) const {
        return std::nullopt;
    }
    /// Fills in the defaults and judges them. Refuses only settings that make no sense.
    [[nodiscard]] virtual MethodChoice assess(const Survey& survey, const SchemeRequest& request) const = 0;
    /// The same for a job that leaves the choice to "auto".
    [[nodiscard]] virtual Candidacy consider(const Survey& survey, const SchemeRequest& request) const {
        return {assess(survey, request)};
    }
    /// Refuses walls that it cannot take, unless its integrator does so itself. The problem is in natural units.
    virtual void check_walls(const Problem& /*problem*/) const {}
    /// A fault in the initial data that only this scheme's first step can show. The problem is in natural units.
    [[nodiscard]] virtual std::optional<std::string> first_step_warning(const Problem& /*problem*/,
                                                                        const Discretisation& /*settings*/) const {
        return std::nullopt;
    }

    // Its stability and accuracy.

    /// Nothing if it adds no growth at any step, or if its equations are singular.
    [[nodiscard]] virtual std::optional<SchemeGrowth> growth(const Survey& /*survey*/, const FrozenState& /*state*/,
                                                             const Discretisation& /*settings*/) const {
        return std::nullopt;
    }
    [[nodiscard]] virtual std::optional<Solvability> solvability(const Survey& /*survey*/,
                                                                 const Discretisation& /*settings*/) const {
        return std::nullopt;
    }
    /// About a state with that Jacobian. The structure must outlive the result.
    [[nodiscard]] virtual std::unique_ptr<Dispersion> dispersion(const Structure& structure, const Matrix& jacobian,
                                                                 const Spacing& spacing) const = 0;
    /// Of the fields that it carries, at its nodes or at its corners.
    [[nodiscard]] virtual int order(int stages, bool /*at_corners*/) const { return stages + 1; }

    // Its cost.

    /// `stepper` is as in `MethodChoice`.
    [[nodiscard]] virtual SchemeCost cost(const Structure& structure, int stages, std::string_view stepper) const = 0;
    /// One for each count of stages and each stepper that the request allows. It may refuse, as `assess` does.
    [[nodiscard]] virtual std::vector<Proposal> proposals(const Survey& survey, const SchemeRequest& request,
                                                          const Aim& aim) const = 0;
    /// The least count of cells or points on an axis, from `count` on, that suits it.
    [[nodiscard]] virtual std::int64_t count_from(std::int64_t count) const { return count; }
    /// The most that it will hold in memory, with one saved state.
    [[nodiscard]] virtual double bytes(const Problem& problem, const Discretisation& settings) const = 0;

    // Its parts.

    /// The grid that its integrator will have. Making it takes no work that grows with the mesh.
    [[nodiscard]] virtual std::shared_ptr<const Grid> grid(const Problem& problem,
                                                           const Discretisation& settings) const = 0;
    /// The problem is in natural units.
    [[nodiscard]] virtual std::unique_ptr<Integrator> integrator(const Problem& problem,
                                                                 const Discretisation& settings) const = 0;

protected:
    /// The request's, or else all from `fewest` on. Fewer save little, and cost much where the solution has more detail
    /// than its data.
    [[nodiscard]] std::vector<int> stages_for(const SchemeRequest& request, int fewest) const;
    /// The request's settings, with the default stages and the given step.
    [[nodiscard]] Discretisation settings_for(const SchemeRequest& request, double step) const;
};

/// The message for `Verdict::ill_posed`.
[[nodiscard]] std::string ill_posed_objection(const WaveSpeeds& waves);

}  // namespace lozenge
