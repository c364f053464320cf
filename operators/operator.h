/* What an operator is: a view and parameters in, changes out. */
#pragma once

#include "geometry/line.h"
#include "operators/view.h"

typedef struct pk_site pk_site;

typedef struct pk_operator {
    const char *name;
    const char *summary;
    const char *action; /* for `explain`: it completes "Tried to ..." */
    unsigned purposes;
    bool collective; /* in a crowd it is left to the group, as one member would shove the rest */
    /* With a parameter fixed by the rules it is an order, carried out once and never proposed. */
    bool classic;
    pk_parameter parameters[PK_MAX_PARAMETERS];
    size_t
        result_count; /* so many parameters come first, and are only reported: no rule sets them */
    /* An operator of lines has `draw`. It writes a line for each strand of the site to `lines`,
     * which come filled with the present ones. It returns false if it finds nothing to do. */
    bool (*draw)(pk_arena *arena, const pk_site *site, pk_arguments *arguments, pk_line *lines);
    /* One of whole features has `apply`, for these kinds of agent. It adds changes and a remark to
     * `trial`, which comes as a copy of the view, or neither if it finds nothing to do. It returns
     * why it refuses, or NULL. Both replace each NAN in `arguments` by the value chosen. */
    unsigned kinds;
    const char *(*apply)(pk_view *trial, pk_arguments *arguments);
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

static inline bool pk_operator_serves(const pk_operator *operation, unsigned kinds) {
    return ((operation->draw ? PK_FOR_LINES : 0U) | operation->kinds) & kinds;
}

/* The first choice of an operator in a list; NULL if the rules bar it. */
static inline const pk_choice *pk_listed(pk_choices list, const pk_operator *operation) {
    for (size_t i = 0; i < list.count; i++)
        if (list.items[i].operation == operation)
            return &list.items[i];
    return NULL;
}

/* With every argument left to the operator. */
static inline pk_choice pk_choice_of(const pk_operator *operation) {
    pk_choice choice = {.operation = operation};
    for (size_t i = 0; i < PK_MAX_PARAMETERS; i++)
        choice.arguments.values[i] = NAN;
    return choice;
}
