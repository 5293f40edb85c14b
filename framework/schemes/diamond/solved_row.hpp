#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "schemes/diamond/row_observer.hpp"
#include "schemes/diamond/zigzag.hpp"

namespace lozenge {

/// The stages and inputs of a whole row, kept so that close frames and the march itself need not solve it again.
class SolvedRow final : public RowObserver {
public:
    explicit SolvedRow(ZigZag zigzag) : after(std::move(zigzag)) {}

    /// The memory that a row of so many cells takes.
    [[nodiscard]] static double bytes(const LocalSystem& system, std::int64_t cells);

    /// Makes room for the row that stands on `before`. A sweep of `after` with this observer then fills it.
    void prepare(const ZigZag& before, const LocalSystem& system, Strip strip);
    /// Shows the observer what a sweep would have shown it.
    void replay(const RowObserver& observer, int threads) const;

    [[nodiscard]] bool wants(std::int64_t /*first*/, int /*count*/) const override { return true; }
    void take(std::int64_t first, int count, const LocalSolution& solutions) const override;

    ZigZag after;

private:
    /// So many diamonds lie side by side, as in a tile.
    static constexpr int side_by_side = 8;

    [[nodiscard]] double* stages_of(std::int64_t diamond) const;

    std::int64_t unknowns_ = 0, inputs_ = 0, diamonds_ = 0;
    mutable std::vector<double> numbers_;  ///< Each thread of a sweep writes its own diamonds.
};

}  // namespace lozenge
