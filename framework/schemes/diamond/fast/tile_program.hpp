#pragma once

#include <array>
#include <deque>
#include <vector>

#include "schemes/diamond/fast/folding.hpp"
#include "schemes/diamond/fast/reduced_system.hpp"

namespace lozenge {

/// Lays a reduced system out for a kernel, and owns what the plan points to.
class TileProgram {
public:
    TileProgram(const LocalSystem& system, const ReducedSystem& reduced, const Forcing& forcing,
                const Background& background, const TileKernel& kernel);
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
    /// The first slots of the even and the odd part of a vector.
    using Parts = std::array<int, 2>;
    /// As in `ProductBlock`.
    struct ProductSlots {
        int from, to = -1, base = -1;
    };

    int take_slots(std::size_t count);
    SlotRange take_range(int count) { return {take_slots(count), count}; }
    void add_product(std::vector<ProductBlock>& blocks, const Matrix& matrix, ProductSlots slots,
                     std::vector<Destination> destinations = {});
    /// Returns where g lies.
    Parts plan_products(const LocalSystem& system, const ReducedSystem& reduced);
    void plan_remainders(const LocalSystem& system, const ReducedSystem& reduced, const Matrix& linear_part, Parts g);
    void plan_tolerances(const ReducedSystem& reduced, const Forcing& forcing, const Matrix& linear_part,
                         double amplitude);

    TilePlan plan_{};
    int most_block_rows_;
    int slot_count_ = 0;
    std::vector<int> point_order_, unit_slots_, z_slots_, F_slots_;
    std::vector<double> gains_;
    std::deque<std::vector<double>> entries_;
    std::vector<ProductBlock> P_, Q_, UW_, to_stages_;
    std::deque<std::vector<Destination>> destinations_;
    std::vector<Butterfly> fold_inputs_;
    std::vector<LinearTerm> further_terms_;
    std::vector<RemainderButterfly> fold_g_;
};

}  // namespace lozenge
