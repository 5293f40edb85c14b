#include "schemes/scheme.hpp"

#include "base/error.hpp"

namespace lozenge {

std::string_view MethodChoice::name() const { return scheme->traits().name; }

Discretisation Scheme::settings_for(const SchemeRequest& request, double step) const {
    return {.stages = request.stages.value_or(traits().default_stages),
            .step = step,
            .threads = request.threads,
            .corners = request.corners,
            .options = request.options};
}

std::string ill_posed_objection(const WaveSpeeds& waves) {
    return fmt::format(
        "model: the PDE is ill-posed as an initial value problem. {}, so ever shorter waves grow ever faster, and no "
        "mesh or step can help. Check the signs in the equation, or in K, L and S.",
        waves.ill_posed);
}

}  // namespace lozenge
