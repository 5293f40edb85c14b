// A mesh shared among processes, each with a strip of cells. The scheme knows nothing of how they talk.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace lozenge {

/// Strips are made of whole blocks of so many cells, over which sums are taken.
inline constexpr std::int64_t cells_per_block = 64;

struct Strip {
    std::int64_t first = 0;
    std::int64_t count = 0;

    [[nodiscard]] std::int64_t end() const { return first + count; }
    [[nodiscard]] bool holds(std::int64_t cell) const { return cell >= first && cell < end(); }
};

/// Rows of numbers within a larger array.
struct Slice {
    double* first = nullptr;
    std::int64_t rows = 0;
    std::int64_t length = 0;  ///< Of a row.
    std::int64_t stride = 0;  ///< From one row to the next.
};

class Neighbours {
public:
    virtual ~Neighbours() = default;

    /// This process's cells: at least one.
    [[nodiscard]] virtual Strip strip() const = 0;
    /// Sends each buffer to the strip on that side, and replaces it by what that strip sent. The strips form a ring.
    virtual void exchange(std::span<double> left, std::span<double> right) = 0;
    /// The same in two halves, which take the same buffers. Work that is done between them saves waiting.
    virtual void begin_exchange(std::span<const double> /*left*/, std::span<const double> /*right*/) {}
    virtual void finish_exchange(std::span<double> left, std::span<double> right) { exchange(left, right); }

    /// Those of all the processes, in order.
    [[nodiscard]] virtual const std::vector<Strip>& strips() const = 0;
    /// This process's place among them.
    [[nodiscard]] virtual int rank() const = 0;
    /// Sends `out[q]` to process q and fills `in[q]` from it, for every other q. Both sides must expect the same count
    /// of numbers, which may be 0.
    virtual void exchange_with_all(std::span<const Slice> out, std::span<const Slice> in) = 0;
};

}  // namespace lozenge
