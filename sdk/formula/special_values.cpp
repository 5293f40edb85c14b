#include "special_values.hpp"

#include <boost/math/special_functions/bessel.hpp>
#include <boost/math/special_functions/ellint_rd.hpp>
#include <boost/math/special_functions/ellint_rf.hpp>
#include <boost/math/special_functions/hermite.hpp>
#include <boost/math/special_functions/jacobi_elliptic.hpp>
#include <boost/math/special_functions/lambert_w.hpp>
#include <boost/math/special_functions/polygamma.hpp>
#include <cmath>
#include <exception>

namespace lozenge::formula::special {
namespace {

namespace math = boost::math;
namespace policies = math::policies;

/// An argument out of range gives NaN, and an overflow infinity. Long double would cost several times as much.
using Quiet =
    policies::policy<policies::domain_error<policies::ignore_error>, policies::pole_error<policies::ignore_error>,
                     policies::overflow_error<policies::ignore_error>, policies::promote_double<false>>;

/// A series that does not converge still throws, and so does an inner call that Boost makes with its default policy.
template <class Evaluate>
double or_undefined(bool is_in_domain, Evaluate evaluate) {
    try {
        return is_in_domain ? evaluate() : NAN;
    } catch (const std::exception&) {
        return NAN;
    }
}

}  // namespace

double bessel_j(double order, double x) {
    return or_undefined(std::isfinite(x), [&] { return math::cyl_bessel_j(order, x, Quiet()); });
}

double hermite(unsigned degree, double x) {
    return or_undefined(!std::isnan(x), [&] { return math::hermite(degree, x, Quiet()); });
}

double gamma(double x) {
    return or_undefined(std::isfinite(x), [&] { return math::tgamma(x, Quiet()); });
}

double polygamma(int order, double x) {
    const bool is_pole = x <= 0 && x == std::floor(x);
    return or_undefined(std::isfinite(x) && !is_pole, [&] { return math::polygamma(order, x, Quiet()); });
}

double lambert_w(double x) {
    return x == HUGE_VAL ? x : or_undefined(std::isfinite(x), [&] { return math::lambert_w0(x, Quiet()); });
}

// ω = y − log ω. Beyond y = 700, shortly before exp overflows, each pass shrinks the error by a factor of 690 or more.
double wright_omega(double y) {
    if (!(y > 700) || y == HUGE_VAL) return lambert_w(std::exp(y));
    double omega = y;
    for (int pass = 0; pass < 6; ++pass) omega = y - std::log(omega);
    return omega;
}

// Carlson's forms take m itself, so they hold for m < 0 too, and lose no digit of 1 − m to a square root.
double elliptic_k(double m) {
    if (m == 1) return HUGE_VAL;
    return or_undefined(std::isfinite(m) && m < 1, [&] { return math::ellint_rf(0.0, 1 - m, 1.0, Quiet()); });
}

double elliptic_d(double m) {
    return or_undefined(std::isfinite(m) && m < 1, [&] { return math::ellint_rd(0.0, 1 - m, 1.0, Quiet()) / 3; });
}

// Boost's own dn is a quotient that is 0/0 where cn vanishes.
Jacobi jacobi(double u, double m) {
    double cn = NAN, unused = NAN;
    const double sn = or_undefined(std::isfinite(u) && m >= 0 && m <= 1,
                                   [&] { return math::jacobi_elliptic(std::sqrt(m), u, &cn, &unused, Quiet()); });
    return {sn, cn, m == 1 ? cn : std::sqrt(1 - m + m * cn * cn)};
}

// For |u| ≤ K it is sn³ R_D(cn², dn², 1)/3, and each period 2K of sn² adds 2D.
double integral_of_sn_squared(double u, double m) {
    if (m == 1) return u - std::tanh(u);
    const double period = 2 * elliptic_k(m), periods = std::round(u / period);
    const Jacobi at = jacobi(u - periods * period, m);
    return or_undefined(!std::isnan(at.sn), [&] {
        return 2 * periods * elliptic_d(m) +
               at.sn * at.sn * at.sn * math::ellint_rd(at.cn * at.cn, at.dn * at.dn, 1.0, Quiet()) / 3;
    });
}

}  // namespace lozenge::formula::special
