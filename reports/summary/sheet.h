/* A table of text and numbers, written as aligned text, CSV or JSON. */
#pragma once

#include <math.h>

#include "base/message.h"
#include "rules/yaml/writer.h"
#include "store/database.h"

/* A zeroed cell holds the number 0; it is not empty. */
typedef struct pk_cell {
    const char *text; /* if NULL, the cell holds `number`, and is empty if that is NAN */
    double number;
    bool is_numeral; /* the text is a number, written as it must stay */
} pk_cell;

/* Empty if `text` is NULL. */
static inline pk_cell pk_text_cell(const char *text) {
    return (pk_cell){.text = text, .number = NAN};
}
static inline pk_cell pk_number_cell(double number) {
    return (pk_cell){.number = number};
}

/* Zeroed, it is empty. Push the columns' names, then the cells row by row. */
typedef struct pk_sheet {
    pk_names columns;
    PK_LIST(pk_cell) cells;
    bool unbroken; /* as text it stays one block, however wide */
} pk_sheet;

/* The rows of a query, under the names of its columns. Ends the query. */
pk_sheet pk_sheet_of_query(pk_arena *arena, pk_query rows);
/* Adds each row's first column as a line, and ends the query. If there are rows, `heading`, unless
 * it is NULL, goes above them and an empty line below. */
void pk_lines_of_query(pk_arena *arena, pk_text_buffer *page, const char *heading, pk_query rows);

/* Aligned and rounded, without columns that are empty. A sheet too wide for a terminal comes in
 * several blocks, each with the first column. */
void pk_sheet_write_text(pk_arena *arena, const pk_sheet *sheet, pk_text_buffer *page);
/* RFC 4180, with plain newlines. Text that a spreadsheet would run gets a leading apostrophe. */
void pk_sheet_write_csv(pk_arena *arena, const pk_sheet *sheet, bool header, pk_text_buffer *page);
/* A list of objects, under `name`. An empty cell is null. */
void pk_sheet_write_json(const pk_sheet *sheet, const char *name, pk_writer *writer);
void pk_cell_write_json(pk_cell cell, const char *name, pk_writer *writer);

/* As pk_sheet_write_text shows a number. */
const char *pk_readable_number(pk_arena *arena, double number);
