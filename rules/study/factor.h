/* A key of the rules that a study varies, over a list of values or a range of numbers.
 * A trial's setting of it is an index into the list, or a number in the range. */
#pragma once

#include <stdbool.h>

#include "base/message.h"
#include "perkal/rules.h"

typedef struct pk_factor {
    const char *origin; /* where it was written, for messages */
    const char *key;
    const char *written; /* all its values */
    const char *column;  /* of perkal_trials; left to the caller */
    const char *unit;    /* "" for plain numbers; NULL unless all values are numbers in one unit */

    pk_names values; /* of a list; none for a range */
    double *numbers; /* for each of those, if there is a unit */

    double low, high;
    bool is_whole;
    const char *before, *after; /* the rest of a value that holds a range, as an operator does */
} pk_factor;

typedef PK_LIST(pk_factor) pk_factors;

static inline bool pk_factor_is_range(const pk_factor *factor) {
    return factor->values.count == 0;
}

/* `text` is "KEY=A,B,C" or "KEY=LOW..HIGH". A comma within brackets or quotes separates nothing.
 * `base` tells whether the key takes whole numbers only; the values are not checked. */
pk_status pk_factor_read(pk_arena *arena, const char *text, const char *origin,
                         const pk_rules *base, pk_factor *factor, pk_error *error);

/* The setting at a share of the way through the list or the range, and back. A range has about a
 * thousand steps, so that values stay readable. */
double pk_factor_setting(const pk_factor *factor, double share);
double pk_factor_share(const pk_factor *factor, double setting);

/* As a value of --set. */
const char *pk_factor_text(pk_arena *arena, const pk_factor *factor, double setting);
/* NAN if the factor has no unit. */
double pk_factor_number(const pk_factor *factor, double setting);

/* Whether it stands for the preset, which must be applied before any other. */
bool pk_factor_is_preset(const pk_factor *factor);
pk_status pk_factor_apply(pk_arena *arena, const pk_factor *factor, double setting, pk_rules *rules,
                          pk_error *error);
