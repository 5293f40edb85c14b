// The tuned kernel: the fixed-point iteration Y = P·data + Q·g(Y) on a tile of local systems, one per SIMD lane.
//
// A tile's memory is an array of *slots*, each holding one number per lane. Lanes never mix and each stops iterating
// by itself, so a result does not depend on which tile, thread or rank computed it.
//
// The kernel is compiled once per instruction set. Its arguments are plain structs, because inline library code
// compiled there could be picked by the linker for use on processors that lack those instructions.
#pragma once

#include <cstdint>

namespace lozenge {

/// slots[to ...] = matrix · slots[from ...], plus slots[base ...] unless that is negative.
struct TileProduct {
    int rows, columns;
    const double* entries;  ///< In blocks of `block_rows`, each stored column by column.
    int from, to, base;
};

inline constexpr int most_block_rows = 6;  // With two vectors per slot, their sums just fit in sixteen registers.

/// The size of the next block of a product. No small block is left over, since it would not keep the processor busy.
static constexpr int block_rows(int rows_left) {
    if (rows_left <= most_block_rows) return rows_left;
    return rows_left < 2 * most_block_rows ? (rows_left + 1) / 2 : most_block_rows;
}

/// sum = a + b and difference = a − b, or just sum = a where b is negative, for `count` slots from each.
struct Butterfly {
    int a, b, sum, difference, count;
};

/// Folds g = F − H₀ Y. The butterfly's a and b are slots of F, from which it takes one term of H₀ Y each.
struct RemainderButterfly {
    Butterfly fold;
    int Y_a, Y_b;
    double factor_a, factor_b;
};

/// F −= factor · Y for one whole component: a further term of H₀ Y.
struct LinearTerm {
    int F, Y;
    double factor;
};

template <class Step>
struct Steps {
    const Step* first;
    int count;
};

/// Every map commutes with the mirror x ↦ −x, so it acts on the even and the odd part of a vector apart: two products
/// of half the size. Butterflies fold a vector into those parts and unfold it. With no mirror the odd part is empty.
struct TilePlan {
    int points;
    int inputs, input_count;
    int outputs, output_count;
    int Y, Y_count;
    Steps<Butterfly> fold_inputs, unfold_first_Y, unfold_Y, unfold_outputs;
    Steps<LinearTerm> further_terms;
    Steps<RemainderButterfly> fold_g;
    TileProduct P[2], Q[2], UW[2];
    TileProduct stages[2];                ///< The second adds to the first.
    double gain;                          ///< Bounds the change in Y by the largest in the parts of g.
    double noise;                         ///< The relative round-off in Y.
    double least_first_rate, least_rate;  ///< See tolerances.hpp.
    double floor;                         ///< An iteration that stalls below this has reached the noise within F.
};

struct ForceCallback {
    void (*fill_F)(const void* context);
    const void* context;
};

inline constexpr int most_lanes = 16;

struct TileKernel {
    int lanes;

    /// Copies `count` columns of each input array. Spare lanes repeat the last.
    void (*load)(const TilePlan& plan, double* slots, const double* const* arrays, std::int64_t column, int count);
    /// Returns a bit for each lane that it could not solve.
    unsigned (*solve)(const TilePlan& plan, double* slots, ForceCallback force);
    void (*find_stages)(const TilePlan& plan, double* slots);
    void (*store)(const TilePlan& plan, const double* slots, double* const* arrays, std::int64_t column, int count);
};

extern const TileKernel sse2_kernel;
extern const TileKernel avx2_kernel;

extern const TileKernel avx512_kernel;

}  // namespace lozenge
