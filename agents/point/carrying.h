/* Where a point goes when the lines have moved. */
#ifndef PK_AGENTS_POINT_CARRYING_H
#define PK_AGENTS_POINT_CARRYING_H

#include "agents/point/symbols.h"

typedef struct pk_carriage {
    pk_point place;
    uint32_t line; /* the feature that it follows, or PK_NO_INDEX if it stays */
    bool is_on_line;
} pk_carriage;

/* A point on a line stays on it. One beside a line takes the movement of its foot there, which
 * fades with distance (after the method of IGN France for buildings beside a road). */
pk_carriage pk_carry(const pk_working_map *working, const pk_proximity *before,
                     const pk_proximity *after, const pk_symbol *symbol);

#endif
