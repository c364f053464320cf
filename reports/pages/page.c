#include "reports/pages/page.h"

#include <string.h>

#include "base/number.h"
#include "reports/pages/markup.h"
#include "rules/yaml/writer.h"
#include "store/output/output.h"

enum { SIGNIFICANT_DIGITS = 12 };

static const char *web_file(const char *name) {
    const pk_web_file *file = pk_web_files;
    while (file->name && strcmp(file->name, name) != 0)
        file++;
    return file->name ? file->text : "";
}

static void fill_in(FILE *out, const char *markup, const pk_page_field *fields) {
    for (const char *slot; (slot = strstr(markup, "{{")) && strstr(slot, "}}");) {
        (void)fwrite(markup, 1, (size_t)(slot - markup), out);
        const char *name = slot + 2;
        size_t length = (size_t)(strstr(name, "}}") - name);
        for (const pk_page_field *field = fields; field && field->name; field++)
            if (strlen(field->name) == length && strncmp(field->name, name, length) == 0)
                pk_markup(out, "%t", field->text);
        markup = name + length + 2;
    }
    (void)fputs(markup, out);
}

static void write_files(const pk_page *page, const char *extension, const char *element) {
    for (const char *const *name = page->files; *name; name++)
        if (pk_has_extension(*name, extension))
            pk_markup(page->out, "<%s>\n%s\n</%s>\n", element, web_file(*name), element);
}

void pk_page_begin(const pk_page *page) {
    fill_in(page->out, web_file("head.html"), (pk_page_field[]){{"title", page->title}, {0}});
    write_files(page, ".css", "style");
    pk_markup(page->out, "</head>\n<body>\n");
    for (const char *const *name = page->files; *name; name++)
        if (pk_has_extension(*name, ".html"))
            fill_in(page->out, web_file(*name), page->fields);
}

void pk_page_end(const pk_page *page) {
    write_files(page, ".js", "script");
    pk_markup(page->out, "</body>\n</html>\n");
}

void pk_page_open_data(const pk_page *page, const char *name) {
    pk_markup(page->out, "<script type=\"application/json\" id=\"data-%t\">", name);
}

void pk_page_close_data(const pk_page *page) {
    pk_markup(page->out, "</script>\n");
}

void pk_page_string(const pk_page *page, const char *text) {
    PK_SCRATCH_SCOPE(page->arena);
    const char *json =
        text ? pk_writer_quote(&(pk_writer){.arena = page->arena, .json = true}, text) : "null";
    /* Without "<", nothing can end the script element or open a comment in it. */
    for (; *json; json++)
        if (*json == '<')
            (void)fputs("\\u003c", page->out);
        else
            (void)fputc(*json, page->out);
}

void pk_page_number(const pk_page *page, double number) {
    PK_SCRATCH_SCOPE(page->arena);
    (void)fputs(isfinite(number) ? pk_rounded_text(page->arena, number, SIGNIFICANT_DIGITS)
                                 : "null",
                page->out);
}

static void write_value(const pk_page *page, pk_value value) {
    /* JavaScript would round a greater integer, so that is written as a string. */
    const int64_t exact = INT64_C(1) << 53;
    if (value.kind == PK_VALUE_INTEGER)
        (void)fprintf(page->out,
                      value.integer > exact || value.integer < -exact ? "\"%lld\"" : "%lld",
                      (long long)value.integer);
    else if (value.kind == PK_VALUE_REAL)
        pk_page_number(page, value.real);
    else
        pk_page_string(page, value.kind == PK_VALUE_TEXT ? value.text : NULL);
}

void pk_page_table(const pk_page *page, const char *name, pk_database *database, const char *sql) {
    pk_query rows = pk_query_begin(database, sql, PK_NO_VALUES);
    int width = pk_row_width(rows);
    pk_page_open_data(page, name);
    for (int i = 0; i < width; i++) {
        pk_markup(page->out, i ? "," : "[[");
        pk_page_string(page, pk_row_name(rows, i));
    }
    while (pk_query_next(rows))
        for (int i = 0; i < width; i++) {
            pk_markup(page->out, i ? "," : "],\n[");
            write_value(page, pk_row_value(rows, i));
        }
    pk_markup(page->out, "]]");
    pk_page_close_data(page);
    pk_query_end(rows);
}
