/* The names of the files in a series' folder. */
#pragma once

#include "base/arena.h"

#define PK_SERIES_INDEX "index.html"

static inline const char *pk_sheet_file_name(pk_arena *arena, double scale_denominator) {
    return pk_arena_printf(arena, "%.0f.gpkg", scale_denominator);
}
