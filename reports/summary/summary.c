#include "reports/summary/summary.h"

#include <string.h>

#include "store/tables/result.h"

typedef struct request {
    pk_summary summary;
    pk_summary_writer *write;
    const void *context;
    char **text;
} request;

static pk_status make(void *context) {
    request *asked = context;
    pk_summary *s = &asked->summary;
    PK_OR_RETURN(asked->write(s, asked->context));
    PK_OR_RETURN(pk_database_check(&s->database, s->path, s->error));
    *asked->text = strdup(pk_text_finish(&s->arena, &s->page));
    if (!*asked->text)
        pk_arena_fail(&s->arena);
    return PK_OK;
}

pk_status pk_summary_make(const char *path, pk_summary_writer *write, const void *context,
                          char **text, pk_error *error) {
    return pk_summary_make_as(path, path, write, context, text, error);
}

pk_status pk_summary_make_as(const char *path, const char *name, pk_summary_writer *write,
                             const void *context, char **text, pk_error *error) {
    *text = NULL;
    request asked = {{.path = path, .name = name, .error = error}, write, context, text};
    pk_status status = pk_arena_try(&asked.summary.arena, NULL, make, &asked, error);
    pk_database_close(&asked.summary.database);
    pk_arena_free(&asked.summary.arena);
    return status;
}

const char *pk_summary_query(pk_summary *summary, const char *sql, pk_values parameters) {
    const char *text = pk_database_text(&summary->database, &summary->arena, sql, parameters);
    return text ? text : "";
}

void pk_summary_add(pk_summary *summary, const char *text) {
    pk_text_add(&summary->arena, &summary->page, text);
}

pk_status pk_summary_of_run(pk_summary *s, const void *context) {
    const pk_summary_format *format = context;
    PK_OR_RETURN(pk_result_open(&s->database, s->path, s->error));
    (*format == PK_SUMMARY_JSON ? pk_summary_write_json : pk_summary_write_text)(s);
    return PK_OK;
}

pk_status pk_summarize(const char *path, pk_summary_format format, char **text, pk_error *error) {
    return pk_summary_make(path, pk_summary_of_run, &format, text, error);
}
