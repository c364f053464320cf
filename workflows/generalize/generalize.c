#include "workflows/generalize/generalize.h"

#include "store/tables/result.h"
#include "workflows/run/delivery.h"

typedef struct request {
    const pk_rules *rules;
    bool met;
} request;

typedef struct early_writing {
    pk_run *run;
    pk_generalization *made;
    pk_status status;
} early_writing;

/* The first two need no assessment. */
static void (*const WRITERS[])(const pk_result *) = {
    pk_result_write_sources, pk_result_write_states, pk_result_write_quality,
    pk_result_write_agents};
enum { EARLY_WRITERS = 2 };

static pk_status write_history(pk_run *run, const pk_outcome *outcome, size_t first, size_t end) {
    pk_result result = pk_run_result(run);
    result.map = &outcome->map;
    result.graph = &outcome->graph;
    result.history = &outcome->history;
    for (size_t i = first; i <= end; i++) {
        PK_OR_RETURN(
            pk_progress(&run->monitor, "writing the history", i, PK_COUNT(WRITERS), run->error));
        if (i < end)
            WRITERS[i](&result);
    }
    return PK_OK;
}

static pk_status write_drawing(pk_run *run, const pk_outcome *outcome) {
    PK_OR_RETURN(pk_run_write_map(run, &outcome->map, outcome->history.lineage));
    return write_history(run, outcome, 0, EARLY_WRITERS);
}

static pk_status write_early(void *context) {
    early_writing *writing = context;
    writing->status = write_drawing(writing->run, &writing->made->outcome);
    writing->made->drawing_is_stored = true;
    return PK_OK;
}

static const int64_t *last_fids_of(pk_run *run) {
    int64_t *last = PK_ZEROED(&run->arena, int64_t, run->source.layers.count);
    for (size_t i = 0; i < run->source.layers.count; i++) {
        const pk_source_layer *layer = &run->source.layers.items[i];
        for (size_t k = 0; k < layer->records.count; k++)
            last[i] = layer->records.items[k].fid > last[i] ? layer->records.items[k].fid : last[i];
    }
    return last;
}

pk_status pk_run_generalize(pk_run *run, pk_generalization *made) {
    double started = pk_clock_seconds();
    pk_run_options options = {.threads = run->job.threads,
                              .history = run->job.history,
                              .progress = run->job.progress,
                              .progress_context = run->job.context,
                              .attributes = &run->attributes,
                              .layer_rules = run->layer_rules,
                              .last_fids = last_fids_of(run),
                              .previous_sheet = made->previous_sheet};
    early_writing writing = {run, made, PK_OK};
    if (made->will_be_stored)
        options.once_drawn = (pk_side_job){write_early, &writing};
    pk_status status =
        pk_engine_run(&run->arena, &run->dataset, &run->spec, &options, &made->outcome, run->error);
    made->working_seconds = pk_clock_seconds() - started;
    return status ? status : writing.status;
}

pk_status pk_run_store(pk_run *run, pk_generalization *made) {
    pk_outcome *outcome = &made->outcome;

    double worked = pk_clock_seconds();
    if (!made->drawing_is_stored)
        PK_OR_RETURN(write_drawing(run, outcome));
    PK_OR_RETURN(write_history(run, outcome, EARLY_WRITERS, PK_COUNT(WRITERS)));
    pk_run_write_styles(run, &outcome->map);
    pk_run_write_record(run, made->rules,
                        (pk_run_record){.command = made->command,
                                        .met = outcome->history.met,
                                        .history = pk_history_detail_name(run->job.history),
                                        .reading_seconds = made->reading_seconds,
                                        .working_seconds = made->working_seconds,
                                        .writing_since = worked,
                                        .feature_order = run->sorts_features ? "geometry" : NULL});
    return PK_OK;
}

static pk_status generalize(pk_run *run, void *context) {
    request *asked = context;
    double started = pk_clock_seconds();
    run->sorts_features = true;
    PK_OR_RETURN(pk_run_load(run, asked->rules));
    pk_generalization made = {.command = "generalize",
                              .rules = asked->rules,
                              .will_be_stored = true,
                              .reading_seconds = pk_clock_seconds() - started};
    PK_OR_RETURN(pk_run_generalize(run, &made));
    asked->met = made.outcome.history.met;
    return pk_run_store(run, &made);
}

pk_status pk_generalize(const pk_job *job, const pk_rules *rules, bool *met, pk_error *error) {
    request asked = {.rules = rules};
    pk_status status = pk_run_deliver(job, generalize, &asked, pk_summary_of_run, error);
    if (met)
        *met = !status && asked.met;
    return status;
}
