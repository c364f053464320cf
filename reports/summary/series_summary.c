/* The closing summary of a series: that of each sheet in turn, or a verdict for each zoom level. */

#include "perkal/series.h"
#include "reports/summary/series.h"
#include "reports/summary/summary.h"
#include "reports/summary/verdict.h"
#include "rules/level.h"
#include "rules/yaml/writer.h"
#include "store/tables/result.h"
#include "store/tiles/tiles.h"

static const char ZOOM_TOTALS[] =
    PK_SUMMARY_VIEWS "SELECT format('Zoom %d, with %,d of %,d features', ?, total(features_after), "
                     "total(features_before)) FROM layers";

typedef struct request {
    const char *output;           /* names the files, unless they are given */
    const pk_series_files *files; /* with `stored` */
    const char *const *stored;
    const pk_rules *rules;
    bool json;
} request;

static pk_status name_sheet(pk_arena *arena, const pk_rules *rules, size_t index, const char **name,
                            pk_error *error) {
    if (rules->zooms.count) {
        *name = pk_arena_printf(arena, "z%d.gpkg", pk_zoom_of_sheet(rules->zooms, index));
        return PK_OK;
    }
    pk_rules *sheet = NULL;
    PK_OR_RETURN(pk_rules_sheet(rules, index, &sheet, error));
    double scale = pk_rules_scale(sheet);
    pk_rules_free(sheet);
    *name = pk_arena_printf(arena, "%.0f.gpkg", scale);
    return PK_OK;
}

pk_status pk_series_files_of(pk_arena *arena, const char *output, const pk_rules *rules,
                             bool map_only, pk_series_files *files, pk_error *error) {
    size_t count = pk_rules_sheet_count(rules);
    *files = (pk_series_files){.folder = output, .sheets = PK_ZEROED(arena, const char *, count)};
    if (rules->zooms.count && pk_tile_format_of(output)) {
        files->tiles = output;
        files->style = pk_arena_printf(arena, "%s.style.json", output);
        files->folder = map_only ? NULL : pk_arena_printf(arena, "%s.sheets", output);
    }
    if (!files->folder)
        return PK_OK;
    files->index = map_only ? NULL : pk_path_within(arena, files->folder, PK_SERIES_INDEX);
    for (size_t i = 0; i < count; i++) {
        const char *name = NULL;
        PK_OR_RETURN(name_sheet(arena, rules, i, &name, error));
        files->sheets[i] = pk_path_within(arena, files->folder, name);
    }
    return PK_OK;
}

static void add_zoom(pk_summary *s, int zoom, bool json) {
    pk_arena *arena = &s->arena;
    if (!json) {
        pk_text_add_line(
            arena, &s->page,
            pk_arena_printf(arena, "%s: %s.",
                            pk_summary_query(s, ZOOM_TOTALS, PK_VALUES(pk_integer(zoom))),
                            pk_verdict_sentence(arena, &s->database)));
        return;
    }
    pk_text_buffer page = s->page;
    s->page = (pk_text_buffer){0};
    pk_summary_write_json(s);
    const char *own = pk_text_finish(arena, &s->page);
    s->page = page;
    pk_summary_add(s, pk_arena_printf(arena, "{\"zoom\":%d,%s", zoom, own + (*own == '{')));
}

static pk_status add_sheet(pk_summary *s, const request *asked, size_t index, size_t *met_count) {
    pk_database_close(&s->database);
    PK_OR_RETURN(pk_result_open(&s->database, asked->stored[index], s->error));
    *met_count +=
        pk_database_integer(&s->database, "SELECT 1 FROM perkal_run WHERE met", PK_NO_VALUES) != 0;
    s->name = s->path = asked->files->sheets[index];
    pk_summary_add(s, asked->json && index ? "," : "");
    if (asked->rules->zooms.count) {
        add_zoom(s, pk_zoom_of_sheet(asked->rules->zooms, index), asked->json);
    } else {
        (asked->json ? pk_summary_write_json : pk_summary_write_text)(s);
        pk_summary_add(s, asked->json ? "" : "\n");
    }
    s->path = s->path ? s->path : asked->files->tiles;
    return pk_database_check(&s->database, s->path, s->error);
}

static const char *json_path(pk_arena *arena, const char *path) {
    return path ? pk_writer_quote(&(pk_writer){.arena = arena, .json = true}, path) : "null";
}

static void enclose_json(pk_summary *s, const pk_series_files *files, bool met) {
    pk_arena *arena = &s->arena;
    const char *sheets = pk_text_finish(arena, &s->page);
    const char *tiles = files->tiles ? pk_arena_printf(arena, "\"tiles\":%s,\"style\":%s,",
                                                       json_path(arena, files->tiles),
                                                       json_path(arena, files->style))
                                     : "";
    s->page = (pk_text_buffer){0};
    pk_summary_add(s,
                   pk_arena_printf(arena, "{%s\"index\":%s,\"met\":%s,\"sheets\":[\n%s]}\n", tiles,
                                   json_path(arena, files->index), met ? "true" : "false", sheets));
}

static void close_text(pk_summary *s, const pk_series_files *files, size_t met_count,
                       size_t count) {
    pk_arena *arena = &s->arena;
    pk_summary_add(s, pk_arena_printf(
                          arena, "Sheets that meet the specification: %zu of %zu.%s%s\n", met_count,
                          count, files->index ? " See " : "", files->index ? files->index : ""));
    if (files->tiles)
        pk_summary_add(s, pk_arena_printf(arena, "The tiles are in %s, and their style in %s\n",
                                          files->tiles, files->style));
}

static pk_status write_series(pk_summary *s, const void *context) {
    request asked = *(const request *)context;
    pk_series_files files;
    if (!asked.files) {
        PK_OR_RETURN(
            pk_series_files_of(&s->arena, asked.output, asked.rules, false, &files, s->error));
        asked.files = &files;
        asked.stored = files.sheets;
    }
    size_t count = pk_rules_sheet_count(asked.rules), met_count = 0;
    for (size_t i = 0; i < count; i++)
        PK_OR_RETURN(add_sheet(s, &asked, i, &met_count));
    if (asked.json)
        enclose_json(s, asked.files, met_count == count);
    else
        close_text(s, asked.files, met_count, count);
    return PK_OK;
}

pk_status pk_series_summary(const pk_series_files *files, const char *const *stored,
                            const pk_rules *rules, pk_summary_format format, char **text,
                            pk_error *error) {
    request asked = {NULL, files, stored, rules, format == PK_SUMMARY_JSON};
    return pk_summary_make(NULL, write_series, &asked, text, error);
}

pk_status pk_summarize_series(const char *output, const pk_rules *rules, pk_summary_format format,
                              char **text, pk_error *error) {
    request asked = {.output = output, .rules = rules, .json = format == PK_SUMMARY_JSON};
    return pk_summary_make(output, write_series, &asked, text, error);
}
