/* Whether a skeleton can stand for the ring of a mesh among the features around it. */
#pragma once

#include "measures/distance/proximity.h"

typedef struct pk_substitution {
    pk_line ring;
    const pk_point *ports; /* vertices that both have */
    size_t port_count;
    const pk_line *lines; /* what is drawn instead */
    size_t line_count;
    double reach; /* how far a crossing may slide */
} pk_substitution;

typedef struct pk_surroundings {
    const pk_dataset *dataset;
    pk_proximity index;
    const bool *ignored; /* for each feature; may be NULL */
} pk_surroundings;

typedef enum pk_upset {
    PK_UPSET_NONE,
    PK_UPSET_ENCLOSED, /* a point, a line's end or an island lies in the mesh, or on its ring */
    PK_UPSET_MET,      /* a line is met where the ring did not meet it */
    PK_UPSET_LEFT      /* a line that the ring met is met there no more */
} pk_upset;

typedef struct pk_upsets {
    pk_upset kind;
    uint32_t feature;          /* that is upset */
    PK_LIST(uint32_t) crossed; /* the features that cross, some perhaps twice */
} pk_upsets;

pk_upsets pk_find_upsets(pk_arena *arena, const pk_substitution *change,
                         const pk_surroundings *around);
/* Whether lines, or edges of one, have more in common than an end. */
bool pk_lines_tangle(pk_arena *arena, const pk_line *lines, size_t count);
