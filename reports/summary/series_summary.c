/* The closing summary of a series: that of each sheet in turn. */

#include "perkal/series.h"
#include "reports/summary/series.h"
#include "reports/summary/summary.h"
#include "rules/yaml/writer.h"
#include "store/output/output.h"
#include "store/tables/result.h"

typedef struct request {
    const char *folder;
    const pk_rules *rules;
    bool json;
} request;

static pk_status add_sheet(pk_summary *s, const request *asked, size_t index, size_t *met_count) {
    pk_rules *rules = NULL;
    PK_OR_RETURN(pk_rules_sheet(asked->rules, index, &rules, s->error));
    double scale = pk_rules_scale(rules);
    pk_rules_free(rules);
    s->path = pk_path_within(&s->arena, asked->folder, pk_sheet_file_name(&s->arena, scale));
    pk_database_close(&s->database);
    PK_OR_RETURN(pk_result_open(&s->database, s->path, s->error));
    *met_count +=
        pk_database_integer(&s->database, "SELECT 1 FROM perkal_run WHERE met", PK_NO_VALUES) != 0;
    pk_summary_add(s, asked->json && index ? "," : "");
    (asked->json ? pk_summary_write_json : pk_summary_write_text)(s);
    pk_summary_add(s, asked->json ? "" : "\n");
    return pk_database_check(&s->database, s->path, s->error);
}

static pk_status write_series(pk_summary *s, const void *context) {
    const request *asked = context;
    pk_arena *arena = &s->arena;
    size_t count = pk_rules_sheet_count(asked->rules), met_count = 0;
    for (size_t i = 0; i < count; i++)
        PK_OR_RETURN(add_sheet(s, asked, i, &met_count));
    const char *index = pk_path_within(arena, asked->folder, PK_SERIES_INDEX);
    const char *sheets = pk_text_finish(arena, &s->page);
    s->page = (pk_text_buffer){0};
    pk_summary_add(
        s,
        asked->json
            ? pk_arena_printf(arena, "{\"index\":%s,\"met\":%s,\"sheets\":[\n%s]}\n",
                              pk_writer_quote(&(pk_writer){.arena = arena, .json = true}, index),
                              met_count == count ? "true" : "false", sheets)
            : pk_arena_printf(arena, "%sSheets that meet the specification: %zu of %zu. See %s\n",
                              sheets, met_count, count, index));
    return PK_OK;
}

pk_status pk_summarize_series(const char *folder, const pk_rules *rules, pk_summary_format format,
                              char **text, pk_error *error) {
    request asked = {folder, rules, format == PK_SUMMARY_JSON};
    return pk_summary_make(folder, write_series, &asked, text, error);
}
