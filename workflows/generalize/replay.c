/* The map again, from its source and its accepted states. No agent, constraint or operator runs,
 * so an equal result shows that the history holds every change. */

#include <string.h>

#include "geometry/graph/bridges.h"
#include "geometry/graph/map.h"
#include "model/working_map.h"
#include "workflows/run/delivery.h"

/* A few times the length of a usual edit; it affects speed only. */
static const double PIECE_LENGTH_MM = 8;

typedef struct replay {
    const char *path;
    pk_run *run;
    pk_stored_changes changes;
    size_t done; /* of the changes */
    pk_history records;
    pk_working_map working;
} replay;

static pk_status refuse_state(const replay *work, int64_t state_id) {
    return pk_fail(work->run->error, PK_BAD_INPUT, "%s: state %lld does not fit the source",
                   work->path, (long long)state_id);
}

static bool stations_rise(pk_track track) {
    for (size_t i = 0; i < track.line.count; i++)
        if (track.stations[i] != pk_station_round(track.stations[i]) ||
            (i > 0 && track.stations[i] <= track.stations[i - 1]))
            return false;
    return true;
}

static bool edit_fits(const pk_graph *graph, pk_change edit) {
    /* Stations on a ring may count whole turns, but never so many that they lose precision. */
    const double most_turns = 1024;
    pk_line line = edit.track.line;
    if (edit.arc >= graph->arc_count || line.count < 2 || !stations_rise(edit.track))
        return false;
    double length = pk_arc_length(&graph->arcs[edit.arc]);
    double from = pk_track_first(edit.track);
    double to = pk_track_last(edit.track);
    if (!graph->arcs[edit.arc].source.line.closed)
        return !line.closed && from >= 0 && to <= length;
    return fabs(from) <= most_turns * length &&
           (line.closed ? to - from == length : to - from <= length);
}

/* Applies the changes of whole features that come before the edits, or else all that are left. */
static pk_status change_features(replay *work, bool after_edits) {
    for (; work->done < work->changes.count; work->done++) {
        const pk_stored_change *stored = &work->changes.items[work->done];
        bool is_edit = stored->change.kind == PK_RESHAPE;
        if (!after_edits && (is_edit || stored->change.after_edits))
            break;
        if (is_edit || !pk_apply_change(&work->working, &stored->change))
            return refuse_state(work, stored->state_id);
    }
    return PK_OK;
}

static pk_status edit_lines(replay *work) {
    pk_run *run = work->run;
    const pk_dataset *contents = PK_COPY(&run->arena, pk_dataset, &work->working.map, 1);
    pk_graph graph = pk_graph_build(&run->arena, &run->scratch, contents);
    PK_OR_RETURN(pk_result_check_arcs(&run->stored, work->path, &graph, run->error));
    pk_map map = pk_map_create(&run->arena, &graph, PIECE_LENGTH_MM * run->spec.ground_per_mm);
    for (; work->done < work->changes.count; work->done++) {
        const pk_stored_change *stored = &work->changes.items[work->done];
        if (stored->change.kind != PK_RESHAPE)
            break;
        if (!edit_fits(&graph, stored->change))
            return refuse_state(work, stored->state_id);
        pk_map_replace(&map, stored->change.arc, stored->change.track);
        PK_OR_RETURN(pk_progress(&run->monitor, "replaying", work->done + 1, work->changes.count,
                                 run->error));
    }
    work->working.before_edits = contents;
    const pk_track *tracks = pk_map_tracks(&run->arena, &map);
    if (!run->source.reads_as_first_release)
        pk_mark_bridges(&run->scratch, &graph, contents, tracks, run->spec.ground_per_mm);
    work->working.map = pk_graph_assemble(&run->arena, &graph, contents, tracks);
    return PK_OK;
}

static pk_status apply_changes(replay *work) {
    pk_run *run = work->run;
    work->working = (pk_working_map){&run->arena,
                                     &run->scratch,
                                     &run->spec,
                                     NULL,
                                     run->layer_rules,
                                     &run->dataset,
                                     .history = &work->records};
    pk_working_open(&work->working, NULL);
    PK_OR_RETURN(change_features(work, false));
    PK_OR_RETURN(edit_lines(work));
    return change_features(work, true);
}

/* A file of the same format may be older than these columns. */
static void recall(pk_run *run, const char *sql, const char **option) {
    pk_database trial = run->stored;
    if (!*option)
        *option = pk_database_text(&trial, &run->arena, sql, PK_NO_VALUES);
}

static void recall_layers(pk_run *run) {
    pk_database trial = run->stored;
    pk_names layers = {0};
    pk_query rows = pk_query_begin(
        &trial, "SELECT value FROM perkal_run, json_each(chosen_layers) WHERE type = 'text'",
        PK_NO_VALUES);
    while (pk_query_next(rows))
        PK_PUSH(&run->arena, layers, pk_arena_printf(&run->arena, "%s", pk_query_text(rows, 0)));
    pk_query_end(rows);
    run->job.layers = layers.items;
    run->job.layer_count = layers.count;
}

static pk_status replay_steps(pk_run *run, void *context) {
    replay *work = context;
    work->run = run;
    pk_rules **rules = pk_run_own_rules(run);
    PK_OR_RETURN(pk_output_spare(run->job.output, &work->path, 1, run->error));
    PK_OR_RETURN(pk_result_open(&run->stored, work->path, run->error));
    if (pk_result_read_detail(&run->stored) == PK_HISTORY_NONE)
        return pk_fail(run->error, PK_BAD_INPUT,
                       "%s: made with --history none, so it has no states to replay; make it "
                       "again with --history accepted or full",
                       work->path);
    PK_OR_RETURN(pk_result_read_rules(&run->stored, work->path, &run->arena, rules, run->error));
    recall(run, "SELECT crs FROM perkal_run", &run->job.crs);
    recall(run, "SELECT source_crs FROM perkal_run", &run->job.source_crs);
    recall(run, "SELECT output_crs FROM perkal_run", &run->job.output_crs);
    const char *order = NULL;
    recall(run, "SELECT feature_order FROM perkal_run", &order);
    run->sorts_features = order && strcmp(order, "geometry") == 0;
    recall_layers(run);
    run->source.reads_as_first_release = pk_result_is_of_first_release(&run->stored);
    run->source.omits_tables = true;
    PK_OR_RETURN(pk_run_load(run, *rules));
    PK_OR_RETURN(
        pk_result_check_source(&run->stored, work->path, &run->arena, &run->source, run->error));
    PK_OR_RETURN(
        pk_result_read_changes(&run->stored, work->path, &run->arena, &work->changes, run->error));
    PK_OR_RETURN(apply_changes(work));
    return pk_run_write_map(run, &work->working.map, work->records.lineage);
}

pk_status pk_replay(const pk_job *job, const char *history, pk_error *error) {
    if (!history || !*history)
        return pk_fail(error, PK_BAD_USAGE, "no history is given");
    replay work = {.path = history};
    return pk_run_deliver(job, replay_steps, &work, NULL, error);
}
