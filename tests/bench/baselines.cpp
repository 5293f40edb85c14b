// The speed yardstick: solvers written for the sine-Gordon equation alone, tuned by hand, one thread.
// Each carries COPIES breathers (period 80) to t = 1000 and prints its seconds and the L2 error of u per breather.
//
//   baselines fd16 256 1.0 16      METHOD POINTS_PER_BREATHER COURANT COPIES
//
// The cheapest settings found for an error of 1e-6: "fd16 256 1.0", "fourier 192 0.6", "fd8 640 1.2".
// "leapfrog 16384 0.9" still has an error of 2e-2.
#include <fftw3.h>

#include <chrono>
#include <cmath>
#include <cstdio>
#include <string>
#include <vector>

extern "C" {
#pragma omp declare simd notinbranch
double sin(double) noexcept;
}

namespace {

constexpr double period = 80, end_time = 1000, root_half = M_SQRT1_2;

struct Splitting {
    std::vector<double> drift{1}, kick{.5, .5};  // leapfrog
};

// Blanes and Moan's sixth-order Runge-Kutta-Nystrom method with eleven stages.
Splitting sixth_order() {
    std::vector a{0.123229775946271, 0.290553797799558, -0.127049212625417, -0.246331761062075, 0.357208872795928};
    std::vector b{0.0414649985182624, 0.198128671918067, -0.0400061921041533, 0.0752539843015807, -0.0115113874206879};
    a.push_back(1 - 2 * (a[0] + a[1] + a[2] + a[3] + a[4]));
    b.push_back(.5 - (b[0] + b[1] + b[2] + b[3] + b[4]));
    for (int i = 4; i >= 0; --i) a.push_back(a[i]);
    for (int i = 5; i >= 0; --i) b.push_back(b[i]);
    return {a, b};
}

// Central differences of order 2 * Half, or a Fourier derivative where Half is 0.
template <int Half>
void solve(int points, double courant, int copies) {
    const int n = points * copies, steps = std::ceil(end_time * points / (courant * period));
    const double dx = period / points, dt = end_time / steps;
    const Splitting method = Half == 1 ? Splitting{} : sixth_order();
    const auto envelope = [&](int i) { return 1 / std::cosh(root_half * (i % points * dx - period / 2)); };

    std::vector<double> padded(n + 32), velocity(n), force(n), curvature(n), symbol(n / 2 + 1);
    double* __restrict u = padded.data() + 16;
    double* __restrict v = velocity.data();
    double weight[Half + 1] = {};
    for (int k = 1; k <= Half; ++k) {
        weight[k] = (k % 2 ? 2 : -2) * std::pow(std::tgamma(Half + 1) / (k * dx), 2) /
                    (std::tgamma(Half - k + 1) * std::tgamma(Half + k + 1));
        weight[0] -= 2 * weight[k];
    }
    fftw_complex* modes = fftw_alloc_complex(n / 2 + 1);
    fftw_plan forward = Half ? nullptr : fftw_plan_dft_r2c_1d(n, u, modes, FFTW_MEASURE);
    fftw_plan backward = Half ? nullptr : fftw_plan_dft_c2r_1d(n, modes, curvature.data(), FFTW_MEASURE);
    for (int k = 0; k <= n / 2; ++k) symbol[k] = -std::pow(2 * M_PI * k / (n * dx), 2) / n;
    for (int i = 0; i < n; ++i) u[i] = 0, v[i] = 4 * root_half * envelope(i);

    const auto kick = [&](double h) {
#pragma omp simd
        for (int i = 0; i < n; ++i) force[i] = sin(u[i]);
        if constexpr (Half > 0) {
            for (int k = 1; k <= Half; ++k) u[-k] = u[n - k], u[n + k - 1] = u[k - 1];
#pragma omp simd
            for (int i = 0; i < n; ++i) {
                double sum = weight[0] * u[i] - force[i];
#pragma GCC unroll 16
                for (int k = 1; k <= Half; ++k) sum += weight[k] * (u[i - k] + u[i + k]);
                v[i] += h * sum;
            }
        } else {
            fftw_execute(forward);
            for (int k = 0; k <= n / 2; ++k) modes[k][0] *= symbol[k], modes[k][1] *= symbol[k];
            fftw_execute(backward);
            for (int i = 0; i < n; ++i) v[i] += h * (curvature[i] - force[i]);
        }
    };

    const auto started = std::chrono::steady_clock::now();
    const int stages = method.drift.size();
    kick(method.kick[0] * dt);
    for (int step = 0; step < steps; ++step)
        for (int j = 0; j < stages; ++j) {
            const double h = method.drift[j] * dt;
            for (int i = 0; i < n; ++i) u[i] += h * v[i];
            kick((j == stages - 1 ? 2 : 1) * method.kick[j + 1] * dt);  // a step's last kick joins the next one's first
        }
    const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - started;

    double squares = 0;
    for (int i = 0; i < n; ++i)
        squares += std::pow(u[i] - 4 * std::atan(std::sin(root_half * end_time) * envelope(i)), 2);
    std::printf("seconds %.4f error %.3e\n", seconds.count(), std::sqrt(squares * dx / copies));
}

}  // namespace

int main(int argc, char** argv) {
    const std::string name = argc == 5 ? argv[1] : "";
    void (*const method)(int, double, int) = name == "fd16"       ? &solve<8>
                                             : name == "fd8"      ? &solve<4>
                                             : name == "leapfrog" ? &solve<1>
                                             : name == "fourier"  ? &solve<0>
                                                                  : nullptr;
    if (!method) return std::puts("usage: baselines fd16|fd8|leapfrog|fourier POINTS COURANT COPIES"), 2;
    method(std::stoi(argv[2]), std::stod(argv[3]), std::stoi(argv[4]));
}
