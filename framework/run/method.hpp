// The choice of a scheme and of its step. No other file in this folder names a scheme.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "analysis/stability.hpp"
#include "job/job.hpp"
#include "scheme/integrator.hpp"

namespace lozenge {

struct MethodChoice {
    std::string name;  ///< As `scheme.method` spells it.
    Discretisation discretisation;
    double max_step = 0;  ///< The stable limit: infinite if there is none, and 0 if no step is stable.
    Stability::Verdict verdict = Stability::Verdict::stable;
    std::string objection;  ///< Unless the verdict is `stable`: the key, the cause and the mend.
    std::vector<std::string> warnings;
    std::string reason;  ///< Why "auto" took this method, as a clause for the log. Empty if the job names it.
};

[[nodiscard]] int stages_for(const Job& job);
/// What the scheme will hold in memory. This does no work that grows with the mesh.
[[nodiscard]] double scheme_bytes(const Job& job, int threads);

/// The method and step that the job would get, and whether they will work. It refuses only settings that make no sense.
[[nodiscard]] MethodChoice assess_method(const Job& job, int threads);
/// The same, but it refuses on any objection that `--allow-unstable` does not turn into a warning.
[[nodiscard]] MethodChoice choose_method(const Job& job, int threads);
[[nodiscard]] std::unique_ptr<Integrator> make_integrator(const Job& job, const MethodChoice& method);

}  // namespace lozenge
