// What the time loop needs of a scheme.
#pragma once

#include <cmath>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "base/instruction_set.hpp"
#include "schemes/strip.hpp"

namespace lozenge {

/// values[field][point].
using FieldValues = std::vector<std::vector<double>>;

inline constexpr int max_stages = 8;

/// Where the first zig-zag comes from: collocation from the initial data, or one of the paper's two starts.
enum class Start { initial, exact, euler };

struct Discretisation {
    int stages = 4;
    double step = 0;
    int threads = 0;            ///< 0: as many as pay on this mesh, up to OpenMP's limit.
    bool plain_newton = false;  ///< Solve every diamond by Newton's method instead of the fast path.
    InstructionSet instructions = chosen_instruction_set();
    Start start = Start::initial;
    bool corners = false;  ///< Carry the paper's corner values, for `sample_corners`.
    /// Null, or the link to the processes that hold the rest of the mesh. They must all make the same calls.
    std::shared_ptr<Neighbours> neighbours;
};

struct SolveStatistics {
    std::int64_t solves = 0;         ///< Local systems solved, for samples too.
    std::int64_t newton_solves = 0;  ///< Those that took Newton's method.
    int threads = 1;
    std::int64_t evaluations = 0;  ///< Of F at all the stages of a system, on the fast path.
};

/// All that a scheme needs to go on exactly as it would have. The layout does not depend on threads or strips.
struct SavedState {
    std::int64_t progress = 0;   ///< The scheme's own count of rows or steps.
    std::vector<double> values;  ///< The same number of them for each cell of the strip, cell by cell.
    /// As many for the left end as for the right. Each half counts only from the strip at that end.
    std::vector<double> ends;
};

/// The field that each number of a `SavedState` is a value of.
struct SavedLayout {
    static constexpr int no_field = -1;
    std::vector<int> cell;  ///< For the numbers of a cell. The list may repeat within each.
    std::vector<int> end;   ///< For those of one end.
};

/// Moves a solution forward in time. Sampling never alters the solution, so no result depends on what else was
/// sampled. A constructor throws `Refusal` for a problem that the scheme cannot take. The other functions throw
/// `Failure`, naming t and x, where a solve fails or turns non-finite.
class Integrator {
public:
    virtual ~Integrator() = default;

    /// Takes at most `most_steps` steps. True once the solution at `t` can be sampled. `t` never decreases.
    virtual bool advance_towards(double t, std::int64_t most_steps) = 0;
    /// Roughly how far the solution has come, for progress reports.
    [[nodiscard]] virtual double time() const = 0;

    /// Every field at the Gauss nodes of the strip: point `cell * stages + i` lies at the fraction
    /// `gauss_rule(stages).nodes[i]` of that cell, counted from the strip's first.
    virtual void sample_nodes(double t, FieldValues& values) = 0;
    /// Every field at the given positions, which lie in the domain, in any order. Those whose
    /// `Mesh::cell_of` is outside the strip get 0.
    virtual void sample_points(double t, std::span<const double> x, FieldValues& values) = 0;

    /// Every field at the left end of each cell of the strip, at a time that `is_whole_step`.
    virtual void sample_corners(double t, FieldValues& values) = 0;

    [[nodiscard]] virtual SavedState save() const = 0;
    /// Refuses a state of the wrong size.
    virtual void restore(const SavedState& state) = 0;
    [[nodiscard]] virtual SavedLayout saved_layout() const = 0;

    [[nodiscard]] virtual SolveStatistics statistics() const = 0;
};

/// (t − start) / step, made a whole number where it is one but for round-off.
[[nodiscard]] inline double steps_between(double start, double t, double step) {
    const double steps = (t - start) / step;
    const double whole = std::round(steps);
    return std::abs(steps - whole) * step <= 0x1p-48 * (std::abs(start) + std::abs(t)) ? whole : steps;
}

[[nodiscard]] inline bool is_whole_step(double start, double t, double step) {
    const double steps = steps_between(start, t, step);
    return steps == std::round(steps);
}

}  // namespace lozenge
