#pragma once

#include <array>
#include <deque>
#include <vector>

#include "scheme/folding.hpp"
#include "scheme/reduced_system.hpp"

namespace lozenge {

/// Lays a reduced system out for the kernel, and owns what the plan points to.
class TileProgram {
public:
    TileProgram(const LocalSystem& system, const ReducedSystem& reduced, const Forcing& forcing,
                const Background& background);
    TileProgram(const TileProgram&) = delete;
    TileProgram& operator=(const TileProgram&) = delete;

    [[nodiscard]] const TilePlan& plan() const { return plan_; }
    [[nodiscard]] int slot_count() const { return slot_count_; }
    /// Slots that must hold 1. All others start at 0.
    [[nodiscard]] const std::vector<int>& unit_slots() const { return unit_slots_; }
    /// The stage that each of a field's slots holds.
    [[nodiscard]] const std::vector<int>& point_order() const { return point_order_; }
    /// Per field, the first slot of the values that the forcing is given, and of those that it returns.
    [[nodiscard]] const std::vector<int>& z_slots() const { return z_slots_; }
    [[nodiscard]] const std::vector<int>& F_slots() const { return F_slots_; }

private:
    int take_slots(std::size_t count);
    TileProduct pack(const PreciseMatrix& matrix, int from, int to, int base = -1);
    Steps<Butterfly> keep(std::vector<Butterfly> butterflies);
    /// Returns the first slots of the parts of g.
    std::array<int, 2> plan_products(const LocalSystem& system, const ReducedSystem& reduced);
    /// Returns the largest entry of H₀ that g involves.
    double plan_remainders(const LocalSystem& system, const ReducedSystem& reduced, const Matrix& linear_part,
                           std::array<int, 2> g_at);

    TilePlan plan_{};

    int slot_count_ = 0;
    std::vector<int> point_order_, unit_slots_, z_slots_, F_slots_;
    std::deque<std::vector<double>> entries_;
    std::deque<std::vector<Butterfly>> butterflies_;
    std::vector<LinearTerm> further_terms_;
    std::vector<RemainderButterfly> fold_g_;
};

}  // namespace lozenge
