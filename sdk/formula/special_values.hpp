// The values of the special functions, from Boost.Math. None throws, and each is NaN outside its domain.
#pragma once

namespace lozenge::formula::special {

[[nodiscard]] double bessel_j(double order, double x);
/// The physicists' polynomial, with H_1 = 2x.
[[nodiscard]] double hermite(unsigned degree, double x);
[[nodiscard]] double gamma(double x);
/// The derivative of log Γ of order `order` + 1.
[[nodiscard]] double polygamma(int order, double x);

/// The branch with W ≥ −1.
[[nodiscard]] double lambert_w(double x);
/// W(exp y), also where the exponential overflows.
[[nodiscard]] double wright_omega(double y);

/// The complete elliptic integrals K and D = (K − E)/m, of the parameter m = k².
[[nodiscard]] double elliptic_k(double m);
[[nodiscard]] double elliptic_d(double m);

struct Jacobi {
    double sn;
    double cn;
    double dn;
};

/// For 0 ≤ m ≤ 1.
[[nodiscard]] Jacobi jacobi(double u, double m);
/// The integral of sn² from 0 to u.
[[nodiscard]] double integral_of_sn_squared(double u, double m);

}  // namespace lozenge::formula::special
