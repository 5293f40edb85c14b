// Steps a sine-Gordon breather, u_tt − u_xx = −sin(u), and compares it with the exact solution.
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <lozenge/simulation.hpp>

int main() try {
    auto simulation = lozenge::Simulation::from_json(R"json({
        "model":   {"plugin": "sine-gordon"},
        "mesh":    {"domain": [-45, 45], "cells": 240},
        "time":    {"end": 10},
        "initial": {"u": 0, "v": "4*sqrt(1/2)/cosh(sqrt(1/2)*x)"}
    })json");
    const std::vector<double> x = simulation.coordinate("x");
    const double s = std::sqrt(0.5);
    for (const double t : {2.5, 5.0, 10.0}) {
        simulation.advance_to(t);
        const std::vector<double> u = simulation.field("u");
        double error = 0;
        for (std::size_t i = 0; i < x.size(); ++i) {
            error = std::max(error, std::abs(u[i] - 4 * std::atan(std::sin(s * t) / std::cosh(s * x[i]))));
        }
        std::printf("t = %g: energy %.8f, largest error %.1e\n", t, simulation.quantities().at("energy"), error);
    }
} catch (const lozenge::Error& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
