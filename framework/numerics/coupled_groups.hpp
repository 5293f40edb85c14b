#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

namespace lozenge {

/// Sorts unknowns into the smallest groups that no equation ties to each other. Each group is a problem of its own.
class CoupledGroups {
public:
    explicit CoupledGroups(int unknowns) : earlier_(unknowns) { std::iota(earlier_.begin(), earlier_.end(), 0); }

    void tie(int a, int b) {
        const int first_of_a = first_with(a), first_of_b = first_with(b);
        earlier_[std::max(first_of_a, first_of_b)] = std::min(first_of_a, first_of_b);
    }

    /// The unknowns of each group, in rising order.
    [[nodiscard]] std::vector<std::vector<int>> list() {
        std::vector<std::vector<int>> groups(earlier_.size());
        for (int k = 0; k < std::ssize(earlier_); ++k) groups[first_with(k)].push_back(k);
        std::erase_if(groups, [](const std::vector<int>& group) { return group.empty(); });
        return groups;
    }

private:
    int first_with(int k) {
        while (earlier_[k] != k) k = earlier_[k] = earlier_[earlier_[k]];
        return k;
    }

    std::vector<int> earlier_;  ///< For each unknown an earlier one of its group, or itself if it is the first.
};

}  // namespace lozenge
