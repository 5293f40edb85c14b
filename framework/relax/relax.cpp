#include "relax/relax.hpp"

#include "base/error.hpp"

namespace lozenge {

Relaxation relax(const Problem& /*problem*/, const MethodChoice& /*method*/, const RelaxRequest& /*request*/) {
    refuse("relax: this build has no method for it.");
}

}  // namespace lozenge
