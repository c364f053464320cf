#include "store/input/csv_text.h"

#include <cpl_string.h>
#include <cpl_vsi.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "base/error.h"
#include "base/text.h"

enum { MOST_BYTES = 16 << 20 };

typedef struct parser {
    pk_arena *arena;
    const char *path, *next;
    size_t line;
    char separator;
    pk_error *error;
} parser;

static pk_status refuse(const parser *p, size_t line, const char *cause) {
    return pk_fail(p->error, PK_BAD_INPUT, "%s:%zu: %s", p->path, line, cause);
}

static size_t line_at(const char *text, const char *place) {
    size_t line = 1;
    for (; text < place; text++)
        line += *text == '\n' || (*text == '\r' && text[1] != '\n');
    return line;
}

static pk_status load(parser *p, const char *encoding) {
    char *text = PK_NEW(p->arena, char, MOST_BYTES + 1);
    FILE *file = fopen(p->path, "rb");
    size_t size = file ? fread(text, 1, MOST_BYTES, file) : 0;
    int problem = !file || ferror(file) ? errno : 0;
    if (file)
        (void)fclose(file);
    if (problem || size == MOST_BYTES)
        return pk_fail(p->error, PK_BAD_INPUT, "%s: %s", p->path,
                       problem ? VSIStrerror(problem) : "it is over 16 MiB");
    text[size] = 0;
    if (strlen(text) < size)
        return refuse(p, line_at(text, text + strlen(text)),
                      "this is not plain text, or is UTF-16; save it as CSV in UTF-8");
    const char *sound = text;
    unsigned code = 0;
    for (size_t bytes = 0; *sound && (bytes = pk_utf8_bytes((const unsigned char *)sound, &code));)
        sound += bytes;
    if (*sound && !encoding)
        return refuse(p, line_at(text, sound),
                      "the text is not UTF-8; --encoding names its code page");
    if (*sound) {
        char *room = PK_NEW(p->arena, char, 4 * size + 1),
             *recoded = CPLRecode(text, encoding, CPL_ENC_UTF8);
        (void)snprintf(room, 4 * size + 1, "%s", recoded);
        CPLFree(recoded);
        text = room;
    }
    p->next = strncmp(text, "\xef\xbb\xbf", 3) == 0 ? text + 3 : text;
    return PK_OK;
}

static bool ends_cell(const parser *p) {
    return !*p->next || *p->next == p->separator || *p->next == '\n' || *p->next == '\r';
}

static void skip_spaces(parser *p) {
    p->next += strspn(p->next, " ");
}

static char take(parser *p) {
    p->line += *p->next == '\n' || (*p->next == '\r' && p->next[1] != '\n');
    return *p->next++;
}

static pk_status read_quoted(parser *p, pk_text_buffer *cell) {
    size_t first_line = p->line;
    for (p->next++; *p->next != '"' || p->next[1] == '"';) {
        if (!*p->next)
            return refuse(p, first_line, "a quote is never closed");
        p->next += *p->next == '"';
        char character = take(p);
        PK_PUSH(p->arena, *cell, character);
    }
    p->next++;
    skip_spaces(p);
    return ends_cell(p) ? PK_OK
                        : refuse(p, first_line,
                                 "text follows a closing quote; write a quote within quotes twice");
}

static pk_status read_cell(parser *p, pk_text_row *row) {
    pk_text_buffer cell = {0};
    skip_spaces(p);
    if (*p->next == '"')
        PK_OR_RETURN(read_quoted(p, &cell));
    for (; !ends_cell(p); p->next++)
        PK_PUSH(p->arena, cell, *p->next);
    while (cell.count && cell.items[cell.count - 1] == ' ')
        cell.count--;
    PK_PUSH(p->arena, row->cells, pk_text_finish(p->arena, &cell));
    return PK_OK;
}

/* Empty cells at the end are dropped, since spreadsheets add and omit them freely. */
static pk_status read_row(parser *p, pk_text_row *row) {
    *row = (pk_text_row){.line = p->line};
    do
        PK_OR_RETURN(read_cell(p, row));
    while (*p->next && take(p) == p->separator);
    while (row->cells.count && !*row->cells.items[row->cells.count - 1])
        row->cells.count--;
    return PK_OK;
}

static void find_separator(parser *p) {
    static const char hint[] = "sep=";
    if (strncmp(p->next, hint, strlen(hint)) == 0 && p->next[strlen(hint)]) {
        p->separator = p->next[strlen(hint)];
        p->next += strlen(hint) + 1;
        return;
    }
    const char *header = p->next + strspn(p->next, "\r\n ");
    char found = header[strcspn(header, ",;\t\r\n")];
    p->separator = (char)(found == ';' || found == '\t' ? found : ',');
}

pk_status pk_csv_read(pk_arena *arena, const char *path, const char *encoding, pk_text_rows *rows,
                      pk_error *error) {
    parser p = {.arena = arena, .path = path, .next = "", .line = 1, .error = error};
    PK_OR_RETURN(load(&p, encoding));
    find_separator(&p);
    while (*p.next) {
        pk_text_row row;
        PK_OR_RETURN(read_row(&p, &row));
        if (rows->count && row.cells.count > rows->items->cells.count)
            return refuse(&p, row.line,
                          pk_arena_printf(arena,
                                          "%zu cells, but the header has %zu; put quotes round "
                                          "text that holds the separator",
                                          row.cells.count, rows->items->cells.count));
        if (row.cells.count)
            PK_PUSH(arena, *rows, row);
    }
    return rows->count ? PK_OK : refuse(&p, 1, "the file is empty");
}
