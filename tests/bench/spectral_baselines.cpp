// The yardsticks of the Fourier scheme: solvers written for one equation each, tuned by hand, one thread.
// Each prints the seconds that it spent stepping, which leave out FFTW's measuring of plans, and its L2 error.
//
//   spectral_baselines nls 768 28000      PROBLEM POINTS_ALONG_EACH_AXIS STEPS
//
// The cheapest settings found for an error of 1e-6: "nls 768 28000", "kdv 640 42000", "trap 128 500", "plane 384 48".
// The trap has no exact solution, so "trap" prints no error, and "trap-error" adds a run with half the step to find it.

// Complex products skip their checks for infinities. This is no flag of the build, since clang-tidy would refuse it.
#ifndef __clang__
#pragma GCC optimize("cx-limited-range")
#endif

#include <fftw3.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <complex>
#include <cstdio>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

extern "C" {
#pragma omp declare simd notinbranch
double sin(double) noexcept;
}

namespace {

using Complex = std::complex<double>;
using Clock = std::chrono::steady_clock;
using namespace std::complex_literals;

double seconds_since(Clock::time_point started) {
    return std::chrono::duration<double>(Clock::now() - started).count();
}

void report(double seconds, double squared_error) {
    std::printf("seconds %.4f error %.3e\n", seconds, std::sqrt(squared_error));
}

// An array with the alignment that FFTW's vector code needs.
template <class T>
auto aligned_array(int size) {
    return std::unique_ptr<T[], void (*)(void*)>(static_cast<T*>(fftw_malloc(size * sizeof(T))), fftw_free);
}

fftw_complex* as_fftw(Complex* values) { return reinterpret_cast<fftw_complex*>(values); }

double wavenumber(int mode, int points, double length) {
    return 2 * M_PI / length * (2 * mode < points ? mode : mode - points);
}

// Blanes and Moan's sixth-order Runge-Kutta-Nystrom splitting. Both lists of shares read the same backwards.
struct Splitting {
    static constexpr int stages = 11, distinct_drifts = 6;
    std::array<double, stages> drifts{0.123229775946271, 0.290553797799558, -0.127049212625417, -0.246331761062075,
                                      0.357208872795928};
    std::array<double, stages + 1> kicks{0.0414649985182624, 0.198128671918067, -0.0400061921041533, 0.0752539843015807,
                                         -0.0115113874206879};

    // The middle shares make each list add up to 1.
    Splitting() {
        drifts[5] = 1 - 2 * (drifts[0] + drifts[1] + drifts[2] + drifts[3] + drifts[4]);
        kicks[5] = .5 - (kicks[0] + kicks[1] + kicks[2] + kicks[3] + kicks[4]);
        for (int j = 0; j <= 5; ++j) {
            drifts[stages - 1 - j] = drifts[j];
            kicks[stages - j] = kicks[j];
        }
    }

    // Calls kick(share of the step) and drift(stage) in turn. A step's last kick joins the next one's first.
    void run(int steps, const auto& kick, const auto& drift) const {
        kick(kicks[0]);
        for (int step = 0; step < steps; ++step)
            for (int stage = 0; stage < stages; ++stage) {
                const bool joined = stage == stages - 1 && step + 1 < steps;
                drift(stage);
                kick((joined ? 2 : 1) * kicks[stage + 1]);
            }
    }
};

// i psi_t + laplacian(psi) + g |psi|^2 psi = trap (x^2 + y^2) psi, on a line or a square with its centre at 0.
struct Schrodinger {
    int dimensions;
    double length, end_time, g, trap;
    std::function<Complex(double x, double y)> initial;
};

struct Evolved {
    std::vector<Complex> psi;
    double seconds;
};

Evolved split_step(const Schrodinger& problem, int n, int steps) {
    const int rows = problem.dimensions == 2 ? n : 1, size = rows * n;
    const double length = problem.length, g = problem.g, dx = length / n, dt = problem.end_time / steps;
    const Splitting method;

    const auto psi = aligned_array<Complex>(size), spectrum = aligned_array<Complex>(size);
    constexpr unsigned flags = FFTW_MEASURE | FFTW_DESTROY_INPUT;
    fftw_plan forward = fftw_plan_dft_2d(rows, n, as_fftw(psi.get()), as_fftw(spectrum.get()), FFTW_FORWARD, flags);
    fftw_plan backward = fftw_plan_dft_2d(rows, n, as_fftw(spectrum.get()), as_fftw(psi.get()), FFTW_BACKWARD, flags);

    // A drift for the time h turns each mode by exp(-i k^2 h). The factor also undoes the scale of the two transforms.
    std::vector turns(Splitting::distinct_drifts, std::vector<Complex>(size));
    std::vector<double> potential(size);
    for (int i = 0; i < size; ++i) {
        const int column = i % n, row = i / n;
        const double x = column * dx - length / 2, y = rows > 1 ? row * dx - length / 2 : 0;
        const double kx = wavenumber(column, n, length), ky = wavenumber(row, rows, length);
        for (int j = 0; j < Splitting::distinct_drifts; ++j)
            turns[j][i] = std::polar(1. / size, -(kx * kx + ky * ky) * method.drifts[j] * dt);
        psi[i] = problem.initial(x, y);
        potential[i] = problem.trap * (x * x + y * y);
    }

    // A kick for the time h turns psi = p + i q by exp(i h (g |psi|^2 - potential)).
    // The cosine is a shifted sine, since the compiler would join sin and cos in a call that it cannot vectorise.
    double* __restrict parts = reinterpret_cast<double*>(psi.get());
    const auto kick = [&](double share) {
#pragma omp simd
        for (int i = 0; i < size; ++i) {
            const double p = parts[2 * i], q = parts[2 * i + 1];
            const double angle = share * dt * (g * (p * p + q * q) - potential[i]);
            const double sine = sin(angle), cosine = sin(angle + M_PI_2);
            parts[2 * i] = cosine * p - sine * q;
            parts[2 * i + 1] = sine * p + cosine * q;
        }
    };
    const auto drift = [&](int stage) {
        const Complex* __restrict turn = turns[std::min(stage, Splitting::stages - 1 - stage)].data();
        Complex* __restrict modes = spectrum.get();
        fftw_execute(forward);
        for (int i = 0; i < size; ++i) modes[i] *= turn[i];
        fftw_execute(backward);
    };

    const auto started = Clock::now();
    method.run(steps, kick, drift);
    return {{psi.get(), psi.get() + size}, seconds_since(started)};
}

// The bound pair of solitons that starts as 2 sech x.
void nls(int n, int steps) {
    const auto exact = [](double x, double t) {
        return 4. * exp(1i * t) * (cosh(3 * x) + 3. * exp(8i * t) * cosh(x)) /
               (cosh(4 * x) + 4 * cosh(2 * x) + 3 * cos(8 * t));
    };
    const auto initial = [&](double x, double) { return exact(x, 0); };
    const Schrodinger line{.dimensions = 1, .length = 48, .end_time = 100, .g = 2, .trap = 0, .initial = initial};
    const Evolved run = split_step(line, n, steps);
    const double dx = line.length / n;
    double squares = 0;
    for (int i = 0; i < n; ++i) squares += std::norm(run.psi[i] - exact(i * dx - line.length / 2, line.end_time));
    report(run.seconds, squares * dx);
}

// A repulsive condensate that starts off the centre of a harmonic trap.
Schrodinger condensate() {
    const auto initial = [](double x, double y) { return exp(-((x - 1) * (x - 1) + y * y) / 2); };
    return {.dimensions = 2, .length = 20, .end_time = 20, .g = -10, .trap = 1, .initial = initial};
}

void trap(int n, int steps) { std::printf("seconds %.4f\n", split_step(condensate(), n, steps).seconds); }

void trap_error(int n, int steps) {
    const Schrodinger square = condensate();
    const Evolved run = split_step(square, n, steps), finer = split_step(square, n, 2 * steps);
    const double dx = square.length / n;
    double squares = 0;
    for (int i = 0; i < n * n; ++i) squares += std::norm(run.psi[i] - finer.psi[i]);
    report(run.seconds, squares * dx * dx);
}

// phi_k(z) is the sum over j of z^j / (j + k)!. The recurrence phi_(k+1) = (phi_k - 1/k!) / z loses digits for small z.
Complex phi(int k, Complex z) {
    if (std::abs(z) < 2) {
        Complex sum = 0, term = 1 / std::tgamma(k + 1);
        for (int j = 1; j < 40; ++j) {
            sum += term;
            term *= z / static_cast<double>(k + j);
        }
        return sum;
    }
    Complex value = std::exp(z);
    for (int j = 0; j < k; ++j) value = (value - 1 / std::tgamma(j + 1)) / z;
    return value;
}

// What a mode is multiplied by over half a step and a whole one: exp for the state, and phi_k for the square of u.
struct ModeWeights {
    Complex half_exp, exp, half_phi1, half_phi2, phi1, phi2, phi3;
};

// Two solitons of u_t + 6 u u_x + u_xxx = 0 meet, by Krogstad's exponential Runge-Kutta method of order 4.
void kdv(int n, int steps) {
    constexpr double length = 80, start_time = -2, end_time = 2;
    const double dx = length / n, dt = (end_time - start_time) / steps;
    const auto exact = [&](int i, double t) {
        const double x = i * dx - length / 2;
        return 12 * (3 + 4 * cosh(2 * x - 8 * t) + cosh(4 * x - 64 * t)) /
               std::pow(3 * cosh(x - 28 * t) + cosh(3 * x - 36 * t), 2);
    };

    const int modes = n / 2 + 1;
    const auto values = aligned_array<double>(n);
    const auto spectrum = [&] { return aligned_array<Complex>(modes); };
    const auto state_array = spectrum(), stage_array = spectrum();
    const std::array squared{spectrum(), spectrum(), spectrum(), spectrum()};  // The modes of u^2 at each stage.
    double* __restrict u = values.get();
    Complex* __restrict state = state_array.get();
    Complex* __restrict stage = stage_array.get();
    fftw_plan forward = fftw_plan_dft_r2c_1d(n, u, as_fftw(stage), FFTW_MEASURE);
    fftw_plan backward = fftw_plan_dft_c2r_1d(n, as_fftw(stage), u, FFTW_MEASURE);

    // Each mode obeys u_t = i k^3 u - 3 i k (u^2). The weights of the Nyquist mode stay 0.
    std::vector<ModeWeights> weights(modes);
    for (int j = 0; 2 * j < n; ++j) {
        const double k = wavenumber(j, n, length);
        const Complex z = 1i * k * k * k * dt, f = -3i * k * dt / static_cast<double>(n);
        weights[j] = {exp(z / 2.),   exp(z),        f * phi(1, z / 2.), f * phi(2, z / 2.),
                      f * phi(1, z), f * phi(2, z), f * phi(3, z)};
    }
    for (int i = 0; i < n; ++i) u[i] = exact(i, start_time) / n;
    fftw_execute_dft_r2c(forward, u, as_fftw(state));

    const auto square_stage = [&](int s, const auto& mode) {
        for (int j = 0; j < modes; ++j) stage[j] = mode(weights[j], j);
        fftw_execute(backward);
        for (int i = 0; i < n; ++i) u[i] *= u[i];
        fftw_execute_dft_r2c(forward, u, as_fftw(squared[s].get()));
    };

    const auto started = Clock::now();
    for (int step = 0; step < steps; ++step) {
        square_stage(0, [&](const ModeWeights&, int j) { return state[j]; });
        square_stage(
            1, [&](const ModeWeights& w, int j) { return w.half_exp * state[j] + .5 * w.half_phi1 * squared[0][j]; });
        square_stage(2, [&](const ModeWeights& w, int j) {
            return w.half_exp * state[j] + .5 * w.half_phi1 * squared[0][j] +
                   w.half_phi2 * (squared[1][j] - squared[0][j]);
        });
        square_stage(3, [&](const ModeWeights& w, int j) {
            return w.exp * state[j] + w.phi1 * squared[0][j] + 2. * w.phi2 * (squared[2][j] - squared[0][j]);
        });
        for (int j = 0; j < modes; ++j) {
            const ModeWeights& w = weights[j];
            const Complex first = squared[0][j], middle = squared[1][j] + squared[2][j], last = squared[3][j];
            state[j] = w.exp * state[j] + w.phi1 * first + w.phi2 * (2. * middle - 3. * first - last) +
                       4. * w.phi3 * (first - middle + last);
        }
    }
    const double seconds = seconds_since(started);

    fftw_execute_dft_c2r(backward, as_fftw(state), u);
    double squares = 0;
    for (int i = 0; i < n; ++i) squares += std::pow(u[i] - exact(i, end_time), 2);
    report(seconds, squares * dx);
}

// A breather of u_tt = u_xx + u_yy - sin u along a diagonal of the square, by central differences of order 16.
void plane(int n, int steps) {
    constexpr int reach = 8;
    constexpr double length = 160, end_time = 20;
    const double dx = length / n, dt = end_time / steps;
    const auto envelope = [&](int i, int j) { return 1 / cosh(std::remainder((i + j) * dx, length) / 2); };
    const Splitting method;

    double weight[reach + 1] = {};
    for (int k = 1; k <= reach; ++k) {
        weight[k] = (k % 2 ? 2 : -2) * std::pow(std::tgamma(reach + 1) / (k * dx), 2) /
                    (std::tgamma(reach - k + 1) * std::tgamma(reach + k + 1));
        weight[0] -= 4 * weight[k];
    }

    // The array of u has a margin on each side, which holds a copy of the opposite side.
    const int stride = n + 2 * reach;
    std::vector<double> padded(stride * stride), velocity(n * n), force(n);
    const auto row = [&](int j) { return padded.data() + (j + reach) * stride + reach; };
    for (int j = 0; j < n; ++j)
        for (int i = 0; i < n; ++i) velocity[j * n + i] = std::sqrt(8) * envelope(i, j);

    const auto kick = [&](double share) {
        for (int k = 1; k <= reach; ++k) {
            std::copy_n(row(n - k), n, row(-k));
            std::copy_n(row(k - 1), n, row(n + k - 1));
        }
        for (int j = 0; j < n; ++j) {
            double* __restrict u = row(j);
            double* __restrict v = &velocity[j * n];
            for (int k = 1; k <= reach; ++k) {
                u[-k] = u[n - k];
                u[n + k - 1] = u[k - 1];
            }
#pragma omp simd
            for (int i = 0; i < n; ++i) force[i] = sin(u[i]);
#pragma omp simd
            for (int i = 0; i < n; ++i) {
                double sum = weight[0] * u[i] - force[i];
#pragma GCC unroll 8
                for (int k = 1; k <= reach; ++k)
                    sum += weight[k] * (u[i - k] + u[i + k] + u[i - k * stride] + u[i + k * stride]);
                v[i] += share * dt * sum;
            }
        }
    };
    const auto drift = [&](int stage) {
        for (int j = 0; j < n; ++j)
            for (int i = 0; i < n; ++i) row(j)[i] += method.drifts[stage] * dt * velocity[j * n + i];
    };

    const auto started = Clock::now();
    method.run(steps, kick, drift);
    const double seconds = seconds_since(started);

    double squares = 0;
    for (int j = 0; j < n; ++j)
        for (int i = 0; i < n; ++i)
            squares += std::pow(row(j)[i] - 4 * atan(sin(end_time * M_SQRT1_2) * envelope(i, j)), 2);
    report(seconds, squares * dx * dx);
}

}  // namespace

int main(int argc, char** argv) {
    const std::map<std::string, void (*)(int, int)> problems{
        {"nls", nls}, {"kdv", kdv}, {"trap", trap}, {"trap-error", trap_error}, {"plane", plane}};
    const auto problem = argc == 4 ? problems.find(argv[1]) : problems.end();
    if (problem == problems.end()) {
        std::puts("usage: spectral_baselines nls|kdv|trap|trap-error|plane POINTS STEPS");
        return 2;
    }
    problem->second(std::stoi(argv[2]), std::stoi(argv[3]));
}
