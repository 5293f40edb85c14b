#pragma once

#include <boost/align/aligned_allocator.hpp>
#include <complex>
#include <vector>

namespace lozenge::fourier {

using Complex = std::complex<double>;

/// It begins on a line of the cache. FFTW picks its code by alignment, so that is also the same in every run.
template <class T>
using Array = std::vector<T, boost::alignment::aligned_allocator<T, 64>>;

/// modes[array][mode], for the modes that this process holds.
using Modes = std::vector<Array<Complex>>;

/// The real and the imaginary parts, in turn.
[[nodiscard]] inline double* parts_of(Complex* values) { return reinterpret_cast<double*>(values); }
[[nodiscard]] inline const double* parts_of(const Complex* values) { return reinterpret_cast<const double*>(values); }

}  // namespace lozenge::fourier
