// Compiled once per instruction set, under the name LOZENGE_KERNEL.
#include "scheme/kernel/tile_kernel.hpp"

#include "scheme/tolerances.hpp"

namespace lozenge {
namespace {

constexpr int width = LOZENGE_KERNEL_WIDTH;
constexpr int packs = 2;  // Vectors per slot.
constexpr int lanes = packs * width;

using Pack [[gnu::vector_size(width * sizeof(double)), gnu::may_alias]] = double;
using UnalignedPack [[gnu::vector_size(width * sizeof(double)), gnu::may_alias, gnu::aligned(8)]] = double;
using Mask [[gnu::vector_size(width * sizeof(double))]] = std::int64_t;

Pack* slot(double* slots, int index) { return reinterpret_cast<Pack*>(slots) + index * packs; }
Pack magnitude(Pack a) { return reinterpret_cast<Pack>(reinterpret_cast<Mask>(a) & INT64_MAX); }
Pack larger(Pack a, Pack b) { return a > b ? a : b; }

unsigned lane_bits(const Mask (&masks)[packs]) {
    unsigned bits = 0;
    for (int lane = 0; lane < lanes; ++lane) bits |= masks[lane / width][lane % width] != 0 ? 1U << lane : 0;
    return bits;
}

template <int Rows>
void multiply_block(const double* entries, int columns, const Pack* from, const Pack* base, Pack* to) {
    Pack sums[Rows * packs];
#pragma GCC unroll 12
    for (int k = 0; k < Rows * packs; ++k) sums[k] = base != nullptr ? base[k] : Pack{};
    for (int column = 0; column < columns; ++column, entries += Rows, from += packs) {
#pragma GCC unroll 12
        for (int k = 0; k < Rows * packs; ++k) sums[k] += entries[k / packs] * from[k % packs];
    }
#pragma GCC unroll 12
    for (int k = 0; k < Rows * packs; ++k) to[k] = sums[k];
}

template <int Most>
void multiply_rows(int rows, const double* entries, int columns, const Pack* from, const Pack* base, Pack* to) {
    if (rows == Most) return multiply_block<Most>(entries, columns, from, base, to);
    if constexpr (Most > 1) multiply_rows<Most - 1>(rows, entries, columns, from, base, to);
}

void multiply(const TileProduct (&halves)[2], double* slots) {
    for (const TileProduct product : halves) {
        for (int row = 0; row < product.rows;) {
            const int rows = block_rows(product.rows - row);
            multiply_rows<most_block_rows>(
                rows, product.entries + row * product.columns, product.columns, slot(slots, product.from),
                product.base < 0 ? nullptr : slot(slots, product.base + row), slot(slots, product.to + row));
            row += rows;
        }
    }
}

void apply(Steps<Butterfly> butterflies, double* slots) {
    for (int index = 0; index < butterflies.count; ++index) {
        const Butterfly step = butterflies.first[index];
        const Pack* const a = slot(slots, step.a);
        Pack* const sum = slot(slots, step.sum);
        if (step.b < 0) {
            for (int k = 0; k < step.count * packs; ++k) sum[k] = a[k];
            continue;
        }
        const Pack* const b = slot(slots, step.b);
        Pack* const difference = slot(slots, step.difference);
        for (int k = 0; k < step.count * packs; ++k) {
            const Pack first = a[k];
            const Pack second = b[k];
            sum[k] = first + second;
            difference[k] = first - second;
        }
    }
}

/// Writes one part of g in the lanes still running, and notes each lane's largest change. At first g was 0.
template <bool First>
struct RemainderWriter {
    Mask running[packs];
    Pack change[packs] = {};

    void write(Pack& g, Pack value, int pack) {
        change[pack] = larger(change[pack], magnitude(First ? value : value - g));
        g = First ? value : (running[pack] ? value : g);
    }
};

template <bool First>
void update_remainders(const TilePlan& plan, double* slots, const Mask (&running)[packs], Pack (&change)[packs]) {
    for (int index = 0; index < plan.further_terms.count; ++index) {
        const LinearTerm term = plan.further_terms.first[index];
        for (int k = 0, count = plan.points * packs; k < count; ++k)
            slot(slots, term.F)[k] -= term.factor * slot(slots, term.Y)[k];
    }
    RemainderWriter<First> sums;
    for (int pack = 0; pack < packs; ++pack) sums.running[pack] = running[pack];
    RemainderWriter<First> differences = sums;
    for (int index = 0; index < plan.fold_g.count; ++index) {
        const RemainderButterfly step = plan.fold_g.first[index];
        const auto remainder = [slots](int F, int Y, double factor, int k) {
            return slot(slots, F)[k] - factor * slot(slots, Y)[k];
        };
        for (int first = 0; first < step.fold.count * packs; first += packs) {
#pragma GCC unroll 2
            for (int pack = 0; pack < packs; ++pack) {
                const int k = first + pack;
                const Pack a = remainder(step.fold.a, step.Y_a, step.factor_a, k);
                if (step.fold.b < 0) {
                    sums.write(slot(slots, step.fold.sum)[k], a, pack);
                } else {
                    const Pack b = remainder(step.fold.b, step.Y_b, step.factor_b, k);
                    sums.write(slot(slots, step.fold.sum)[k], a + b, pack);
                    differences.write(slot(slots, step.fold.difference)[k], a - b, pack);
                }
            }
        }
    }
    for (int pack = 0; pack < packs; ++pack) change[pack] = larger(sums.change[pack], differences.change[pack]);
}

/// The rules for stopping, for one vector of lanes. A step is a bound on the change in Y.
struct Progress {
    Pack tolerance;
    Pack last_step;
    Pack step_before_last;

    void judge(const TilePlan& plan, int iteration, Pack step, Mask& running, Mask& failed) {
        constexpr int patience = 6;  // Q is far from normal, so the steps may grow before they shrink.
        constexpr int most_iterations = 64;
        const Pack rate = step / last_step;
        const Pack least = Pack{} + (iteration == 0 ? plan.least_first_rate : plan.least_rate);
        const Mask converged = (rate < 0.5 ? step * larger(rate, least) : step) <= tolerance;
        const Mask stalled = (rate >= 1) & (step <= larger(1024 * tolerance, Pack{} + plan.floor));
        running &= ~(converged | stalled);
        if (iteration >= patience) {
            const Mask slow = ~(step < 0.5 * step_before_last) & ~(step <= 1024 * tolerance);
            failed |= iteration == most_iterations ? running : running & slow;
            running &= ~failed;
        }
        step_before_last = last_step;
        last_step = step;
    }
};

void iterate(const TilePlan& plan, double* slots, ForceCallback force, Mask (&failed)[packs]) {
    Mask running[packs];
    for (Mask& mask : running) mask = ~Mask{};
    Progress progress[packs];
    Pack change[packs];
    multiply(plan.P, slots);
    apply(plan.unfold_first_Y, slots);
    force.fill_F(force.context);
    update_remainders<true>(plan, slots, running, change);

    Pack size[packs] = {};
    for (int k = 0; k < plan.Y_count; ++k) {
#pragma GCC unroll 2
        for (int pack = 0; pack < packs; ++pack)
            size[pack] = larger(size[pack], magnitude(slot(slots, plan.Y + k)[pack]));
    }
    for (int pack = 0; pack < packs; ++pack) {
        // The step before the first is the one from 0 to Y. A first step longer than that says nothing of Y's size.
        const Pack step = plan.gain * change[pack];
        const Pack reach = larger(size[pack], Pack{} + plan.floor / round_off);
        progress[pack] = {plan.noise * (size[pack] + (step < reach ? step : reach)), size[pack], size[pack]};
        progress[pack].judge(plan, 0, step, running[pack], failed[pack]);
    }

    for (int iteration = 1; lane_bits(running) != 0; ++iteration) {
        multiply(plan.Q, slots);
        apply(plan.unfold_Y, slots);
        force.fill_F(force.context);
        update_remainders<false>(plan, slots, running, change);

        for (int pack = 0; pack < packs; ++pack) {
            progress[pack].judge(plan, iteration, plan.gain * change[pack], running[pack], failed[pack]);
        }
    }
}

unsigned solve(const TilePlan& plan, double* slots, ForceCallback force) {
    Mask failed[packs] = {};
    apply(plan.fold_inputs, slots);
    if (plan.fold_g.count > 0) iterate(plan, slots, force, failed);
    multiply(plan.UW, slots);
    apply(plan.unfold_outputs, slots);
    // The products are dense, so an infinity or NaN anywhere shows in the first output.
    for (int pack = 0; pack < packs; ++pack) failed[pack] |= ~(slot(slots, plan.outputs)[pack] * 0 == 0);
    return lane_bits(failed);
}

void find_stages(const TilePlan& plan, double* slots) { multiply(plan.stages, slots); }

void copy_lanes(const double* from, double* to) {
#pragma GCC unroll 2
    for (int pack = 0; pack < packs; ++pack) {
        reinterpret_cast<UnalignedPack*>(to)[pack] = reinterpret_cast<const UnalignedPack*>(from)[pack];
    }
}

void load(const TilePlan& plan, double* slots, const double* const* arrays, std::int64_t column, int count) {
    for (int k = 0; k < plan.input_count; ++k) {
        const double* const from = arrays[k] + column;
        double* const to = slots + (plan.inputs + k) * lanes;
        if (count == lanes) {
            copy_lanes(from, to);
        } else {
            for (int lane = 0; lane < lanes; ++lane) to[lane] = from[lane < count ? lane : count - 1];
        }
    }
}

void store(const TilePlan& plan, const double* slots, double* const* arrays, std::int64_t column, int count) {
    for (int k = 0; k < plan.output_count; ++k) {
        const double* const from = slots + (plan.outputs + k) * lanes;
        double* const to = arrays[k] + column;
        if (count == lanes) {
            copy_lanes(from, to);
        } else {
            for (int lane = 0; lane < count; ++lane) to[lane] = from[lane];
        }
    }
}

}  // namespace

const TileKernel LOZENGE_KERNEL{lanes, load, solve, find_stages, store};

}  // namespace lozenge
