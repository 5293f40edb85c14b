// How the error falls with the level n in one direction, from pairs of solutions that differ in that direction alone.
//
// The error is e(n) = A n⁻ᵖ, or A exp(−bn) along an axis of points, for which the local order is p = bn. Two solutions
// at the levels n and fn differ by about e(n) (1 − f⁻ᵖ).
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "numerics/richardson.hpp"
#include "run/tolerance/rung.hpp"

namespace lozenge {

/// Levels closer than this ratio tell too little about the error of either.
inline constexpr double least_telling_factor = 1.14;
/// Round-off is not expected to leave more than this share of a solution, unless the PDE magnifies it.
inline constexpr double round_off_share = 1e-11;

class Trend {
public:
    /// `order` is the scheme's, and is infinite if the error falls exponentially. No order above `most_order` is
    /// believed.
    Trend(double order, double most_order, Roughness rough)
        : nominal_order_(std::min(order, most_order)), most_order_(most_order), rough_(rough) {}

    /// The rung must outlive this object.
    void add(double from, double to, const Rung& rung);
    /// From now on it predicts so many times the error.
    void rescale(double factor) { scale_ *= factor; }
    /// It predicts nothing until the next pair.
    void discredit() { can_predict_ = false; }

    [[nodiscard]] double nominal_order() const { return nominal_order_; }
    [[nodiscard]] bool can_predict() const { return can_predict_ && (!rough_.is_erratic || pairs_.size() > 1); }
    /// A jump anywhere else would be erratic.
    [[nodiscard]] bool has_jump_at_ends() const { return rough_.order == 1 && !rough_.is_erratic; }
    [[nodiscard]] bool is_empty() const { return pairs_.empty(); }
    [[nodiscard]] double error_at(double level) const;
    [[nodiscard]] double level_for(double error) const;
    /// The least refinement that a check makes.
    [[nodiscard]] double least_factor() const;
    /// The most that any one step makes.
    [[nodiscard]] double most_factor() const { return rough_.is_erratic ? least_factor() : 2; }
    /// Whether the last pair leaves at most half of `error`, even at the first order.
    [[nodiscard]] bool is_negligible(double error) const;
    /// The refinement that should cut the error to a quarter, but at most `most_factor`.
    [[nodiscard]] double check_factor() const;
    [[nodiscard]] double last_difference() const { return pairs_.back().difference.norm; }
    [[nodiscard]] const Rung& last_rung() const { return *pairs_.back().rung; }
    [[nodiscard]] bool is_saturated() const { return pairs_.back().is_saturated(); }
    /// Whether the last three pairs have not even halved the difference.
    [[nodiscard]] bool is_stuck() const {
        return pairs_.size() > 2 && 2 * last_difference() > pairs_.rbegin()[2].difference.norm;
    }
    [[nodiscard]] bool has_observed_order() const { return baseline() != nullptr; }

    /// A bound on this direction's part of the error of the finer of two solutions, which may differ in other
    /// directions too. It is never below their difference.
    [[nodiscard]] double error_bound(const MeshDifference& check) const;

    /// What a long stretch of refinement has done.
    struct Outlook {
        double order = 0;      ///< At which the differences have fallen. Below `stalled_order` they have not.
        bool is_sure = false;  ///< Whether a stall is plain, and is not for want of frames in which to see progress.
    };
    static constexpr double stalled_order = 0.3;
    /// Nothing until there has been such a stretch, and nothing while solutions agree to `error` for ever longer.
    [[nodiscard]] std::optional<Outlook> outlook(double error) const;

private:
    struct Pair {
        MeshDifference difference;
        const Rung* rung;

        /// Solutions that differ by much of their size tell only that they are far from right.
        [[nodiscard]] bool is_saturated() const { return difference.norm > 0.05 * rung->size; }
    };

    /// The last pair whose coarser level is at most `level`, or null.
    [[nodiscard]] const Pair* last_below(double level) const;
    /// The pair from which the order at the last one is found, or null.
    [[nodiscard]] const Pair* baseline() const;
    /// p at the last pair.
    [[nodiscard]] double order() const;
    [[nodiscard]] bool is_exponential() const;
    /// `error_bound`, as far as the order that is observed tells.
    [[nodiscard]] double observed_bound(const MeshDifference& check) const;
    /// The largest erratic error at `level` that either of the last two pairs up to `reached` implies.
    [[nodiscard]] double erratic_error(double level, double reached = HUGE_VAL) const;

    double nominal_order_;
    double most_order_;
    Roughness rough_;
    std::vector<Pair> pairs_;
    double scale_ = 1;
    bool can_predict_ = false;
};

}  // namespace lozenge
