// A collapse ends on any mesh, in a state whose size the mesh sets. Near the critical mass that state may be many cells
// wide, and look smooth. So a state is relaxed again on a mesh twice as fine: a true minimum stays as it is, whereas a
// collapse halves its width.
#pragma once

#include <optional>

#include "relax/search.hpp"

namespace lozenge::relaxation {

struct FinerMesh {
    Ending ending = Ending::stationary;
    /// The integral of the squared slopes there, over that on the job's mesh. NaN if that mesh would be too large.
    double steepening = 1;
    std::int64_t evaluations = 0;
};

/// Nothing if the mesh resolves the state beyond doubt.
[[nodiscard]] std::optional<FinerMesh> try_finer_mesh(Landscape& landscape, Search& search, const MethodChoice& method,
                                                      const RelaxRequest& request);

}  // namespace lozenge::relaxation
