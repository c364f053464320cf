/* What an operator is: geometry and parameters in, candidate geometry out. */
#ifndef PK_OPERATORS_OPERATOR_H
#define PK_OPERATORS_OPERATOR_H

#include "geometry/line.h"
#include "model/spec.h"

typedef struct pk_site pk_site;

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
    const pk_own_operator *own; /* NULL if it is built in */
} pk_operator;

/* The value of an argument, which becomes `fallback` if nobody has set it. */
static inline double pk_argument(pk_arguments *arguments, int index, double fallback) {
    if (isnan(arguments->values[index]))
        arguments->values[index] = fallback;
    return arguments->values[index];
}

/* Whether it is carried out once, unasked, instead of being proposed. */
static inline bool pk_choice_is_prescribed(const pk_choice *choice) {
    const pk_operator *operation = choice->operation;
    for (size_t i = 0; operation->classic && i < PK_MAX_PARAMETERS; i++)
        if (operation->parameters[i].name && !isnan(choice->arguments.values[i]))
            return true;
    return false;
}

/* The built-in operators; the list ends with NULL. */
extern const pk_operator *const pk_operators[];

#endif
