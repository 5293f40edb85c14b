/* A plugin in plain C: u_tt - u_xx = -mass^2 sin(u).
 *
 * It is built against the copy of the first ABI header that lies beside it, to prove that each later host loads it.
 * Never change either file. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "lozenge/abi.h"

typedef struct State {
    LozengeInstance instance;
    double mass;
} State;

static double mass_squared(const void* state, const LozengeBatch* batch, size_t i) {
    const double* varying = batch->parameters ? batch->parameters[0] : NULL;
    const double mass = varying ? varying[i] : ((const State*)state)->mass;
    return mass * mass;
}

static int potential(const void* state, const LozengeBatch* batch, double* values, LozengeError* error) {
    (void)error;
    for (size_t i = 0; i < batch->count; ++i) {
        const double u = batch->z[0][i], v = batch->z[1][i], w = batch->z[2][i];
        values[i] = mass_squared(state, batch, i) * (1 - cos(u)) + (v * v - w * w) / 2;
    }
    return 0;
}

static int gradient(const void* state, const LozengeBatch* batch, LozengeFieldSet wanted, double* const* out,
                    LozengeError* error) {
    (void)wanted, (void)error;
    for (size_t i = 0; i < batch->count; ++i) {
        out[0][i] = mass_squared(state, batch, i) * sin(batch->z[0][i]);
        out[1][i] = batch->z[1][i];
        out[2][i] = -batch->z[2][i];
    }
    return 0;
}

static int hessian(const void* state, const LozengeBatch* batch, double* const* out, LozengeError* error) {
    (void)error;
    for (size_t i = 0; i < batch->count; ++i) {
        const double entries[9] = {mass_squared(state, batch, i) * cos(batch->z[0][i]), 0, 0, 0, 1, 0, 0, 0, -1};
        for (int k = 0; k < 9; ++k) out[k][i] = entries[k];
    }
    return 0;
}

static const LozengeInstance* create(const LozengeSetup* setup, LozengeError* error) {
    static const char* const fields[] = {"u", "v", "w"};
    static const double K[] = {0, -1, 0, 1, 0, 0, 0, 0, 0};
    static const double L[] = {0, 0, 1, 0, 0, 0, -1, 0, 0};
    static const LozengeFieldSet only_u[] = {1};
    static const LozengeDependence dependence = {
        .size = sizeof dependence, .nonlinear = 1, .touched_by_parameter = only_u};
    State* state = malloc(sizeof *state);
    if (!state) {
        snprintf(error->message, sizeof error->message, "out of memory");
        return NULL;
    }
    state->mass = setup->parameters[0]->number;
    state->instance = (LozengeInstance){.size = sizeof(LozengeInstance),
                                        .field_count = 3,
                                        .fields = fields,
                                        .K = K,
                                        .L = L,
                                        .dependence = &dependence,
                                        .state = state,
                                        .potential = potential,
                                        .gradient = gradient,
                                        .hessian = hessian};
    return &state->instance;
}

static void destroy(const LozengeInstance* instance) { free(instance->state); }

LOZENGE_LABEL("plain-c", "1.0.0", "u_tt - u_xx = -mass^2 sin(u)");

const LozengePlugin* lozenge_plugin(void) {
    static const LozengeValue one = {.size = sizeof one, .kind = LOZENGE_NUMBER, .number = 1};
    static const LozengeParameter mass = {.size = sizeof mass,
                                          .kind = LOZENGE_NUMBER,
                                          .name = "mass",
                                          .help = "The frequency of small oscillations",
                                          .default_value = &one,
                                          .flags = LOZENGE_MAY_VARY | LOZENGE_AT_LEAST,
                                          .minimum = 0};
    static const LozengeParameter* const parameters[] = {&mass};
    static const LozengePlugin plugin = {.abi_version = LOZENGE_ABI_VERSION,
                                         .size = sizeof plugin,
                                         .label = lozenge_label,
                                         .parameter_count = 1,
                                         .parameters = parameters,
                                         .create = create,
                                         .destroy = destroy};
    return &plugin;
}
