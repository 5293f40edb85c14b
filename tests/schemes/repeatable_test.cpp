// The same bits, however the work is split, sampled or interrupted.
#include <barrier>
#include <thread>

#include "problems.hpp"

namespace lozenge {
namespace {

std::vector<Problem> varied_problems() {
    const Settings base = breather + Settings{"mesh.domain=[-8, 9]", cells(37)};
    return {problem_with(base),
            problem_with(base + Settings{"boundary={\"jump\": {\"u\": \"2*pi\"}}", "initial.u=\"4*atan(exp(2*x))\"",
                                         "model.parameters.mass=\"1 + sech(x - 8)\""}),
            problem_with(base + Settings{R"(boundary={"left": {"v": 0}, "right": {"w": "sin(t)/9"}, "absorb": 3})",
                                         "damping.v=\"0.1*cos(x*t)\""})};
}

/// Strips on threads, in place of processes.
class ThreadRing {
public:
    explicit ThreadRing(std::vector<Strip> strips)
        : strips_(std::move(strips)), sent_(strips_.size()), barrier_(strips_.size()) {}

    std::shared_ptr<Neighbours> member(std::size_t rank) { return std::make_shared<Member>(this, rank); }

private:
    struct Member : Neighbours {
        Member(ThreadRing* owner, std::size_t own_rank) : ring(owner), place(own_rank) {}
        [[nodiscard]] Strip strip() const override { return ring->strips_[place]; }
        [[nodiscard]] const std::vector<Strip>& strips() const override { return ring->strips_; }
        [[nodiscard]] int rank() const override { return static_cast<int>(place); }
        void exchange_with_all(std::span<const Slice> /*out*/, std::span<const Slice> /*in*/) override {
            FAIL("Diamonds talk to their neighbours alone.");
        }
        void exchange(std::span<double> left, std::span<double> right) override {
            const std::size_t size = ring->strips_.size();
            ring->sent_[place] = {{left.begin(), left.end()}, {right.begin(), right.end()}};
            ring->barrier_.arrive_and_wait();
            std::copy_n(ring->sent_[(place + size - 1) % size][1].begin(), left.size(), left.begin());
            std::copy_n(ring->sent_[(place + 1) % size][0].begin(), right.size(), right.begin());
            ring->barrier_.arrive_and_wait();
        }
        ThreadRing* ring;
        std::size_t place;
    };

    std::vector<Strip> strips_;
    std::vector<FieldValues> sent_;
    std::barrier<> barrier_;
};

}  // namespace

TEST_CASE("threads, samples on the way and corner values change no bit") {
    for (const Problem& problem : varied_problems()) {
        DiamondSettings settings = with_courant(problem, 3);
        const FieldValues direct = solve(problem, settings, 2.3);
        settings.threads = 3;
        settings.corners = true;
        const auto scheme = make_diamond_scheme(problem, settings);
        for (const double t : {0.0, 0.05, 0.06, 0.7, 2.29}) nodes_at(*scheme, t);
        CHECK(nodes_at(*scheme, 2.3) == direct);
    }
}

// A scheme's first frame solves its rows afresh, and later ones keep them.
TEST_CASE("close frames share their rows, and have the bits of single ones") {
    const std::vector<double> probes{-8, -7.9, 0.3, 0.4, 8.99};
    for (const Problem& problem : varied_problems()) {
        DiamondSettings settings = with_courant(problem, 3);
        settings.threads = 2;
        const auto scheme = make_diamond_scheme(problem, settings);
        const double end = 2 * settings.step;
        for (int frame = 1; frame <= 20; ++frame) {
            const double t = end * frame / 20;
            const auto single = make_diamond_scheme(problem, settings);
            while (!single->advance_towards(t, 1)) continue;
            FieldValues expected, found;
            single->sample_points(t, probes, expected);
            CHECK(nodes_at(*scheme, t) == nodes_at(*single, t));
            scheme->sample_points(t, probes, found);
            CHECK(found == expected);
        }
        // The four rows that these frames cut, and the probes of the first frame.
        CHECK(scheme->statistics().solves <= 6 * (problem.mesh.cells + 1));
    }
}

TEST_CASE("a restored state goes on bit for bit") {
    for (const Problem& problem : varied_problems()) {
        const DiamondSettings settings = with_courant(problem, 2);
        const FieldValues direct = solve(problem, settings, 2.3);
        for (const double t : {0.0, 1.0, 1.1}) {
            const auto first = make_diamond_scheme(problem, settings);
            nodes_at(*first, t);
            const auto second = make_diamond_scheme(problem, settings);
            second->restore(first->save());
            CHECK(nodes_at(*second, 2.3) == direct);
            check_throws<Refusal>([&] { second->restore({0, {1.0}}); }, "saved state");
        }
    }
}

TEST_CASE("strips give the bits of the whole mesh") {
    const std::vector<Strip> strips{{0, 1}, {1, 13}, {14, 22}, {36, 1}};
    for (const Problem& problem : varied_problems()) {
        ThreadRing ring(strips);
        std::vector<FieldValues> parts(strips.size());
        std::vector<std::thread> threads;
        for (std::size_t rank = 0; rank < strips.size(); ++rank) {
            threads.emplace_back([&, rank] {
                DiamondSettings settings = with_courant(problem, 3);
                settings.neighbours = ring.member(rank);
                parts[rank] = solve(problem, settings, 2.3);
            });
        }
        for (std::thread& thread : threads) thread.join();
        FieldValues joined(3);
        for (const FieldValues& part : parts) {
            for (int f = 0; f < 3; ++f) joined[f].insert(joined[f].end(), part[f].begin(), part[f].end());
        }
        CHECK(joined == solve(problem, with_courant(problem, 3), 2.3));
    }
}

}  // namespace lozenge
