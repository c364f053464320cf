/* What a series of zoom levels adds to any other: its plane, its limits, its tiles and style. */
#pragma once

#include "rules/level.h"
#include "workflows/run/variants.h"

typedef struct pk_web_map {
    pk_zooms zooms;
    pk_variant *sheets;       /* one for each level */
    pk_output *tiles, *style; /* planned, or NULL where only the sheets are wanted */

    /* Once the inputs are read: the boxes of all that the rules select, and of its largest part. */
    pk_box box, largest;
} pk_web_map;

/* Takes the place of pk_variants_read: the plane is Web Mercator, and whatever does not fit it or
 * would be too much work is refused. */
pk_status pk_web_map_read(pk_run *reader, pk_web_map *map);

/* Leaves the tiles and their style as drafts, from the drafts of the sheets. */
pk_status pk_web_map_write(pk_run *reader, const pk_web_map *map);
