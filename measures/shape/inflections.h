/* The bends of a line, which meet at its inflections (Mitropoulos 2023). */
#pragma once

#include "geometry/line.h"

typedef struct pk_turning {
    pk_line line;        /* from one inflection or end to the next */
    size_t first_vertex; /* of the whole line, which is point 1 of the bend */
    size_t apex;         /* among the bend's points */
    int sign;            /* 1 if it turns left, -1 if right, 0 if the whole line is straight */
    double base, area;
} pk_turning;

typedef PK_LIST(pk_turning) pk_turning_list;

/* At an inner vertex: 1 if the line turns left, -1 if right, 0 if it runs straight on. */
int pk_turn_sign(pk_line line, size_t i);

/* The most sinuous vertex, over windows of one to four vertices, of a line of at least three. A
 * `sign` other than 0 prefers the vertices that turn that way. */
size_t pk_bend_apex(pk_line bend, int sign);

/* The bends tile the line and alternate in sign. An inflection lies halfway between two opposite
 * turns. A ring is read as a line from its first vertex; under three vertices there is no bend. */
pk_turning_list pk_split_at_inflections(pk_arena *arena, pk_line line);
