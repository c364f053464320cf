/* A small CSV file as rows of text. GDAL's reader passes over what is malformed, and keeps no line
 * numbers; this one refuses it by its line. */
#pragma once

#include "base/message.h"
#include "perkal/status.h"

typedef struct pk_text_row {
    pk_names cells; /* without the spaces round them */
    size_t line;
} pk_text_row;

/* The first is the header, and no row has more cells than it. Blank ones are left out. */
typedef PK_LIST(pk_text_row) pk_text_rows;

/* Cells are parted by commas, semicolons or tabs, whichever the header has. `encoding` is that of a
 * file that is not UTF-8, or NULL. */
pk_status pk_csv_read(pk_arena *arena, const char *path, const char *encoding, pk_text_rows *rows,
                      pk_error *error);
