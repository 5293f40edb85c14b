#include "schemes/fourier/sharing.hpp"

#include <utility>

namespace lozenge::fourier {
namespace {

Slice whole(std::vector<double>& numbers) { return {numbers.data(), 1, std::ssize(numbers), std::ssize(numbers)}; }

}  // namespace

Sharing::Sharing(std::shared_ptr<Neighbours> neighbours, std::int64_t slabs)
    : neighbours_(std::move(neighbours)), strips_(neighbours_ ? neighbours_->strips() : std::vector{Strip{0, slabs}}) {}

std::vector<std::vector<double>> Sharing::gather(std::vector<double> own) const {
    std::vector<std::vector<double>> all(size());
    if (size() > 1) {
        std::vector<double> counts(size(), static_cast<double>(own.size()));
        std::vector<Slice> in(size());
        for (int other = 0; other < size(); ++other) in[other] = {&counts[other], 1, 1, 1};
        exchange(std::vector(size(), in[rank()]), in);
        for (int other = 0; other < size(); ++other) {
            if (other != rank()) all[other].resize(static_cast<std::size_t>(counts[other]));
            in[other] = whole(all[other]);
        }
        exchange(std::vector(size(), whole(own)), in);
    }
    all[rank()] = std::move(own);
    return all;
}

std::vector<double> Sharing::totals(std::vector<double> own, std::size_t width) const {
    std::vector<double> sums(width);
    for (const std::vector<double>& numbers : gather(std::move(own))) {
        for (std::size_t k = 0; k < numbers.size(); ++k) sums[k % width] += numbers[k];
    }
    return sums;
}

void Sharing::in_turn(std::vector<double>& numbers, const std::function<void()>& work) const {
    for (int turn = 0; turn < size(); ++turn) {
        if (turn == rank()) work();
        if (size() == 1) return;
        std::vector<Slice> out(size()), in(size());
        for (int to = 0; to < size(); ++to) {
            if (to == turn || (to != turn + 1 && turn + 1 != size())) continue;
            if (turn == rank()) out[to] = whole(numbers);
            if (to == rank()) in[turn] = whole(numbers);
        }
        exchange(out, in);
    }
}

}  // namespace lozenge::fourier
