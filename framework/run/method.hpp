// The choice of a scheme and of its step. No other file in this folder includes a scheme.
#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "job/job.hpp"
#include "schemes/diamond/stability/stability.hpp"
#include "schemes/integrator.hpp"

namespace lozenge {

/// The default step of the diamond schemes, as a share of their stable limit.
inline constexpr double share_of_limit = 0.7;

/// As `scheme.method` spells it.
[[nodiscard]] std::string_view method_name(Method method);
/// `automatic` for a name that is not known.
[[nodiscard]] Method method_named(std::string_view name);

struct MethodChoice {
    Method kind = Method::diamond;  ///< Never `automatic`.
    Discretisation discretisation;
    Mesh mesh;                         ///< The job's, with a face at each of `fitted_faces`.
    std::vector<double> fitted_faces;  ///< Where the medium jumps.
    double max_step = 0;               ///< The stable limit: infinite if there is none, and 0 if no step is stable.
    Stability::Verdict verdict = Stability::Verdict::stable;
    std::string objection;  ///< Unless the verdict is `stable`: the key, the cause and the mend.
    std::vector<std::string> warnings;
    std::string reason;  ///< Why "auto" took this method, as a clause for the log. Empty if the job names it.

    [[nodiscard]] std::string_view name() const { return method_name(kind); }
    /// The steps that reach the end.
    [[nodiscard]] double step_count(const TimeSettings& time) const;
};

/// The method and step that the job gets, and whether they will work. It refuses only settings that make no sense,
/// naming the job's file. Only a medium that varies in x takes work that grows with the mesh.
[[nodiscard]] MethodChoice assess_method(const Job& job, const Stability& stability, int threads);
[[nodiscard]] MethodChoice assess_method(const Job& job, int threads);

/// Refuses walls that the box scheme cannot take, and any objection that `--allow-unstable` does not make a warning.
[[nodiscard]] MethodChoice approved(const Job& job, MethodChoice method);

/// What the scheme will hold in memory.
[[nodiscard]] double scheme_bytes(const Problem& problem, const MethodChoice& method);
[[nodiscard]] std::unique_ptr<Integrator> make_integrator(const Problem& problem, const MethodChoice& method);

}  // namespace lozenge
