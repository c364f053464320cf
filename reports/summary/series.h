/* A series at a glance, from its stored sheets alone. */
#pragma once

#include <stdio.h>

#include "store/database.h"

#define PK_SERIES_INDEX "index.html"

static inline const char *pk_sheet_file_name(pk_arena *arena, double scale_denominator) {
    return pk_arena_printf(arena, "%.0f.gpkg", scale_denominator);
}

/* The index page, for the sheets at `paths`. It links to them by pk_sheet_file_name. `database` is
 * opened on each in turn, and is the caller's to close. */
pk_status pk_series_page_write(pk_database *database, const char *const *paths, size_t count,
                               pk_arena *arena, FILE *out, pk_error *error);
