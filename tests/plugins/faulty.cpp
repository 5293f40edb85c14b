// Sine-Gordon on the bare ABI, with the one fault that the environment variable LOZENGE_TEST_FAULT names.
#include <lozenge/abi.h>
#include <sched.h>
#include <unistd.h>

#include <cfenv>
#include <cmath>
#include <csignal>
#include <cstddef>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <stdexcept>

namespace {

bool has(const char* fault) {
    static const char* const chosen = std::getenv("LOZENGE_TEST_FAULT");
    return chosen != nullptr && std::strcmp(chosen, fault) == 0;
}

struct State {
    LozengeInstance instance;
    double mass;
    bool wide;
    double K[9] = {0, -1, 0, 1, 0, 0, 0, 0, 0};
    double L[9] = {0, 0, 1, 0, 0, 0, -1, 0, 0};
    LozengeFieldSet touched_by_mass = has("touched-by-parameter") ? 2 : 1;
    LozengeDependence dependence{sizeof dependence, has("nonlinear") ? 0U : 1U, 0, 0, &touched_by_mass};
};

double strength(const void* opaque, const LozengeBatch* batch, std::size_t i) {
    const auto& state = *static_cast<const State*>(opaque);
    const bool varies = batch->parameters != nullptr && batch->parameters[0] != nullptr && !has("ignores-varying");
    const double mass = varies ? batch->parameters[0][i] : state.mass;
    if (has("touched-by-x")) return mass * mass * (2 + std::sin(batch->x[i]));
    return has("instruction-set") && state.wide ? 2 * mass * mass : mass * mass;
}

int potential(const void* state, const LozengeBatch* batch, double* values, LozengeError* /*error*/) {
    for (std::size_t i = 0; i < batch->count; ++i) {
        const double v = batch->z[1][i];
        const double w = batch->z[2][i];
        values[i] = strength(state, batch, i) * (1 - std::cos(batch->z[0][i])) + (v * v - w * w) / 2;
    }
    return 0;
}

double force(const void* state, const LozengeBatch* batch, std::size_t i) {
    const double u = batch->z[0][i];
    if (has("forgets-parameter")) return std::sin(u);
    if (has("not-finite") && u > 0.5) return NAN;
    if (has("throws-later") && std::abs(u) > 1.5) throw std::runtime_error("u is too large");
    if (has("threads")) {
        static double scratch = 0;
        scratch = u;
        // On a busy machine a yield costs a time slice, so in the checks on one thread it would pass for a hang.
        if (gettid() != getpid()) sched_yield();
        return strength(state, batch, i) * std::sin(scratch);
    }
    const double error = has("gradient") ? 1e-6 : has("batch") && i >= 4 ? 1e-15 : 0;
    return strength(state, batch, i) * std::sin(u) * (1 + error);
}

int gradient(const void* state, const LozengeBatch* batch, LozengeFieldSet wanted, double* const* out,
             LozengeError* error) {
    if (has("crash")) std::raise(SIGKILL);
    if (has("exit")) _exit(0);
    if (has("hang")) pause();
    if (has("throws")) throw std::runtime_error("a thrown message");
    if (has("fails")) return std::snprintf(error->message, sizeof error->message, "a returned message");
    if (has("rounding")) std::fesetround(FE_UPWARD);
    if (has("wanted") && wanted == 1) return 0;
    for (std::size_t i = 0; i < batch->count; ++i) {
        out[0][i] = force(state, batch, i);
        out[1][i] = batch->z[1][i];
        out[2][i] = -batch->z[2][i];
    }
    if (has("overrun") && batch->count % 2 == 1) out[1][batch->count] = 0;
    return 0;
}

int hessian(const void* state, const LozengeBatch* batch, double* const* out, LozengeError* /*error*/) {
    if (has("hessian-throws")) throw std::runtime_error("a thrown message");
    for (std::size_t i = 0; i < batch->count; ++i) {
        const double curvature = strength(state, batch, i) * std::cos(batch->z[0][i]) * (has("hessian") ? -1 : 1);
        const double entries[9] = {curvature, has("symmetry") ? 0.25 : 0, 0, 0, 1, 0, 0, 0, -1};
        for (int k = 0; k < 9; ++k) {
            if (k != 5 || !has("unwritten")) out[k][i] = entries[k];
        }
    }
    return 0;
}

const LozengeInstance* create(const LozengeSetup* setup, LozengeError* /*error*/) {
    if (has("throws-in-create")) throw std::runtime_error("a thrown message");
    static const char* const fields[] = {"u", "v", has("field-name") ? "u" : "w"};
    auto* const state = new State{{}, setup->parameters[0]->number, setup->cpu != 0};
    if (has("skew-K")) state->K[1] = 1;
    if (has("skew-L")) state->L[4] = 2;
    state->instance = {sizeof(LozengeInstance), 3,     fields,    state->K, state->L,
                       &state->dependence,      state, potential, gradient, hessian};
    if (has("no-hessian")) state->instance.hessian = nullptr;
    if (has("none-but-short")) {  // As if built before these members existed, with other data lying behind.
        state->instance.size = offsetof(LozengeInstance, derived_field_count);
        state->instance.derived_field_count = 99;
    }
    if (has("none-but-long")) state->instance.size += 16;
    return &state->instance;
}

void destroy(const LozengeInstance* instance) { delete static_cast<State*>(instance->state); }

[[gnu::constructor]] void on_load() {
    if (has("crash-on-load")) std::raise(SIGKILL);
    if (has("none-but-noisy")) dprintf(STDOUT_FILENO, "Hello from a plugin\n");
}

}  // namespace

LOZENGE_LABEL("faulty", "1.0.0", "u_tt - u_xx = -mass^2 sin(u)");

const LozengePlugin* lozenge_plugin() {
    static const LozengeValue one{sizeof one, LOZENGE_NUMBER, 1};
    static const LozengeParameter mass{sizeof mass, LOZENGE_NUMBER, "mass", nullptr, &one, LOZENGE_MAY_VARY};
    static const LozengeParameter* const parameters[] = {&mass};
    static const LozengePlugin plugin{has("abi") ? 2U : 1U, sizeof plugin, lozenge_label, nullptr, nullptr, 1,
                                      parameters,           create,        destroy};
    return &plugin;
}
