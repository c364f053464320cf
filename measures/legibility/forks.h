/* What a junction excuses. Lines that meet in it must converge there, but only those, and only as
 * far as their angle demands. */
#pragma once

#include "geometry/index/point_table.h"

/* However thin a fork, its arms are a full gap apart this far from the junction. */
#define PK_JUNCTION_EXEMPT_EPSILONS 2.0

/* Lines that meet only at their ends, as far as those ends go. */
typedef struct pk_forks {
    pk_arena *arena;
    struct pk_arm *arms; /* two for each line */
    struct pk_fork *forks;
    pk_point_table places; /* of the forks */
    double longest_link;
} pk_forks;

typedef struct pk_line_spot {
    uint32_t line;
    double along;
    pk_point point, heading; /* along the line, of any length */
} pk_line_spot;

/* `priorities` may be NULL, and `epsilon` is that of the widest line. A closed line has no arms. */
pk_forks pk_forks_of(pk_arena *arena, const pk_line *lines, const int *priorities, size_t count,
                     double epsilon);

/* Learns all links at once, after which the forks are only read. */
void pk_learn_links(const pk_forks *forks);

/* Of a line, what lies up to one length along it, and from another on. */
typedef struct pk_shelter {
    double until, from;
} pk_shelter;

/* The ends of another line that are excused for a place, because it lies in a fork of the two. This
 * is a quick part of pk_fork_excuses. */
pk_shelter pk_fork_shelter(const pk_forks *forks, pk_line_spot spot, uint32_t line, double gap,
                           double epsilon);

/* Whether two places on lines may be nearer than the `gap` that they need, for a disc of `epsilon`.
 * Junctions a short link apart count as one for lines that still part, unless both outrank the
 * link. It allocates from the forks' arena as it learns the links. */
bool pk_fork_excuses(const pk_forks *forks, pk_line_spot one, pk_line_spot other, double gap,
                     double epsilon);
