/* One HTML file that needs no other, assembled from the files of reports/web/.
 *
 * Begin it, add blocks of data, and end it. Its scripts find a block with readData(name) or
 * readTable(name) of page.js. Failures stick to the stream and to the database. */
#pragma once

#include <stdio.h>

#include "store/database.h"

typedef struct pk_web_file {
    const char *name, *text;
    size_t bytes;
} pk_web_file;

/* Generated at build time; the last has no name. */
extern const pk_web_file pk_web_files[];

/* Takes the place of {{name}} in the body, and stays text there. */
typedef struct pk_page_field {
    const char *name, *text;
} pk_page_field;

typedef struct pk_page {
    FILE *out;
    pk_arena *arena;
    const char *title;
    /* Names of web files, ending with NULL. Each kind is written in this order: .css in the head,
     * .html as the body, and .js after the data. */
    const char *const *files;
    const pk_page_field *fields; /* NULL, or the last has no name */
} pk_page;

/* Whatever is written to `out` between these two follows the body. */
void pk_page_begin(const pk_page *page);
void pk_page_end(const pk_page *page);

/* Between these two goes one JSON value, with its strings written by pk_page_string. */
void pk_page_open_data(const pk_page *page, const char *name);
void pk_page_close_data(const pk_page *page);
/* NULL, NaN and infinities are written as null. */
void pk_page_string(const pk_page *page, const char *text);
void pk_page_number(const pk_page *page, double number);

/* A block with the rows of a query, for readTable. Blobs are written as null. */
void pk_page_table(const pk_page *page, const char *name, pk_database *database, const char *sql);
