/* The closing summary of a series: that of each sheet in turn. */
#include <stdlib.h>
#include <string.h>

#include "perkal/series.h"
#include "reports/summary/series.h"
#include "rules/yaml/writer.h"
#include "store/output/output.h"
#include "store/tables/result.h"

typedef struct summary {
    pk_arena arena;
    const char *folder;
    const pk_rules *rules;
    pk_summary_format format;
    pk_database database;
    char *sheet_text, *text;
    pk_error *error;
} summary;

static pk_status read_sheet(summary *s, size_t index, bool *met) {
    pk_rules *rules = NULL;
    pk_status status = pk_rules_sheet(s->rules, index, &rules, s->error);
    if (status)
        return status;
    double scale = pk_rules_scale(rules);
    pk_rules_free(rules);
    const char *path = pk_path_within(&s->arena, s->folder, pk_sheet_file_name(&s->arena, scale));
    pk_database_close(&s->database);
    status = pk_result_open(&s->database, path, s->error);
    if (status)
        return status;
    pk_query run = pk_query_begin(&s->database, "SELECT met FROM perkal_run", PK_NO_VALUES);
    *met = pk_query_next(run) && pk_query_integer(run, 0);
    pk_query_end(run);
    free(s->sheet_text);
    return pk_summarize(path, s->format, &s->sheet_text, s->error);
}

static pk_status summarize(void *context) {
    summary *s = context;
    pk_arena *arena = &s->arena;
    bool json = s->format == PK_SUMMARY_JSON;
    size_t count = pk_rules_sheet_count(s->rules), met_count = 0;
    const char *sheets = "";
    for (size_t i = 0; i < count; i++) {
        bool met = false;
        pk_status status = read_sheet(s, i, &met);
        if (status)
            return status;
        met_count += met;
        sheets = pk_arena_printf(arena, "%s%s%s%s", sheets, json && i ? "," : "", s->sheet_text,
                                 json ? "" : "\n");
    }
    const char *index = pk_path_within(arena, s->folder, PK_SERIES_INDEX);
    s->text = strdup(
        json ? pk_arena_printf(arena, "{\"index\":%s,\"met\":%s,\"sheets\":[\n%s]}\n",
                               pk_writer_quote(&(pk_writer){.arena = arena, .json = true}, index),
                               met_count == count ? "true" : "false", sheets)
             : pk_arena_printf(arena, "%sSheets that meet the specification: %zu of %zu. See %s\n",
                               sheets, met_count, count, index));
    if (!s->text)
        pk_arena_fail(arena);
    return PK_OK;
}

pk_status pk_summarize_series(const char *folder, const pk_rules *rules, pk_summary_format format,
                              char **text, pk_error *error) {
    summary s = {.folder = folder, .rules = rules, .format = format, .error = error};
    pk_status status = pk_arena_try(&s.arena, NULL, summarize, &s, error);
    pk_database_close(&s.database);
    free(s.sheet_text);
    pk_arena_free(&s.arena);
    *text = s.text;
    return status;
}
