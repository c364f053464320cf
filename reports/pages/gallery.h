/* Stored maps side by side: the sheets of a series, or the deliveries of one source. */
#pragma once

#include <stdio.h>

#include "reports/summary/sheet.h"

typedef struct pk_gallery_map {
    const char *path;
    const char *heading; /* NULL for its scale */
    const char *link;    /* the name of its file beside the page, or NULL */
} pk_gallery_map;

typedef struct pk_gallery {
    const char *kind; /* "Map series"; the title too, unless the rules have a name */
    const pk_gallery_map *maps;
    size_t count;
    const pk_sheet *table; /* of text, to stand above them; may be NULL */
} pk_gallery;

/* `database` is opened on each map in turn, and is the caller's to close. */
pk_status pk_gallery_write(pk_database *database, pk_gallery gallery, pk_arena *arena, FILE *out,
                           pk_error *error);
