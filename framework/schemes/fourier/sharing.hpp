// What the processes of a split grid do together. Each must make the same calls. With no neighbours there is just one.
#pragma once

#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "schemes/strip.hpp"

namespace lozenge::fourier {

class Sharing {
public:
    Sharing(std::shared_ptr<Neighbours> neighbours, std::int64_t slabs);

    [[nodiscard]] int rank() const { return neighbours_ ? neighbours_->rank() : 0; }
    [[nodiscard]] int size() const { return static_cast<int>(strips_.size()); }
    [[nodiscard]] Strip strip(int rank) const { return strips_[rank]; }
    [[nodiscard]] Strip strip() const { return strips_[rank()]; }

    void exchange(std::span<const Slice> out, std::span<const Slice> in) const {
        neighbours_->exchange_with_all(out, in);
    }
    /// The numbers of each process, on all of them.
    [[nodiscard]] std::vector<std::vector<double>> gather(std::vector<double> own) const;
    /// `own` has `width` numbers for each of this process's items. Returns their totals, added in the order of the
    /// items, so that they do not depend on who holds which.
    [[nodiscard]] std::vector<double> totals(std::vector<double> own, std::size_t width) const;
    /// Each process in turn works on the numbers. At the end they all have the last one's.
    void in_turn(std::vector<double>& numbers, const std::function<void()>& work) const;

private:
    std::shared_ptr<Neighbours> neighbours_;
    std::vector<Strip> strips_;
};

}  // namespace lozenge::fourier
