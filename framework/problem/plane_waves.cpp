#include "problem/plane_waves.hpp"

#include <algorithm>
#include <utility>

#include "numerics/eigenvalues.hpp"

namespace lozenge {
namespace {

/// The equations ω K z = A z, held side by side as (K A). K is singular for most models, and an eigenvalue solver would
/// turn the infinite roots into large false ones. So the constraints are eliminated first.
class Pencil {
public:
    explicit Pencil(ComplexMatrix both) : both_(std::move(both)) {}

    [[nodiscard]] Frequencies roots() {
        while (diagonalise() < size()) {
            if (!eliminate_last_constraint()) return {};
        }
        return eigenvalues(both_.rightCols(size()));
    }

private:
    [[nodiscard]] Eigen::Index size() const { return both_.rows(); }

    /// An entry is zero if it cancels, not if it is small: the fields may have any units.
    static void subtract(std::complex<double>& entry, std::complex<double> term) {
        entry = std::norm(entry - term) <= 1e-28 * std::norm(entry) ? 0 : entry - term;
    }

    void swap_unknowns(Eigen::Index a, Eigen::Index b) {
        for (const Eigen::Index half : {Eigen::Index{0}, size()}) both_.col(half + a).swap(both_.col(half + b));
    }

    /// Gauss–Jordan elimination on K. Returns its rank; the rows after that many are constraints.
    Eigen::Index diagonalise() {
        for (Eigen::Index done = 0; done < size(); ++done) {
            Eigen::Index row = 0;
            Eigen::Index column = 0;
            const Matrix rest = both_.block(done, done, size() - done, size() - done).cwiseAbs2();
            if (rest.maxCoeff(&row, &column) == 0) return done;
            both_.row(done).swap(both_.row(done + row));
            swap_unknowns(done, done + column);
            both_.row(done) *= 1.0 / both_(done, done);
            for (Eigen::Index other = 0; other < size(); ++other) {
                const std::complex<double> factor = other == done ? 0 : both_(other, done);
                for (Eigen::Index k = 0; k < 2 * size(); ++k) subtract(both_(other, k), factor * both_(done, k));
            }
        }
        return size();
    }

    /// Solves the last row for one unknown and drops both. False if the row says nothing.
    bool eliminate_last_constraint() {
        const Eigen::Index last = size() - 1;
        // By choice an unknown that K does not differentiate, since that leaves K as it is.
        const auto merit = [&](Eigen::Index k) {
            const double weight = std::norm(both_(last, size() + k));
            return std::pair(weight > 0 && both_.col(k).isZero(0), weight);
        };
        Eigen::Index pivot = 0;
        for (Eigen::Index k = 1; k < size(); ++k) pivot = merit(k) > merit(pivot) ? k : pivot;
        if (merit(pivot).second == 0) return false;
        swap_unknowns(pivot, last);
        ComplexMatrix smaller(last, 2 * last);
        for (Eigen::Index k = 0; k < last; ++k) {
            const std::complex<double> factor = both_(last, size() + k) / both_(last, size() + last);
            for (const Eigen::Index half : {0, 1}) {
                for (Eigen::Index row = 0; row < last; ++row) {
                    smaller(row, half * last + k) = both_(row, half * size() + k);
                    subtract(smaller(row, half * last + k), factor * both_(row, half * size() + last));
                }
            }
        }
        both_ = smaller;
        return true;
    }

    ComplexMatrix both_;
};

}  // namespace

Frequencies pde_frequencies(const Structure& structure, const Matrix& jacobian, double wavenumber) {
    const int n = structure.size();
    ComplexMatrix both(n, 2 * n);
    for (int f = 0; f < n; ++f) {
        for (int g = 0; g < n; ++g) {
            both(f, g) = structure.K[f * n + g];
            both(f, n + g) = {wavenumber * structure.L[f * n + g], jacobian(f, g)};
        }
    }
    Frequencies roots = Pencil(both).roots();
    // Real parts that differ only by round-off are ordered by their growth.
    const auto key = [](std::complex<double> root) { return root.real() + 1e-9 * root.imag(); };
    std::sort(roots.begin(), roots.end(), [&](auto a, auto b) { return key(a) < key(b); });
    return roots;
}

double growth_rate(const Frequencies& frequencies) {
    double rate = 0;
    for (const std::complex<double> frequency : frequencies) rate = std::max(rate, frequency.imag());
    return rate > 1e-7 * largest_magnitude(frequencies) ? rate : 0;
}

}  // namespace lozenge
