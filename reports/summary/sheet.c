#include "reports/summary/sheet.h"

#include <string.h>

#include "base/number.h"

enum { PAGE_WIDTH = 100, COLUMN_GAP = 2, READABLE_DIGITS = 4, STORED_DIGITS = 12 };

typedef struct column {
    const char **texts; /* its name, then its cells */
    size_t width;
    bool is_text, is_empty;
} column;

pk_sheet pk_sheet_of_query(pk_arena *arena, pk_query rows) {
    pk_sheet sheet = {0};
    int width = pk_row_width(rows);
    for (int i = 0; i < width; i++)
        PK_PUSH(arena, sheet.columns, pk_arena_printf(arena, "%s", pk_row_name(rows, i)));
    while (pk_query_next(rows))
        for (int i = 0; i < width; i++) {
            pk_value value = pk_row_value(rows, i);
            pk_cell cell = value.kind == PK_VALUE_TEXT
                               ? pk_text_cell(pk_arena_printf(arena, "%s", value.text))
                               : pk_number_cell(pk_query_real(rows, i));
            PK_PUSH(arena, sheet.cells, cell);
        }
    pk_query_end(rows);
    return sheet;
}

void pk_lines_of_query(pk_arena *arena, pk_text_buffer *page, const char *heading, pk_query rows) {
    size_t count = 0;
    while (pk_query_next(rows)) {
        if (count++ == 0 && heading)
            pk_text_add_line(arena, page, heading);
        pk_text_add_line(arena, page, pk_query_text(rows, 0));
    }
    if (count > 0 && heading)
        pk_text_add_line(arena, page, "");
    pk_query_end(rows);
}

static size_t row_count(const pk_sheet *sheet) {
    return sheet->columns.count ? sheet->cells.count / sheet->columns.count : 0;
}

static bool is_empty(pk_cell cell) {
    return !cell.text && !isfinite(cell.number);
}

static bool is_text(pk_cell cell) {
    return cell.text && !cell.is_numeral;
}

const char *pk_readable_number(pk_arena *arena, double number) {
    if (!isfinite(number))
        return "-";
    if (fabs(number) >= pow(10, READABLE_DIGITS - 1))
        return pk_arena_printf(arena, "%.0f", number);
    return pk_rounded_text(arena, number, READABLE_DIGITS);
}

static column lay_out(pk_arena *arena, const pk_sheet *sheet, size_t index) {
    const char *name = sheet->columns.items[index];
    column laid = {PK_NEW(arena, const char *, row_count(sheet) + 1), pk_utf8_length(name), false,
                   true};
    laid.texts[0] = name;
    for (size_t row = 0; row < row_count(sheet); row++) {
        pk_cell cell = sheet->cells.items[row * sheet->columns.count + index];
        const char *text = cell.text ? cell.text : pk_readable_number(arena, cell.number);
        laid.texts[row + 1] = text;
        laid.width = pk_utf8_length(text) > laid.width ? pk_utf8_length(text) : laid.width;
        laid.is_text |= is_text(cell);
        laid.is_empty &= is_empty(cell);
    }
    return laid;
}

static void add_spaces(pk_arena *arena, pk_text_buffer *page, size_t count) {
    for (; count; count--)
        PK_PUSH(arena, *page, ' ');
}

static void add_aligned(pk_arena *arena, pk_text_buffer *page, const column *laid, size_t row) {
    size_t padding = laid->width - pk_utf8_length(laid->texts[row]);
    add_spaces(arena, page, laid->is_text ? 0 : padding);
    pk_text_add_printable(arena, page, laid->texts[row]);
    add_spaces(arena, page, COLUMN_GAP + (laid->is_text ? padding : 0));
}

static void add_block(pk_arena *arena, pk_text_buffer *page, const column *columns, size_t from,
                      size_t to, size_t rows) {
    for (size_t row = 0; row <= rows; row++) {
        add_aligned(arena, page, columns, row);
        for (size_t i = from; i < to; i++)
            add_aligned(arena, page, &columns[i], row);
        while (page->count && page->items[page->count - 1] == ' ')
            page->count--;
        pk_text_add(arena, page, "\n");
    }
}

void pk_sheet_write_text(pk_arena *arena, const pk_sheet *sheet, pk_text_buffer *page) {
    column *columns = PK_NEW(arena, column, sheet->columns.count);
    size_t count = 0;
    for (size_t i = 0; i < sheet->columns.count; i++) {
        columns[count] = lay_out(arena, sheet, i);
        count += !i || !columns[count].is_empty;
    }
    for (size_t from = 1, to = 1; count; from = to) {
        size_t width = columns[0].width;
        while (to < count && (to == from || sheet->unbroken ||
                              width + COLUMN_GAP + columns[to].width <= PAGE_WIDTH))
            width += COLUMN_GAP + columns[to++].width;
        pk_text_add(arena, page, from > 1 ? "\n" : "");
        add_block(arena, page, columns, from, to, row_count(sheet));
        if (to == count)
            break;
    }
}

static const char *stored_number(pk_arena *arena, pk_cell cell) {
    return cell.text ? cell.text : pk_rounded_text(arena, cell.number, STORED_DIGITS);
}

static void add_csv_text(pk_arena *arena, pk_text_buffer *page, const char *text) {
    bool would_run = pk_would_run_in_spreadsheet(text);
    /* Where spreadsheets split at semicolons, quotes keep the rest from starting a cell. */
    bool quoted = would_run || strpbrk(text, ",;\"\t\r\n");
    pk_text_add(arena, page, quoted ? "\"" : "");
    pk_text_add(arena, page, would_run ? "'" : "");
    for (; *text; text++) {
        pk_text_add(arena, page, *text == '"' ? "\"" : "");
        PK_PUSH(arena, *page, *text);
    }
    pk_text_add(arena, page, quoted ? "\"" : "");
}

void pk_sheet_write_csv(pk_arena *arena, const pk_sheet *sheet, bool header, pk_text_buffer *page) {
    size_t width = sheet->columns.count;
    for (size_t row = header ? 0 : 1; row <= row_count(sheet); row++)
        for (size_t i = 0; i < width; i++) {
            pk_cell cell = row ? sheet->cells.items[(row - 1) * width + i]
                               : pk_text_cell(sheet->columns.items[i]);
            if (is_text(cell))
                add_csv_text(arena, page, cell.text);
            else if (!is_empty(cell))
                pk_text_add(arena, page, stored_number(arena, cell));
            pk_text_add(arena, page, i + 1 < width ? "," : "\n");
        }
}

void pk_cell_write_json(pk_cell cell, const char *name, pk_writer *writer) {
    const char *value = "null";
    if (!is_empty(cell))
        value =
            is_text(cell) ? pk_writer_quote(writer, cell.text) : stored_number(writer->arena, cell);
    pk_write_value(writer, name, value, NULL);
}

void pk_sheet_write_json(const pk_sheet *sheet, const char *name, pk_writer *writer) {
    pk_write_open(writer, name, true);
    for (size_t row = 0; row < row_count(sheet); row++) {
        pk_write_open(writer, NULL, false);
        for (size_t i = 0; i < sheet->columns.count; i++)
            pk_cell_write_json(sheet->cells.items[row * sheet->columns.count + i],
                               sheet->columns.items[i], writer);
        pk_write_close(writer);
    }
    pk_write_close(writer);
}
