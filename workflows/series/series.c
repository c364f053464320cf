/* The sheets of a series, from the largest scale down. All stay drafts until the last is whole. */
#include "perkal/series.h"

#include <unistd.h>

#include "reports/pages/gallery.h"
#include "reports/summary/series.h"
#include "workflows/generalize/generalize.h"
#include "workflows/run/variants.h"
#include "workflows/series/handover.h"

typedef struct series {
    const pk_rules *rules;
    size_t count;
    pk_run *run;
    pk_variant *sheets;
    pk_output *outputs; /* one for each sheet, then the index */
    bool made_folder;
    size_t at; /* the sheet in work */
    pk_handover previous, next;
    double reading_seconds;
    bool met;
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

static pk_status plan_file(pk_run *run, pk_output *output, const char *name) {
    pk_job job = run->job;
    job.output = pk_path_within(&run->arena, run->job.output, name);
    return pk_output_plan_file(output, &run->arena, &job, run->error);
}

static pk_status plan(pk_run *run, series *s) {
    PK_OR_RETURN(pk_variants_of_sheets(run, s->rules, s->sheets));
    PK_OR_RETURN(pk_folder_ensure(run->job.output, &s->made_folder, run->error));
    for (size_t i = 0; i < s->count; i++) {
        s->sheets[i].output = &s->outputs[i];
        PK_OR_RETURN(
            plan_file(run, &s->outputs[i],
                      pk_sheet_file_name(&run->arena, pk_rules_scale(s->sheets[i].rules))));
    }
    return plan_file(run, &s->outputs[s->count], PK_SERIES_INDEX);
}

static pk_status write_index(pk_run *run, series *s) {
    pk_gallery_map *maps = PK_NEW(&run->arena, pk_gallery_map, s->count);
    for (size_t i = 0; i < s->count; i++)
        maps[i] = (pk_gallery_map){s->outputs[i].draft, NULL, pk_file_name(s->outputs[i].name)};
    FILE *out = NULL;
    PK_OR_RETURN(pk_output_open_text(&s->outputs[s->count], &run->arena, &out, run->error));
    return pk_gallery_write(&run->tables, (pk_gallery){"Map series", maps, s->count, NULL},
                            &run->arena, out, run->error);
}

static pk_status make_sheets(void *context) {
    series *s = context;
    pk_run *run = s->run;
    double started = pk_clock_seconds();
    pk_status status = plan(run, s);
    if (!status)
        status = pk_variants_read(run, s->sheets, s->count);
    s->reading_seconds = pk_clock_seconds() - started;
    for (; !status && s->at < s->count; s->at++) {
        status = pk_variant_run(run, s->sheets[s->at], make_sheet, s);
        pk_arena_free(&s->previous.arena);
        s->previous = s->next;
        s->next = (pk_handover){0};
    }
    if (!status)
        status = write_index(run, s);
    if (!status)
        status = pk_progress(&run->monitor, "saving", 1, 1, run->error);
    return status ? status : pk_outputs_publish(s->outputs, s->count + 1, &run->arena, run->error);
}

static pk_status make_series(pk_run *run, void *context) {
    series *s = context;
    if (!run->job.output || !*run->job.output)
        return pk_fail(run->error, PK_BAD_USAGE, "no output is given");
    s->run = run;
    s->sheets = PK_NEW(&run->arena, pk_variant, s->count);
    s->outputs = PK_ZEROED(&run->arena, pk_output, s->count + 1);
    pk_status status = pk_arena_try(&run->arena, NULL, make_sheets, s, run->error);
    for (size_t i = 0; i <= s->count; i++)
        pk_output_discard(&s->outputs[i]);
    if (status && s->made_folder)
        rmdir(run->job.output);
    pk_arena_free(&s->previous.arena);
    pk_arena_free(&s->next.arena);
    return status;
}

pk_status pk_series(const pk_job *job, const pk_rules *rules, bool *met, pk_error *error) {
    series s = {.rules = rules, .count = rules ? pk_rules_sheet_count(rules) : 0, .met = true};
    pk_status status = s.count
                           ? pk_run_inspect(job, make_series, &s, error)
                           : pk_fail(error, PK_BAD_RULES,
                                     "the rules have no series; list its sheets, as in 'series: "
                                     "[{scale: 1:100000}, {scale: 1:250000}]'");
    if (met)
        *met = !status && s.met;
    return status;
}
