// ∇S on a batch: the call that a run spends its time in.
#pragma once

#include <array>
#include <cstddef>
#include <utility>

#include "lozenge/detail/dual.hpp"
#include "lozenge/detail/equation.hpp"
#include "lozenge/detail/parameters.hpp"

namespace lozenge::sdk {

inline constexpr std::size_t max_parameters = 64;

template <template <class> class Model, class Fields = std::make_index_sequence<field_count<Model>>>
class Gradient;

template <template <class> class Model, std::size_t... f>
class Gradient<Model, std::index_sequence<f...>> {
public:
    Gradient() = default;

    /// `per_point`: whether S reads anything but the fields from a batch.
    Gradient(const std::vector<Setting>& settings, [[maybe_unused]] uint32_t cpu, bool per_point)
        : settings_(settings.data()), parameter_count_(settings.size()) {
        // Loops that no instance can need are not compiled.
        constexpr bool can_vary = !std::is_empty_v<Model<Real>>;
        kernel_ = per_point ? baseline<can_vary> : baseline<false>;
#if LOZENGE_X86_VECTORS
        if ((cpu & LOZENGE_CPU_AVX512) != 0) {
            kernel_ = per_point ? avx512<can_vary> : avx512<false>;
            width_ = 8;
        } else if ((cpu & LOZENGE_CPU_AVX2) != 0) {
            kernel_ = per_point ? avx2<can_vary> : avx2<false>;
            width_ = 4;
        }
#endif
    }

    void operator()(const LozengeBatch& batch, LozengeFieldSet wanted, double* const* gradient) const {
        const std::size_t whole = batch.count & ~(width_ - 1);
        kernel_(settings_, batch, whole, wanted, gradient);
        if (whole < batch.count) tail(batch, whole, wanted, gradient);
        if constexpr (compiled != LOZENGE_ALL_FIELDS) {
            for (std::size_t v = 1, w = 2; w < n; v += 3, w += 3) {
                for (std::size_t i = 0; (wanted >> v & 1) != 0 && i < batch.count; ++i) gradient[v][i] = batch.z[v][i];
                for (std::size_t i = 0; (wanted >> w & 1) != 0 && i < batch.count; ++i) gradient[w][i] = -batch.z[w][i];
            }
        }
    }

private:
    static constexpr std::size_t n = sizeof...(f);
    static constexpr bool by_hand = requires { &Equation<Model, Real>::gradient; };
    /// The outputs of the kernels. A wave equation's others are v and −w.
    static constexpr LozengeFieldSet compiled =
        HasS<Model> || by_hand ? LOZENGE_ALL_FIELDS : ((LozengeFieldSet{f % 3 == 0} << f) | ...);

    /// ∂S/∂z_along. The compiler drops S's own value, and shares what the derivatives have in common.
    template <std::size_t along, class V>
    LOZENGE_INLINE_CALLS static V derivative(const auto& equation, const std::array<V, n>& z) {
        return equation.S(Dual<V>::variable(z[f], f == along)...).slope;
    }

    /// ∂V/∂z_along of a wave equation, if that field is one of its components.
    template <std::size_t along, class V, std::size_t... c>
    LOZENGE_INLINE_CALLS static V force(const auto& equation, const std::array<V, n>& z, std::index_sequence<c...>) {
        if constexpr (along % 3 == 0) return equation.V(Dual<V>::variable(z[3 * c], 3 * c == along)...).slope;
        return {};
    }

    template <class V>
    LOZENGE_INLINE_CALLS static std::array<V, n> at(const auto& equation, const std::array<V, n>& z) {
        if constexpr (by_hand) {
            return equation.gradient(z[f]...);
        } else if constexpr (compiled != LOZENGE_ALL_FIELDS) {
            return {force<f>(equation, z, std::make_index_sequence<n / 3>{})...};
        } else {
            return {derivative<f>(equation, z)...};
        }
    }

    /// `count` is a multiple of the width. What only an unwanted output needs, the compiler moves behind its test.
    template <class V, bool per_point>
    LOZENGE_INLINE static void loop(const Setting* settings, const LozengeBatch& batch, std::size_t count,
                                    LozengeFieldSet wanted, double* const* gradient) {
        using Compiled = Equation<Model, std::conditional_t<by_hand, V, Dual<V>>>;
        const std::array<const double*, n> in{batch.z[f]...};
        const std::array<double*, n> out{gradient[f]...};
        if ((wanted & compiled) == 0) return;
        std::size_t i = 0;
        const auto read = [&](int slot) {
            const double* const values = per_point ? array_of(batch, slot) : nullptr;
            return values != nullptr ? V::load(values + i) : V(constant_of(settings, slot));
        };
        Compiled equation{};
        if constexpr (!per_point) equation = make_model<Compiled>(settings, read);
        for (; i < count; i += V::width) {
            if constexpr (per_point) equation = make_model<Compiled>(settings, read);
            const std::array<V, n> result = at<V>(equation, {V::load(in[f] + i)...});
            (((wanted & compiled) >> f & 1 ? result[f].store(out[f] + i) : void()), ...);
        }
    }

// NOLINTBEGIN(bugprone-macro-parentheses)
#define LOZENGE_KERNEL(name, N, ATTRIBUTE)                                                                           \
    template <bool per_point>                                                                                        \
    [[LOZENGE_FLATTEN, ATTRIBUTE]] static void name(const Setting* settings, const LozengeBatch& batch,              \
                                                    std::size_t count, LozengeFieldSet wanted, double* const* out) { \
        loop<Lanes<N>, per_point>(settings, batch, count, wanted, out);                                              \
    }
    // NOLINTEND(bugprone-macro-parentheses)
    LOZENGE_KERNEL(baseline, 2, gnu::noinline)
#if LOZENGE_X86_VECTORS
    LOZENGE_KERNEL(avx2, 4, LOZENGE_AVX2)
    LOZENGE_KERNEL(avx512, 8, LOZENGE_AVX512)
#endif
#undef LOZENGE_KERNEL

    /// The last few points, padded with copies to one whole vector. They meet the very instructions that the others do.
    [[gnu::noinline]] void tail(const LozengeBatch& batch, std::size_t first, LozengeFieldSet wanted,
                                double* const* gradient) const {
        double inputs[n + 4 + max_parameters][8];  // With x, t, y and z.
        double outputs[n][8];
        const std::size_t rest = batch.count - first;
        std::size_t used = 0;
        const auto padded = [&](const double* values) -> const double* {
            if (values == nullptr) return nullptr;
            for (std::size_t k = 0; k < width_; ++k) inputs[used][k] = values[first + (k < rest ? k : 0)];
            return inputs[used++];
        };
        const double* const z[] = {padded(batch.z[f])...};
        const double* parameters[max_parameters];
        for (std::size_t p = 0; p < parameter_count_; ++p) parameters[p] = padded(array_of(batch, static_cast<int>(p)));
        double* const out[] = {outputs[f]...};
        LozengeBatch whole{sizeof whole, width_, z, padded(batch.x), padded(batch.t), parameters};
        for (const int axis : {1, 2}) whole.further[axis - 1] = padded(coordinates_of(batch, axis));
        kernel_(settings_, whole, width_, wanted, out);
        for (std::size_t g = 0; g < n; ++g) {
            if (((wanted & compiled) >> g & 1) == 0) continue;
            for (std::size_t k = 0; k < rest; ++k) gradient[g][first + k] = outputs[g][k];
        }
    }

    const Setting* settings_ = nullptr;
    std::size_t parameter_count_ = 0;
    void (*kernel_)(const Setting*, const LozengeBatch&, std::size_t, LozengeFieldSet, double* const*) = nullptr;
    std::size_t width_ = 2;
};

}  // namespace lozenge::sdk
