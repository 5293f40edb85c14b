// N doubles that are worked on at once.
//
// These classes have their own copy constructors, which puts them in memory in every calling convention.
#pragma once

#include <cstdint>

#include "lozenge/detail/number.hpp"
#include "lozenge/detail/registers.hpp"

namespace lozenge::sdk {

/// All bits set in the lanes where a comparison holds.
template <int N>
struct LaneMask {
    typename Register<N>::Bits bits = {};

    LaneMask() = default;
    LOZENGE_INLINE LaneMask(const LaneMask& other) : bits(other.bits) {}  // NOLINT(modernize-use-equals-default)
    LaneMask& operator=(const LaneMask&) = default;

    LOZENGE_INLINE friend LaneMask operator&(LaneMask a, const LaneMask& b) { return a.bits &= b.bits, a; }
    LOZENGE_INLINE friend LaneMask operator!(LaneMask a) { return a.bits = ~a.bits, a; }
    LOZENGE_INLINE bool may_hold() const {
        std::int64_t any = 0;
        for (int i = 0; i < N; ++i) any |= bits[i];
        return any != 0;
    }
};

template <int N>
struct Lanes : Arithmetic<Lanes<N>> {
    using Reals = typename Register<N>::Reals;
    using Bits = typename Register<N>::Bits;
    using Mask = LaneMask<N>;
    using Values = Lanes;
    static constexpr int width = N;

    Reals v = {};

    Lanes() = default;
    LOZENGE_INLINE Lanes(double value) { Register<N>::fill(&v, value); }
    LOZENGE_INLINE Lanes(const Lanes& other) : v(other.v) {}  // NOLINT(modernize-use-equals-default)
    Lanes& operator=(const Lanes&) = default;

    LOZENGE_INLINE static Lanes load(const double* from) {
        Lanes x;
        x.v = *reinterpret_cast<const Reals*>(from);
        return x;
    }
    LOZENGE_INLINE void store(double* to) const { *reinterpret_cast<Reals*>(to) = v; }

    LOZENGE_INLINE friend Lanes operator+(Lanes a, const Lanes& b) { return a.v += b.v, a; }
    LOZENGE_INLINE friend Lanes operator-(Lanes a, const Lanes& b) { return a.v -= b.v, a; }
    LOZENGE_INLINE friend Lanes operator*(Lanes a, const Lanes& b) { return a.v *= b.v, a; }
    LOZENGE_INLINE friend Lanes operator/(Lanes a, const Lanes& b) { return a.v /= b.v, a; }
    LOZENGE_INLINE friend Lanes operator-(Lanes a) { return a.v = -a.v, a; }

    LOZENGE_INLINE static Mask compare(const Lanes& a, const Lanes& b, bool or_equal) {
        Mask mask;
        Register<N>::compare(&mask.bits, &a.v, &b.v, or_equal);
        return mask;
    }

    LOZENGE_INLINE static Lanes blend(const Mask& mask, Lanes yes, const Lanes& no) {
        yes.v = (Reals)((mask.bits & (Bits)yes.v) | (~mask.bits & (Bits)no.v));
        return yes;
    }

    template <class Rule, class... Rest>
    LOZENGE_INLINE static Lanes apply(Lanes x, const Rest&... rest) {
        if constexpr (requires { Rule::in_place(x, rest...); }) {
            Rule::in_place(x, rest...);
        } else {
            for (int i = 0; i < N; ++i) x.v[i] = Rule::scalar(x.v[i], rest.v[i]...);
        }
        return x;
    }

    static Lanes chain(Lanes x, const auto& function, const auto&... /*derivatives*/) {
        for (int i = 0; i < N; ++i) x.v[i] = function(double{x.v[i]});
        return x;
    }
};

}  // namespace lozenge::sdk
