#pragma once

#include <cstdint>

#include "schemes/diamond/local_system.hpp"

namespace lozenge {

/// Looks at diamonds as a sweep solves them, from many threads at once. Diamonds are numbered within the strip.
class RowObserver {
public:
    virtual ~RowObserver() = default;

    [[nodiscard]] virtual bool wants(std::int64_t first, int count) const = 0;
    virtual void take(std::int64_t diamond, const LocalSolution& solution) const = 0;
};

}  // namespace lozenge
