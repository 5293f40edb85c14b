// A mesh shared among processes, each with a strip of cells. The scheme knows nothing of how they talk.
#pragma once

#include <cstdint>
#include <span>

namespace lozenge {

/// Strips are made of whole blocks of so many cells, over which sums are taken.
inline constexpr std::int64_t cells_per_block = 64;

struct Strip {
    std::int64_t first = 0;
    std::int64_t count = 0;

    [[nodiscard]] std::int64_t end() const { return first + count; }
    [[nodiscard]] bool holds(std::int64_t cell) const { return cell >= first && cell < end(); }
};

class Neighbours {
public:
    virtual ~Neighbours() = default;

    /// This process's cells: at least one.
    [[nodiscard]] virtual Strip strip() const = 0;
    /// Sends each buffer to the strip on that side, and replaces it by what that strip sent. The strips form a ring.
    virtual void exchange(std::span<double> left, std::span<double> right) = 0;
};

}  // namespace lozenge
