/* The binary interface between Lozenge and a plugin that describes one equation, K z_t + L z_x = ∇S(z).
 *
 * With the extension "lozenge.axes", below, the equation may have terms L_y z_y and L_z z_z too.
 *
 * The comments here are the specification. The header is C99 and C++.
 *
 * A plugin is a shared library with one exported symbol, `lozenge_plugin`, and one label, `LOZENGE_LABEL`.
 *
 * Growth.     Each struct that can grow has its `size` at its head, which its writer sets to its `sizeof`. Members
 *             are only ever appended. A reader takes a member beyond `size` as zero, and zero always means "as before
 *             this member existed". Arrays of such structs are arrays of pointers. Unknown flags are ignored.
 * Ownership.  Nothing changes owner. What the host passes is valid until the call returns. What the plugin returns
 *             is valid and unchanged until `destroy` (an instance) or for ever (the plugin: it is never unloaded).
 * Errors.     Nothing may throw or jump across this interface, or leave the floating-point modes changed.
 * Threads.    Any function may be called from any thread, and from many at once. `destroy` is an instance's last call.
 * Text.       UTF-8, ended by a zero byte.
 */
#ifndef LOZENGE_ABI_H
#define LOZENGE_ABI_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Growth does not change this number. It would change only if a host could no longer load older plugins. */
#define LOZENGE_ABI_VERSION 1

/* Bit f stands for field f. Bits beyond the last field are ignored. */
typedef uint64_t LozengeFieldSet;
#define LOZENGE_MAX_FIELDS 64
#define LOZENGE_ALL_FIELDS UINT64_MAX

/* Where a call that fails writes its reason, for the user to read. The host passes it with an empty message. */
typedef struct LozengeError {
    char message[2048];
} LozengeError;

/* Returns the table of the extension called `name`, or NULL for a name that is not known. An extension is always
 * optional, and a name stands for the same table for ever. Names that begin with "lozenge." are reserved. */
typedef const void* (*LozengeExtensionLookup)(const char* name);

/* ---- Parameters ---- */

enum { LOZENGE_NUMBER = 1, LOZENGE_TEXT = 2, LOZENGE_LIST = 3 };

typedef struct LozengeValue {
    uint32_t size;
    uint32_t kind; /* LOZENGE_NUMBER, LOZENGE_TEXT or LOZENGE_LIST: which of the members below hold. */
    double number;
    const char* text;
    size_t item_count;
    const struct LozengeValue* const* items; /* A matrix is a list of rows. */
    /* Non-zero if batches may carry this parameter's value at each point. `number` is then a typical value, and what
     * the instance says of itself must hold for every value. */
    uint64_t varies;
} LozengeValue;

enum {
    LOZENGE_REQUIRED = 1 << 0,  /* A job must give it. */
    LOZENGE_MAY_VARY = 1 << 1,  /* A number that K and L do not depend on, and that is read from each batch. */
    LOZENGE_WHOLE = 1 << 2,     /* Numbers must be whole. */
    LOZENGE_AT_LEAST = 1 << 3,  /* Numbers must be >= `minimum`. */
    LOZENGE_MORE_THAN = 1 << 4, /* Numbers must be > `minimum`. */
    LOZENGE_AT_MOST = 1 << 5,   /* Numbers must be <= `maximum`. */
    LOZENGE_LESS_THAN = 1 << 6  /* Numbers must be < `maximum`. */
};

/* The host checks a job's values against this before it calls `create`. Numbers are always finite. */
typedef struct LozengeParameter {
    uint32_t size;
    uint32_t kind;
    const char* name;                  /* Latin or Greek letters, digits and "_", with no digit first. Not "pi". */
    const char* help;                  /* One sentence, or NULL. */
    const LozengeValue* default_value; /* Or NULL. */
    uint32_t flags;
    uint32_t item_kind; /* Of a list: LOZENGE_NUMBER or LOZENGE_TEXT, for its innermost items. */
    double minimum;
    double maximum;
    /* NULL, or for a parameter without a default, the value with which to try the plugin where there is no job. */
    const LozengeValue* example;
} LozengeParameter;

enum {
    LOZENGE_CPU_AVX2 = 1 << 0,  /* x86-64 with AVX2 and FMA. */
    LOZENGE_CPU_AVX512 = 1 << 1 /* x86-64 with those, AVX-512F and AVX-512DQ. */
};

/* What the host makes an instance from. */
typedef struct LozengeSetup {
    uint32_t size;
    uint32_t cpu; /* The LOZENGE_CPU_ instruction sets that the instance may use. */
    /* One per parameter of the plugin, in its order: the job's value, or else the default, or else NULL. */
    const LozengeValue* const* parameters;
    size_t constant_count; /* The job's constants. */
    const char* const* constant_names;
    const double* constant_values;
    LozengeExtensionLookup extension; /* The host's extensions. May be NULL. */
    /* Appended: check `size` first. How many axes the job has beside x: 0, 1 for y, or 2 for y and z. */
    size_t further_axes;
} LozengeSetup;

/* ---- Instances ---- */

/* Points at which to evaluate. Each array has `count` entries, and is aligned only as a double is. */
typedef struct LozengeBatch {
    size_t size;
    size_t count;           /* May be 0. */
    const double* const* z; /* One array per field. */
    const double* x;        /* May be NULL if x touches no field. */
    const double* t;        /* May be NULL if t touches no field. */
    /* NULL, or per parameter of the plugin its value at each point, or NULL for the value that `create` was given.
     * Only a parameter whose value `varies` can have an array. */
    const double* const* parameters;
    /* Appended. The coordinates y and z, as far as the instance has these axes. They may be NULL where x may. */
    const double* further[2];
} LozengeBatch;

/* What S depends on. Naming too many fields costs time. Naming too few gives wrong results.
 * A quantity *touches* a set of fields if the terms of S that depend on it involve no other field.
 * An instance that reads x or t anywhere must let it touch at least one field. */
typedef struct LozengeDependence {
    size_t size;
    LozengeFieldSet nonlinear;    /* The fields on which the Hessian depends. */
    LozengeFieldSet touched_by_x; /* And by y and z. */
    LozengeFieldSet touched_by_t;
    const LozengeFieldSet* touched_by_parameter; /* One per parameter of the plugin. NULL: each touches all. */
} LozengeDependence;

/* One equation, with its parameters set. Below, n is `field_count`.
 *
 * The evaluating functions return 0, or else write `error` and return another number. They change nothing but their
 * outputs, and allocate nothing. The result at a point depends on that point alone, to the last bit: not on the count,
 * on its place in the batch, on `wanted` or on the thread. Each output array has `count` entries and overlaps no other
 * array. A point at which S is not defined gives NaN, and is no error: an iteration may stray there, and the host also
 * calls at points of its own choosing, to learn the form of the equation. An input may be NaN or infinite. */
typedef struct LozengeInstance {
    uint32_t size;
    uint32_t field_count;                /* 1 to LOZENGE_MAX_FIELDS. */
    const char* const* fields;           /* Named like parameters. Not x, t, time, weight, energy or momentum. */
    const double* K;                     /* n × n, row by row, skew. */
    const double* L;                     /* n × n, row by row, skew. */
    const LozengeDependence* dependence; /* NULL: all fields are nonlinear, and touched by x, t and each parameter. */
    void* state;                         /* The plugin's own. The host only hands it to the functions below. */

    /* values[i] = S at point i. */
    int (*potential)(const void* state, const LozengeBatch* batch, double* values, LozengeError* error);
    /* gradient[f][i] = ∂S/∂z_f at point i. All n arrays exist. Those not `wanted` may be written or left alone. */
    int (*gradient)(const void* state, const LozengeBatch* batch, LozengeFieldSet wanted, double* const* gradient,
                    LozengeError* error);
    /* hessian[f * n + g][i] = ∂²S/∂z_f∂z_g at point i. All n² arrays are written, zeros too. */
    int (*hessian)(const void* state, const LozengeBatch* batch, double* const* hessian, LozengeError* error);

    /* All that follows may be zero. */

    size_t derived_field_count; /* Functions of z that can be written to a result, named like fields. */
    const char* const* derived_fields;
    int (*derived_field)(const void* state, size_t index, const LozengeBatch* batch, double* values,
                         LozengeError* error);

    size_t invariant_count;        /* Densities whose integrals are conserved, named like fields. */
    const char* const* invariants; /* "energy" and "momentum" replace the host's general expressions. */
    int (*invariant_density)(const void* state, size_t index, const LozengeBatch* batch, double* values,
                             LozengeError* error);

    /* Per field, NULL or a formula of the job's language for its initial value where the job gives none. It may name
     * x, t and the job's constants, but no parameter. It is ignored for a field whose column of K is zero. */
    const char* const* initial_defaults;

    const void* (*extension)(const void* state, const char* name); /* As LozengeExtensionLookup. */
} LozengeInstance;

/* ---- Several dimensions ---- */

/* The extension of an instance whose equation is K z_t + L z_x + L_y z_y + L_z z_z = ∇S(z), or that without L_z.
 *
 * An instance without it is one-dimensional. The host refuses an instance that has fewer further axes than the setup
 * asked for. `create` must itself fail where the equation needs more than were asked for, since an older host never
 * looks at this table, and would solve another equation.
 *
 * The fields may differ from one number of axes to another. The names of the instance's axes are taken, and so are
 * those of the momenta along them, "momentum_y" and "momentum_z". Invariants of these names replace the host's general
 * expressions, as "momentum" does for x. */
#define LOZENGE_AXES "lozenge.axes"

typedef struct LozengeAxes {
    size_t size;
    size_t further_axes;        /* 0, 1 or 2. */
    const double* further_L[2]; /* L_y and L_z, as far as there are these axes: n × n, row by row, skew. */
} LozengeAxes;

/* ---- Notation ---- */

/* The extension of an instance that says how its fields relate to the equation as it stands on paper. A job can then
 * use that equation's names. It changes neither K, L nor S. An instance without it is known by its fields alone.
 *
 * A host that reads this table returns a pointer other than NULL, to nothing in particular, for the same name from the
 * `extension` of its setup. `create` must fail without that if the instance has steps of the start, since an older host
 * would start from another state.
 *
 * The names that the table brings in are named like fields. The four small structs never grow. */
#define LOZENGE_NOTATION "lozenge.notation"

/* name = real + i imaginary. Each part is a field or a derived field, and `name` is not yet taken. */
typedef struct LozengeComplexField {
    const char* name;
    const char* real;
    const char* imaginary;
} LozengeComplexField;

/* A function for which the equation on paper is solved: a field, a derived field or a complex field. */
typedef struct LozengeUnknown {
    const char* name;
    size_t order; /* In time, at most 16. A job gives so many initial data: none, or u, or u and u_t, and so on. */
} LozengeUnknown;

/* The host refuses a kind of step that it does not know. */
enum {
    LOZENGE_START_FORMULA = 1,          /* name = of */
    LOZENGE_START_DERIVATIVE = 2,       /* name = a derivative of the datum or the earlier step that `of` names */
    LOZENGE_START_POTENTIAL = 3,        /* name_x = of. On a periodic axis its rise is the jump of that field. */
    LOZENGE_START_INTEGRAL = 4,         /* name_x = of. On a periodic axis it must not rise. */
    LOZENGE_START_INVERSE_LAPLACIAN = 5 /* The Laplacian of name = of */
};

/* One step on the way from the initial data to the fields. It gives a name to a function of space. A datum or a step
 * that is named as a field is that field at the start. A complex datum is known by its parts, as psi_t_re and
 * psi_t_im. The data and the steps must give every field whose column of K is not zero. */
typedef struct LozengeStartStep {
    const char* name;
    /* A formula in the data, the earlier steps, the coordinates, t, the plugin's parameters and the job's constants. */
    const char* of;
    uint32_t kind;
    uint32_t orders[3]; /* Of a derivative, along x, y and z, each at most 16. Otherwise ignored. */
} LozengeStartStep;

/* A job's rate of damping for `name`, such as u_t, stands for `factor` times that rate on the field `field`. A name
 * may have several of these. */
typedef struct LozengeDampedField {
    const char* name;
    const char* field;
    double factor;
} LozengeDampedField;

typedef struct LozengeNotation {
    size_t size;
    size_t complex_field_count;
    const LozengeComplexField* complex_fields;
    /* If there are unknowns, the other fields are auxiliary: a job gives no data for them, and they are written only on
     * request. If there are none, all that follows must be zero. */
    size_t unknown_count;
    const LozengeUnknown* unknowns;
    size_t step_count;
    const LozengeStartStep* steps; /* In the order in which they are taken. */
    size_t damped_field_count;
    const LozengeDampedField* damped_fields;
    const char* const* meanings; /* NULL, or per field NULL or what it is in the unknowns, for people: "rho*u_t". */
    /* Formulas, like those of the steps, by which the fields were weighted. On a periodic axis each must be periodic,
     * or the seam would join other quantities than the equation means. */
    size_t weight_count;
    const char* const* weights;
} LozengeNotation;

/* ---- The plugin ---- */

typedef struct LozengePlugin {
    uint32_t abi_version; /* LOZENGE_ABI_VERSION */
    uint32_t size;
    const char* label;    /* `lozenge_label`, which LOZENGE_LABEL defines. This keeps a linker from dropping it. */
    const char* authors;  /* Or NULL. */
    const char* citation; /* What those who use the model should cite, or NULL. */
    size_t parameter_count;
    const LozengeParameter* const* parameters; /* At most 1024, with distinct names. */
    /* Returns a new instance, or writes `error` and returns NULL. Several instances may live at once.
     * A message about one parameter should begin with its name and a colon. */
    const LozengeInstance* (*create)(const LozengeSetup* setup, LozengeError* error);
    void (*destroy)(const LozengeInstance* instance); /* May be NULL. */
    LozengeExtensionLookup extension;                 /* May be NULL. */
} LozengePlugin;

/* The one exported symbol. It returns the same pointer each time. */
__attribute__((visibility("default"))) const LozengePlugin* lozenge_plugin(void);

/* Defines `lozenge_label` in the section ".lozenge", where a host reads it without running any of the plugin's code.
 * The label is a run of "key=value" strings ended by an empty one. Unknown keys are ignored. All three arguments are
 * string literals:
 *   name      ASCII letters, digits, "-" and "_", with a letter first; at most 64 of them.
 *   version   Numbers between dots, such as "1.0.2", and then perhaps a suffix such as "-rc1".
 *   equation  One line, for people to read. */
#define LOZENGE_LABEL(name, version, equation)                                     \
    __attribute__((used, section(".lozenge"))) static const char lozenge_label[] = \
        "abi=1\0name=" name "\0version=" version "\0equation=" equation "\0"

#ifdef __cplusplus
}
#endif

#endif
