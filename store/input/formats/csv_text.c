#include "store/input/formats/csv_text.h"

#include <cpl_string.h>
#include <cpl_vsi.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "store/input/encoding.h"

enum { MOST_BYTES = 16 << 20 };

static pk_status refuse(const pk_csv_cursor *p, size_t line, const char *cause) {
    return pk_fail(p->error, PK_BAD_INPUT, "%s:%zu: %s", p->name, line, cause);
}

static bool ends_line(const char *text) {
    return *text == '\n' || (*text == '\r' && text[1] != '\n');
}

static size_t count_line_ends(const char *text, const char *end) {
    size_t count = 0;
    for (; text < end; text++)
        count += ends_line(text);
    return count;
}

pk_status pk_csv_start(pk_csv_cursor *cursor, const char *bytes, size_t count,
                       const char *encoding) {
    static const char mark[] = "\xef\xbb\xbf", hint[] = "sep=";
    const char *text = NULL;
    bool is_read = pk_decode(cursor->arena, bytes, count, encoding, &text);
    if (!is_read && !encoding && !bytes[strlen(text)] && strlen(text) > 1)
        return refuse(cursor, 1 + count_line_ends(text, text + strlen(text)),
                      "this is not plain text: it holds a zero byte");
    if (!is_read)
        return refuse(cursor, 1 + count_line_ends(text, text + strlen(text)),
                      pk_arena_printf(cursor->arena,
                                      "the text is not %s; --encoding names its code page, such as "
                                      "CP1252 (Western), CP1253 (Greek) or UTF-16",
                                      encoding ? encoding : "UTF-8"));
    cursor->line = 1;
    cursor->next = text + (STARTS_WITH(text, mark) ? strlen(mark) : 0);
    const char *first = cursor->next + (*cursor->next == '"');
    if (STARTS_WITH_CI(first, hint) && !strchr("\r\n\"", first[strlen(hint)])) {
        cursor->separator = first[strlen(hint)];
        cursor->next += strcspn(cursor->next, "\r\n");
    }
    return PK_OK;
}

static pk_status read_quoted(pk_csv_cursor *p, const char **cell) {
    const char *start = p->next + 1, *end = strchr(start, '"');
    while (end && end[1] == '"')
        end = strchr(end + 2, '"');
    if (!end)
        return refuse(p, p->line, "a quote is never closed");
    p->next = end + 1;
    while (*p->next == ' ' && p->separator != ' ')
        p->next++;
    if (*p->next != p->separator && !strchr("\r\n", *p->next))
        return refuse(p, p->line,
                      "text follows a closing quote; write a quote within quotes twice");
    p->line += count_line_ends(start, end);
    char *text = PK_NEW(p->arena, char, (size_t)(end - start) + 1);
    *cell = text;
    for (; start < end; start += 1 + (*start == '"'))
        *text++ = *start;
    *text = '\0';
    return PK_OK;
}

/* A quote within a cell, as in 5" pipe, is just a character. */
static pk_status read_cell(pk_csv_cursor *p, const char **cell) {
    const char *word = p->next + (p->separator == ' ' ? 0 : strspn(p->next, " "));
    p->next = p->trims || *word == '"' ? word : p->next;
    if (*word == '"')
        return read_quoted(p, cell);
    size_t bytes = strcspn(p->next, (char[]){'\r', '\n', p->separator, 0}), kept = bytes;
    while (p->trims && kept && p->next[kept - 1] == ' ')
        kept--;
    char *text = PK_COPY(p->arena, char, p->next, kept + 1);
    text[kept] = '\0';
    *cell = text;
    p->next += bytes;
    return PK_OK;
}

pk_status pk_csv_next(pk_csv_cursor *cursor, pk_text_row *row) {
    *row = (pk_text_row){.line = cursor->line};
    do {
        const char *cell = "";
        PK_OR_RETURN(read_cell(cursor, &cell));
        PK_PUSH(cursor->arena, row->cells, cell);
        cursor->next += cursor->next[0] == '\r' && cursor->next[1] == '\n';
        cursor->line += ends_line(cursor->next);
    } while (*cursor->next && *cursor->next++ == cursor->separator);
    row->width = row->cells.count;
    while (row->cells.count && !*row->cells.items[row->cells.count - 1])
        row->cells.count--;
    return PK_OK;
}

pk_status pk_csv_check_width(const pk_csv_cursor *cursor, pk_text_row row, size_t width) {
    if (row.cells.count <= width)
        return PK_OK;
    return refuse(cursor, row.line,
                  pk_arena_printf(cursor->arena,
                                  "%zu cells, but the header has %zu; put quotes round text that "
                                  "holds the separator",
                                  row.cells.count, width));
}

static pk_status load(pk_csv_cursor *p, const char *encoding) {
    char *text = PK_NEW(p->arena, char, MOST_BYTES);
    FILE *file = fopen(p->name, "rb");
    size_t size = file ? fread(text, 1, MOST_BYTES, file) : 0;
    int problem = !file || ferror(file) ? errno : 0;
    if (file)
        (void)fclose(file);
    if (problem || size == MOST_BYTES)
        return pk_fail(p->error, PK_BAD_INPUT, "%s: %s", p->name,
                       problem ? VSIStrerror(problem) : "it is over 16 MiB");
    return pk_csv_start(p, text, size, encoding);
}

static char separator_of(const char *text) {
    const char *header = text + strspn(text, "\r\n ");
    char found = header[strcspn(header, ",;\t\r\n")];
    return (char)(found == ';' || found == '\t' ? found : ',');
}

pk_status pk_csv_read(pk_arena *arena, const char *path, const char *encoding, pk_text_rows *rows,
                      pk_error *error) {
    pk_csv_cursor p = {arena, path, error, .trims = true, .next = ""};
    PK_OR_RETURN(load(&p, encoding));
    if (!p.separator)
        p.separator = separator_of(p.next);
    while (*p.next) {
        pk_text_row row;
        PK_OR_RETURN(pk_csv_next(&p, &row));
        if (rows->count)
            PK_OR_RETURN(pk_csv_check_width(&p, row, rows->items->cells.count));
        if (row.cells.count)
            PK_PUSH(arena, *rows, row);
    }
    return rows->count ? PK_OK : refuse(&p, 1, "the file is empty");
}
