/* CSV as rows of text. GDAL's reader passes over what is malformed, and keeps no line numbers; this
 * one refuses it by its line. */
#pragma once

#include <stdbool.h>

#include "base/message.h"
#include "perkal/status.h"

typedef struct pk_text_row {
    pk_names cells; /* without the empty ones at the end, which spreadsheets add and omit freely */
    size_t width;   /* with them */
    size_t line;
} pk_text_row;

/* A place in a file. A copy of it can read on by itself. */
typedef struct pk_csv_cursor {
    pk_arena *arena;
    const char *name; /* of the file, for messages */
    pk_error *error;
    bool trims; /* drops the spaces round a cell that has no quotes */
    const char *next;
    size_t line;
    char separator; /* 0 until it is known */
} pk_csv_cursor;

/* Sets the cursor to the start of a copy of `bytes` in UTF-8, past a line such as "sep=;".
 * `encoding` is that of a file that is not UTF-8, or NULL. */
pk_status pk_csv_start(pk_csv_cursor *cursor, const char *bytes, size_t count,
                       const char *encoding);
/* For as long as `*cursor->next` is not 0. */
pk_status pk_csv_next(pk_csv_cursor *cursor, pk_text_row *row);
/* Refuses a row with more cells than `width`, the header's. */
pk_status pk_csv_check_width(const pk_csv_cursor *cursor, pk_text_row row, size_t width);

/* A small file, whole. The first row is the header, and none has more cells than it. Blank ones are
 * left out, and cells are trimmed. */
typedef PK_LIST(pk_text_row) pk_text_rows;

/* Cells are parted by commas, semicolons or tabs, whichever the header has. `encoding` is that of a
 * file that is not UTF-8, or NULL. */
pk_status pk_csv_read(pk_arena *arena, const char *path, const char *encoding, pk_text_rows *rows,
                      pk_error *error);
