#pragma once

#include <cstdint>

#include "schemes/diamond/local_system.hpp"

namespace lozenge {

/// Looks at diamonds as a sweep solves them, from many threads at once. Diamonds are numbered within the strip.
class RowObserver {
public:
    virtual ~RowObserver() = default;

    [[nodiscard]] virtual bool wants(std::int64_t first, int count) const = 0;
    /// `solutions` is that of the diamond `first`, and those of the next lie beside it.
    virtual void take(std::int64_t first, int count, const LocalSolution& solutions) const = 0;
};

}  // namespace lozenge
