// Prints the GFLOP/s of one core on independent multiply-adds: the ceiling for the engine's products.
#include <chrono>
#include <cstdio>

namespace {

#if defined(__AVX512F__)
constexpr int width = 8;
#else
constexpr int width = 4;
#endif
using Pack [[gnu::vector_size(width * sizeof(double))]] = double;

}  // namespace

int main(int argc, char** /*argv*/) {
    constexpr int chains = 12;
    constexpr long rounds = 50'000'000;
    Pack sums[chains];
    for (int k = 0; k < chains; ++k) sums[k] = Pack{} + (k + argc);
    const auto started = std::chrono::steady_clock::now();
    for (long round = 0; round < rounds; ++round) {
#pragma GCC unroll 12
        for (Pack& sum : sums) sum = sum * 0.999 + 0.5;
    }
    const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - started;
    Pack total{};
    for (const Pack sum : sums) total += sum;
    std::printf("%.2f\n", 2e-9 * width * chains * rounds / seconds.count());
    return total[0] > 0 ? 0 : 1;
}
