// From a start to a minimum on one mesh: when to stop, how to leave a saddle, and how to tell that there is no bottom.
#pragma once

#include "relax/descent.hpp"
#include "relax/relax.hpp"

namespace lozenge::relaxation {

enum class Ending {
    stationary,
    stalled,    ///< No step helps, though the residual is too large.
    exhausted,  ///< The iterations ran out.
    stopped,
    unbounded,
    collapsed,  ///< The state lies in the shortest waves of the mesh.
};

class Search {
public:
    /// x has the held values. The landscape and the request must outlive this object.
    Search(Landscape& landscape, const RelaxRequest& request, Vector x, Vector targets);

    /// Goes downhill until the force vanishes, with the symmetries of the start that pin a node.
    [[nodiscard]] Ending settle();
    /// The same, and on from any saddle.
    [[nodiscard]] Ending find_minimum();

    [[nodiscard]] const Descent& descent() const { return descent_; }
    [[nodiscard]] std::int64_t iterations() const { return iterations_; }
    [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }
    /// Whether the state varies in space by more than its own error.
    [[nodiscard]] bool has_slopes();

private:
    [[nodiscard]] bool goes_on();
    [[nodiscard]] bool is_collapsed();
    [[nodiscard]] bool runs_away();
    [[nodiscard]] double good_enough();
    [[nodiscard]] double slack() const;
    [[nodiscard]] Ending leave_saddles();

    Landscape& landscape_;
    const RelaxRequest& request_;
    Vector start_;
    double first_squares_;
    Descent descent_;
    std::int64_t iterations_ = 0;
    std::int64_t next_review_ = 32;
    double reviewed_growth_ = 1;
    bool is_stopped_ = false;
    std::vector<std::string> warnings_;
};

}  // namespace lozenge::relaxation
