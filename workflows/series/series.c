/* The sheets of a series, from the largest scale down. All stay drafts until the last is whole. */
#include "perkal/series.h"

#include <stdlib.h>
#include <unistd.h>

#include "reports/pages/gallery.h"
#include "reports/summary/series.h"
#include "store/postgis.h"
#include "store/tiles/tiles.h"
#include "workflows/generalize/generalize.h"
#include "workflows/run/delivery.h"
#include "workflows/run/variants.h"
#include "workflows/series/handover.h"
#include "workflows/series/web_map.h"

/* The outputs that follow the sheets, in the order in which they appear. */
enum { INDEX, STYLE, TILES, OTHER_OUTPUTS };

typedef struct series {
    const pk_rules *rules;
    size_t count;
    pk_run *run;
    pk_variant *sheets;
    pk_series_files files;
    pk_output *outputs; /* one for each sheet, then the others; zeroed where there is none */
    pk_web_map web;
    bool made_folder;
    size_t at; /* the sheet in work */
    pk_handover previous, next;
    double reading_seconds;
    bool met;
    char *text, *json; /* the summaries, if the job wants them */
} series;

static void warn_of_returns(pk_run *run, const pk_history *history, double previous_scale) {
    size_t count = history->returned_lines;
    if (count)
        pk_warn(&run->monitor,
                "lines that the sheet at 1:%.0f dropped come back, since this one would fall "
                "apart without them: %zu; let `rank` follow the order in which `keep` drops them",
                previous_scale, count);
}

static pk_status make_sheet(pk_run *run, void *context) {
    series *s = context;
    const pk_rules *rules = s->sheets[s->at].rules;
    pk_generalization made = {.command = "series",
                              .rules = rules,
                              .will_be_stored = true,
                              .reading_seconds = s->reading_seconds,
                              .previous_sheet = pk_handover_bind(&s->previous, run, rules)};
    PK_OR_RETURN(pk_run_generalize(run, &made));
    s->met &= made.outcome.history.met;
    warn_of_returns(run, &made.outcome.history, s->previous.scale_denominator);
    if (s->at + 1 < s->count)
        PK_OR_RETURN(pk_handover_record(&s->next, run, &made.outcome));
    return pk_run_store(run, &made);
}

static pk_status plan_file(pk_run *run, pk_output *output, const char *path) {
    pk_job job = run->job;
    job.output = path;
    return path ? pk_output_plan_file(output, &run->arena, &job, run->error) : PK_OK;
}

static pk_status plan_tiles(pk_run *run, series *s) {
    s->web.tiles = &s->outputs[s->count + TILES];
    s->web.style = &s->outputs[s->count + STYLE];
    PK_OR_RETURN(pk_tile_format_check(s->files.tiles, run->error));
    PK_OR_RETURN(plan_file(run, s->web.tiles, s->files.tiles));
    PK_OR_RETURN(plan_file(run, s->web.style, s->files.style));
    if (s->files.folder)
        return PK_OK;
    /* The sheets are then drafts beside the tiles, for the cutting and the summary alone. */
    for (size_t i = 0; i < s->count; i++)
        s->outputs[i] = *s->web.tiles;
    return PK_OK;
}

static pk_status plan(pk_run *run, series *s) {
    PK_OR_RETURN(pk_variants_of_sheets(run, s->rules, s->sheets));
    PK_OR_RETURN(pk_series_files_of(&run->arena, run->job.output, s->rules, run->job.map_only,
                                    &s->files, run->error));
    if (run->job.map_only)
        run->job.history = PK_HISTORY_NONE;
    s->web = (pk_web_map){.zooms = s->rules->zooms, .sheets = s->sheets};
    if (s->files.tiles)
        PK_OR_RETURN(plan_tiles(run, s));
    if (s->files.folder)
        PK_OR_RETURN(pk_folder_ensure(s->files.folder, &s->made_folder, run->error));
    for (size_t i = 0; i < s->count; i++) {
        s->sheets[i].output = &s->outputs[i];
        PK_OR_RETURN(plan_file(run, &s->outputs[i], s->files.sheets[i]));
    }
    return plan_file(run, &s->outputs[s->count + INDEX], s->files.index);
}

static pk_status read_inputs(pk_run *run, series *s) {
    PK_OR_RETURN(s->web.zooms.count ? pk_web_map_read(run, &s->web)
                                    : pk_variants_read(run, s->sheets, s->count));
    for (size_t i = 0; i < s->count + OTHER_OUTPUTS; i++)
        PK_OR_RETURN(pk_source_spare(&run->source, s->outputs[i].name, run->error));
    return PK_OK;
}

static const char *heading_of(pk_arena *arena, const series *s, size_t sheet) {
    if (!s->web.zooms.count)
        return NULL;
    return pk_arena_printf(arena, "Zoom %d", pk_zoom_of_sheet(s->web.zooms, sheet));
}

static pk_status write_index(pk_run *run, series *s) {
    pk_gallery_map *maps = PK_NEW(&run->arena, pk_gallery_map, s->count);
    for (size_t i = 0; i < s->count; i++)
        maps[i] = (pk_gallery_map){s->outputs[i].draft, heading_of(&run->arena, s, i),
                                   pk_file_name(s->outputs[i].name)};
    FILE *out = NULL;
    PK_OR_RETURN(pk_output_open_text(&s->outputs[s->count + INDEX], &run->arena, &out, run->error));
    return pk_gallery_write(&run->tables, (pk_gallery){"Map series", maps, s->count, NULL},
                            &run->arena, out, run->error);
}

/* From the drafts, since the sheets may not be kept. */
static pk_status summarize(pk_run *run, series *s) {
    const char **drafts = PK_NEW(&run->arena, const char *, s->count);
    for (size_t i = 0; i < s->count; i++)
        drafts[i] = s->outputs[i].draft;
    PK_OR_RETURN(
        pk_series_summary(&s->files, drafts, s->rules, PK_SUMMARY_TEXT, &s->text, run->error));
    return pk_series_summary(&s->files, drafts, s->rules, PK_SUMMARY_JSON, &s->json, run->error);
}

static pk_status publish(pk_run *run, series *s) {
    for (size_t i = 0; run->job.map_only && s->files.folder && i < s->count; i++)
        PK_OR_RETURN(pk_run_keep_map_only(run, &s->outputs[i]));
    PK_OR_RETURN(pk_progress(&run->monitor, "saving", 1, 1, run->error));
    size_t first = s->files.folder ? 0 : s->count + STYLE;
    size_t end = s->count + (s->files.tiles ? OTHER_OUTPUTS : s->files.index ? INDEX + 1 : 0);
    return pk_outputs_publish(s->outputs + first, end - first, &run->arena, run->error);
}

static pk_status make_sheets(void *context) {
    series *s = context;
    pk_run *run = s->run;
    double started = pk_clock_seconds();
    PK_OR_RETURN(plan(run, s));
    PK_OR_RETURN(read_inputs(run, s));
    s->reading_seconds = pk_clock_seconds() - started;
    for (; s->at < s->count; s->at++) {
        PK_OR_RETURN(pk_variant_run(run, s->sheets[s->at], make_sheet, s));
        pk_arena_free(&s->previous.arena);
        s->previous = s->next;
        s->next = (pk_handover){0};
    }
    if (s->files.tiles)
        PK_OR_RETURN(pk_web_map_write(run, &s->web));
    if (s->files.index)
        PK_OR_RETURN(write_index(run, s));
    if (run->job.summary)
        PK_OR_RETURN(summarize(run, s));
    return publish(run, s);
}

static pk_status make_series(pk_run *run, void *context) {
    series *s = context;
    if (!run->job.output || !*run->job.output)
        return pk_fail(run->error, PK_BAD_USAGE, "no output is given");
    if (pk_tile_format_of(run->job.output) && !(s->rules && s->rules->zooms.count))
        return pk_fail(run->error, PK_BAD_USAGE, "%s: tiles need zoom levels, as in --zooms 6-12",
                       run->job.output);
    if (pk_is_standard_output(run->job.output) || pk_is_postgis(run->job.output))
        return pk_fail(run->error, PK_BAD_USAGE, "%s: a series is several files; give a folder",
                       run->job.output);
    if (!s->count)
        return pk_fail(run->error, PK_BAD_RULES,
                       "the rules have no series; list its sheets, as in 'series: "
                       "[{scale: 1:100000}, {scale: 1:250000}]', or give --zooms");
    s->run = run;
    s->sheets = PK_NEW(&run->arena, pk_variant, s->count);
    s->outputs = PK_ZEROED(&run->arena, pk_output, s->count + OTHER_OUTPUTS);
    pk_status status = pk_arena_try(&run->arena, NULL, make_sheets, s, run->error);
    for (size_t i = 0; i < s->count + OTHER_OUTPUTS; i++)
        pk_output_discard(&s->outputs[i]);
    if (status && s->made_folder)
        rmdir(s->files.folder);
    pk_arena_free(&s->previous.arena);
    pk_arena_free(&s->next.arena);
    if (!status && run->job.summary)
        run->job.summary(run->job.context, s->text, s->json);
    free(s->text);
    free(s->json);
    return status;
}

pk_status pk_series(const pk_job *job, const pk_rules *rules, bool *met, pk_error *error) {
    series s = {.rules = rules, .count = rules ? pk_rules_sheet_count(rules) : 0, .met = true};
    pk_status status = pk_run_inspect(job, make_series, &s, error);
    if (met)
        *met = !status && s.met;
    return status;
}
