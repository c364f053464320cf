/* Numbers and units as people write them, whatever the process's locale. */
#pragma once

#include <stdbool.h>

#include "base/arena.h"

typedef enum pk_dimension {
    PK_DIMENSION_NONE,
    PK_DIMENSION_LENGTH,
    PK_DIMENSION_AREA,
    PK_DIMENSION_SHARE,
} pk_dimension;

typedef struct pk_amount_unit {
    const char *name;
    pk_dimension dimension;
    double ground_factor; /* metres or square metres in one; 0 if it is not a unit of the ground */
    double map_factor;    /* millimetres or square millimetres in one, if it is a unit of the map */
} pk_amount_unit;

/* Kept as written, since the scale may come later. */
typedef struct pk_amount {
    double number;
    const pk_amount_unit *unit;
} pk_amount;

/* The readers return NULL, or what is wrong, worded to follow the text: "has no unit; ...". */
const char *pk_amount_read(pk_arena *arena, const char *text, pk_dimension dimension,
                           pk_amount *amount);
const char *pk_scale_read(const char *text, double *denominator);

/* "mm", "mm2", "%" or "" */
const pk_amount_unit *pk_map_unit(pk_dimension dimension);

/* In pk_map_unit; NAN for an amount on the ground while `scale_denominator` is 0. */
double pk_amount_on_map(pk_amount amount, double scale_denominator);

/* A length or area in the units of a plane; a share as a fraction; else the number. */
double pk_amount_in_plane(pk_amount amount, double scale_denominator, double ground_per_mm);

/* The shortest text that reads back as the same number. */
const char *pk_number_text(pk_arena *arena, double number);

/* Without the noise that a conversion leaves in the last digits. */
const char *pk_rounded_text(pk_arena *arena, double number, int digits);
