/* What an operator is: geometry and parameters in, candidate geometry out. */
#ifndef PK_OPERATORS_OPERATOR_H
#define PK_OPERATORS_OPERATOR_H

#include "geometry/line.h"

enum { PK_MAX_PARAMETERS = 6 };

typedef enum pk_quantity {
    PK_QUANTITY_NUMBER,
    PK_QUANTITY_COUNT,
    PK_QUANTITY_LENGTH, /* written with a unit; ground units once resolved */
    PK_QUANTITY_AREA,
} pk_quantity;

typedef struct pk_parameter {
    const char *name; /* NULL ends the list */
    pk_quantity quantity;
    double least, most; /* lengths and areas in map millimetres */
    const char *meaning;
} pk_parameter;

/* In the order of the operator's parameters. NAN leaves a value to the agent. */
typedef struct pk_arguments {
    double values[PK_MAX_PARAMETERS];
} pk_arguments;

typedef struct pk_site pk_site;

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

typedef struct pk_operator {
    const char *name;
    const char *summary;
    unsigned purposes;
    bool collective; /* in a crowd it is left to the group, as one member would only shove the rest
                      */
    /* With a parameter fixed by the rules it is an order, carried out once and never proposed. */
    bool classic;
    pk_parameter parameters[PK_MAX_PARAMETERS];
    /* Writes a line for each strand of the site to `lines`, which come filled with the present
     * ones, and replaces each NAN in `arguments` by the value it chose. Returns false if it finds
     * nothing to do. NULL for `eliminate`, which acts on features instead of lines. */
    bool (*apply)(pk_arena *arena, const pk_site *site, pk_arguments *arguments, pk_line *lines);
} pk_operator;

/* The value of an argument, which becomes `fallback` if nobody has set it. */
static inline double pk_argument(pk_arguments *arguments, int index, double fallback) {
    if (isnan(arguments->values[index]))
        arguments->values[index] = fallback;
    return arguments->values[index];
}

/* The built-in operators; the list ends with NULL. */
extern const pk_operator *const pk_operators[];

#endif
