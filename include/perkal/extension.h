/* Constraints and operators of your own, which rule files can then name. examples/extension.c is a
 * whole program.
 *
 * The callbacks run on several threads at once, and must give the same answer to the same question,
 * or the map will depend on the thread count. Lengths and areas are in the units of the map's
 * plane. Later releases add members at the end of these structs; zero is always the default. */
#ifndef PERKAL_EXTENSION_H
#define PERKAL_EXTENSION_H

#include "perkal/geometry.h"
#include "perkal/rules.h"

enum { PK_MAX_PARAMETERS = 6 };

typedef enum pk_quantity {
    PK_QUANTITY_NUMBER,
    PK_QUANTITY_COUNT,
    PK_QUANTITY_LENGTH, /* written with a unit; ground units once resolved */
    PK_QUANTITY_AREA,
    PK_QUANTITY_SHARE, /* written in per cent; 1 for 100% once resolved */
} pk_quantity;

typedef struct pk_parameter {
    const char *name; /* NULL ends the list */
    pk_quantity quantity;
    double least, most; /* lengths and areas in map millimetres, shares in per cent */
    const char *meaning;
} pk_parameter;

/* What an operator is good for. A constraint proposes the operators that serve its purpose. */
typedef enum pk_purpose {
    PK_OPENS_BENDS = 1 << 0,
    PK_OPENS_NECKS = 1 << 1,
    PK_THINS = 1 << 2,
    PK_SMOOTHS = 1 << 3,
    PK_RESIZES = 1 << 4,
    PK_RESTORES = 1 << 5,     /* draws a line back to its source */
    PK_CLOSES_BENDS = 1 << 6, /* gives a bend up, so it is a last resort */
} pk_purpose;

/* A stretch of line, valid for the length of the call. Its points must not be changed. */
typedef struct pk_stretch_view {
    pk_line line;   /* as it is now */
    pk_line source; /* the same stretch of the source */
    double epsilon; /* the diameter of the rolling disc */
    double max_shift;
    double ground_per_mm;
} pk_stretch_view;

/* A constraint holds wherever the rules give it a limit, as `constraints.shape.limits.NAME`. */
typedef struct pk_own_constraint {
    size_t size; /* sizeof(pk_own_constraint) as the caller was compiled */
    const char *name;
    const char *fault; /* what a violation means, in a cartographer's words */
    pk_quantity quantity;
    bool higher_is_better; /* so that the limit is a least value */
    /* The value for one epsilon-segment, or NAN if it does not apply. */
    double (*measure)(void *context, const pk_stretch_view *segment);
    /* Operators to propose for a violation, if the agent's list has them; ends with NULL. */
    const char *const *remedies;
    void *context;
} pk_own_constraint;

typedef struct pk_sketch pk_sketch;

/* Room for the `count` points of the new line, freed by the library. The last call counts.
 * NULL if memory has run out; `apply` should then return. */
pk_point *pk_sketch_points(pk_sketch *sketch, size_t count);

/* Its result is judged like any other state, so it cannot break topology or max_shift. */
typedef struct pk_own_operator {
    size_t size; /* sizeof(pk_own_operator) as the caller was compiled */
    const char *name;
    unsigned purposes; /* bits of pk_purpose: the built-in constraints that should propose it */
    pk_parameter parameters[PK_MAX_PARAMETERS];
    /* Draws a new shape for the stretch, or no sketch to leave it. An open line must keep its two
     * ends, and a closed one must close; any other sketch is ignored. `arguments` has NAN where the
     * rules give no value; what is written there is stored in the history. */
    void (*apply)(void *context, const pk_stretch_view *stretch, double *arguments,
                  pk_sketch *sketch);
    void *context;
} pk_own_operator;

/* The struct is copied; its strings, lists and context must outlive the rules. A name is lower case
 * letters, digits and underscores, and must be new. Add them to rules loaded from NULL, and then
 * pk_rules_read the file that names them. */
pk_status pk_rules_add_constraint(pk_rules *rules, const pk_own_constraint *constraint,
                                  pk_error *error);
pk_status pk_rules_add_operator(pk_rules *rules, const pk_own_operator *operation, pk_error *error);

#endif
