#include "run/ranks.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

#include "base/sha256.hpp"
#include "output/provenance.hpp"

namespace lozenge {
namespace {

constexpr std::size_t values_per_message = 1 << 14;

struct ArrayPiece {
    std::int64_t offset = 0;
    std::vector<double> values;  ///< None in a rank's last message.

    static auto members(auto& self) { return std::tie(self.offset, self.values); }
};

struct ArrayRequest {
    std::int64_t offset = 0;
    std::size_t count = 0;  ///< 0 in a rank's last message.
};

void send_values(Processes& processes, int rank, std::span<const double> values) {
    processes.send(rank, {reinterpret_cast<const char*>(values.data()), values.size_bytes()});
}

void receive_values(Processes& processes, int rank, std::span<double> values) {
    const std::string message = processes.receive(rank);
    std::string_view bytes = message;
    packing::take_bytes(bytes, values.data(), values.size_bytes());
}

}  // namespace

class Ranks::Link final : public Neighbours {
public:
    Link(Ranks busy, std::vector<Strip> strips) : busy_(std::move(busy)), strips_(std::move(strips)) {}

    [[nodiscard]] Strip strip() const override { return busy_.is_idle() ? Strip{} : strips_[rank()]; }
    [[nodiscard]] const std::vector<Strip>& strips() const override { return strips_; }
    [[nodiscard]] int rank() const override { return busy_.rank_; }

    // A transfer cannot be called off, so none starts until every rank has come here. One that has ended never comes,
    // and the others then learn of that as they wait.
    void exchange_with_all(std::span<const Slice> out, std::span<const Slice> in) override {
        const auto is_too_large = [](const Slice& slice) {
            return !std::in_range<int>(std::max(slice.rows, slice.length));
        };
        if (std::any_of(out.begin(), out.end(), is_too_large) || std::any_of(in.begin(), in.end(), is_too_large))
            fail("A rank's share of the grid is too large for MPI. Start more ranks.");
        busy_.wait_for_all();
        busy_.processes_->trade(out, in);
    }

    void exchange(std::span<double> left, std::span<double> right) override {
        begin_exchange(left, right);
        finish_exchange(left, right);
    }

    // With two strips both messages go to the same rank, and the first is the one for its right side.
    void begin_exchange(std::span<const double> left, std::span<const double> right) override {
        send_values(*busy_.processes_, before(), left);
        send_values(*busy_.processes_, after(), right);
    }

    void finish_exchange(std::span<double> left, std::span<double> right) override {
        receive_values(*busy_.processes_, after(), right);
        receive_values(*busy_.processes_, before(), left);
    }

private:
    [[nodiscard]] int before() const { return (rank() + busy_.size() - 1) % busy_.size(); }
    [[nodiscard]] int after() const { return (rank() + 1) % busy_.size(); }

    Ranks busy_;
    std::vector<Strip> strips_;
};

Ranks::Ranks(Processes* processes, const Job& job) : processes_(processes), rank_(launch().rank), size_(launch().size) {
    if (size_ == 1) return;
    const std::vector<std::string> digests = gather(sha256(pack(provenance_of(job)) + job.outputs[0].file.string()));
    for (std::size_t rank = 1; rank < digests.size(); ++rank) {
        if (digests[rank] == digests.front()) continue;
        refuse(
            "{}: rank {} has another job, plugin, data file or output than rank 0. Give them all the same, or set "
            "LOZENGE_MPI=off for runs that are independent.",
            job.file.string(), rank);
    }
}

Ranks Ranks::sharing(std::int64_t slabs, std::int64_t slabs_per_block) const {
    const std::int64_t blocks = (slabs + slabs_per_block - 1) / slabs_per_block;
    Ranks busy = *this;
    busy.size_ = static_cast<int>(std::min<std::int64_t>(size_, blocks));
    if (busy.size_ == 1) return busy;
    // The last block may be short, so the last ranks take those that are left over.
    const auto first_slab = [&](std::int64_t rank) {
        const std::int64_t extra = std::max<std::int64_t>(0, rank - (busy.size_ - blocks % busy.size_));
        return std::min(slabs, (blocks / busy.size_ * rank + extra) * slabs_per_block);
    };
    std::vector<Strip> strips(busy.size_);
    for (int rank = 0; rank < busy.size_; ++rank)
        strips[rank] = {first_slab(rank), first_slab(rank + 1) - first_slab(rank)};
    busy.neighbours_ = std::make_shared<Link>(busy, std::move(strips));
    return busy;
}

double Ranks::largest(double value) const {
    if (size_ == 1) return value;
    const std::vector<double> all = gather(value);
    return share(*std::max_element(all.begin(), all.end()));
}

void Ranks::wait_for_all() const { std::ignore = largest(0); }

void Ranks::collect(const std::function<void(const Sink&)>& produce, const Sink& consume) const {
    if (!is_first()) {
        produce([this](std::int64_t offset, std::span<const double> values) {
            for (std::size_t done = 0; done < values.size(); done += values_per_message) {
                const auto part = values.subspan(done, std::min(values_per_message, values.size() - done));
                processes_->send(
                    0, pack(ArrayPiece{offset + static_cast<std::int64_t>(done), {part.begin(), part.end()}}));
            }
        });
        processes_->send(0, pack(ArrayPiece{}));
        return;
    }
    produce(consume);
    for (int rank = 1; rank < size_;) {
        const auto piece = unpack<ArrayPiece>(processes_->receive(rank));
        if (piece.values.empty()) {
            ++rank;
        } else {
            consume(piece.offset, piece.values);
        }
    }
}

// Each piece is asked for, so that the first rank never has more than one on its way.
void Ranks::deal(std::int64_t offset, std::span<double> values, const Source& source) const {
    if (!is_first()) {
        for (std::size_t done = 0; done < values.size(); done += values_per_message) {
            const auto part = values.subspan(done, std::min(values_per_message, values.size() - done));
            processes_->send(0, pack(ArrayRequest{offset + static_cast<std::int64_t>(done), part.size()}));
            receive_values(*processes_, 0, part);
        }
        processes_->send(0, pack(ArrayRequest{}));
        return;
    }
    source(offset, values);
    for (int rank = 1; rank < size_;) {
        const auto request = unpack<ArrayRequest>(processes_->receive(rank));
        if (request.count == 0) {
            ++rank;
            continue;
        }
        std::vector<double> part(request.count);
        source(request.offset, part);
        send_values(*processes_, rank, part);
    }
}

}  // namespace lozenge
