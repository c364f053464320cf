/* The map again, from its source and its accepted states. No agent, constraint or operator runs,
 * so an equal result shows that the history holds every change. */
#include <string.h>

#include "base/error.h"
#include "geometry/geos/removal.h"
#include "geometry/graph/map.h"
#include "store/rows.h"
#include "store/tables/result.h"
#include "workflows/run/delivery.h"
#include "workflows/run/run.h"

/* A few times the length of a usual edit; it affects speed only. */
static const double PIECE_LENGTH_MM = 8;

typedef struct replay {
    const char *path;
    pk_database history;
    pk_rules *rules;
    pk_arena scratch;
    pk_run *run;
    pk_changes changes;
    pk_dataset map;
    pk_lineage_record *lineage;
    size_t revisions_done;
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

static bool edit_fits(const pk_graph *graph, pk_edit edit) {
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

/* The source's features, with room for those that will be added. */
static void start_map(replay *work) {
    pk_run *run = work->run;
    size_t room = run->dataset.feature_count + work->changes.revisions.count;
    work->map = pk_dataset_fork(&run->arena, &run->dataset);
    work->map.features = memcpy(PK_NEW(&run->arena, pk_feature, room), work->map.features,
                                run->dataset.feature_count * sizeof(pk_feature));
    work->lineage = PK_NEW(&run->arena, pk_lineage_record, room);
    for (size_t f = 0; f < room; f++)
        work->lineage[f] = (pk_lineage_record){.fate = "kept", .heir = PK_NO_INDEX};
}

static bool revise(replay *work, const pk_stored_revision *stored) {
    const pk_revision *revision = &stored->revision;
    pk_dataset *map = &work->map;
    if (strcmp(revision->change, "added") == 0) {
        if (revision->after_edits || revision->feature != map->feature_count ||
            stored->layer >= map->layer_count ||
            revision->other >= work->run->dataset.feature_count)
            return false;
        const pk_feature *origin = &map->features[revision->other];
        uint32_t rule =
            origin->layer == stored->layer ? origin->rule : work->run->layer_rules[stored->layer];
        map->features[map->feature_count++] =
            (pk_feature){.fid = stored->fid, .layer = stored->layer, .rule = rule};
        work->lineage[revision->feature].origin = revision->other;
    }
    if (revision->feature >= map->feature_count)
        return false;
    map->features[revision->feature].paths = revision->paths;
    map->features[revision->feature].path_count = revision->path_count;
    if (!revision->path_count) {
        work->lineage[revision->feature].fate = revision->change;
        work->lineage[revision->feature].heir =
            revision->other < map->feature_count ? revision->other : PK_NO_INDEX;
    }
    return true;
}

static pk_status revise_until(replay *work, int64_t state_id, bool after_edits) {
    for (; work->revisions_done < work->changes.revisions.count; work->revisions_done++) {
        const pk_stored_revision *stored = &work->changes.revisions.items[work->revisions_done];
        if (stored->revision.state_id >= state_id || stored->revision.after_edits > after_edits)
            break;
        if (!revise(work, stored))
            return refuse_state(work, stored->revision.state_id);
    }
    return PK_OK;
}

static pk_status decide_contents(replay *work) {
    pk_dataset *map = &work->map;
    for (size_t i = 0; i < work->changes.removals.count; i++) {
        pk_stored_removal removal = work->changes.removals.items[i];
        pk_status status = revise_until(work, removal.state_id, false);
        if (status)
            return status;
        if (removal.feature >= map->feature_count ||
            !pk_dataset_remove(&work->run->arena, map, removal.feature, removal.path, removal.heir))
            return refuse_state(work, removal.state_id);
        if (!map->features[removal.feature].path_count)
            work->lineage[removal.feature] =
                (pk_lineage_record){.fate = removal.heir == PK_NO_INDEX ? "eliminated" : "merged",
                                    .heir = removal.heir,
                                    .origin = work->lineage[removal.feature].origin};
    }
    return revise_until(work, INT64_MAX, false);
}

static pk_status edit_lines(replay *work) {
    pk_run *run = work->run;
    pk_dataset selected = work->map;
    pk_graph graph = pk_graph_build(&run->arena, &work->scratch, &selected);
    pk_status status = pk_result_check_arcs(&work->history, work->path, &graph, run->error);
    if (status)
        return status;
    pk_map map = pk_map_create(&run->arena, &graph, PIECE_LENGTH_MM * run->spec.ground_per_mm);
    for (size_t i = 0; i < work->changes.edits.count; i++) {
        pk_stored_edit stored = work->changes.edits.items[i];
        if (!edit_fits(&graph, stored.edit))
            return refuse_state(work, stored.state_id);
        pk_map_replace(&map, stored.edit.arc, stored.edit.track);
        status =
            pk_progress(&run->monitor, "replaying", i + 1, work->changes.edits.count, run->error);
        if (status)
            return status;
    }
    work->map = pk_graph_assemble(&run->arena, &graph, &selected, pk_map_tracks(&run->arena, &map));
    return PK_OK;
}

static pk_status apply_changes(void *context) {
    replay *work = context;
    start_map(work);
    pk_status status = decide_contents(work);
    if (!status)
        status = edit_lines(work);
    return status ? status : revise_until(work, INT64_MAX, true);
}

static pk_status load_rules(replay *work) {
    pk_run *run = work->run;
    const char *yaml = pk_result_read_rules(&work->history, &run->arena);
    if (!yaml)
        return pk_fail(run->error, PK_BAD_INPUT, "%s: perkal_run has lost its rules", work->path);
    return pk_rules_parse(yaml, pk_arena_printf(&run->arena, "%s (stored rules)", work->path),
                          &work->rules, run->error);
}

/* A file of the same format may be older than these columns. */
static void recall_system(const replay *work, const char *sql, const char **option) {
    pk_database trial = work->history;
    if (!*option)
        *option = pk_database_text(&trial, &work->run->arena, sql, PK_NO_VALUES);
}

static pk_status replay_steps(pk_run *run, void *context) {
    replay *work = context;
    work->run = run;
    pk_status status = pk_output_spare(run->job.output, &work->path, 1, run->error);
    if (!status)
        status = pk_result_open(&work->history, work->path, run->error);
    if (!status && pk_result_read_detail(&work->history) == PK_HISTORY_NONE)
        status = pk_fail(run->error, PK_BAD_INPUT,
                         "%s: made with --history none, so it has no states to replay; make it "
                         "again with --history accepted or full",
                         work->path);
    if (!status)
        status = load_rules(work);
    if (status)
        return status;
    recall_system(work, "SELECT crs FROM perkal_run", &run->job.crs);
    recall_system(work, "SELECT source_crs FROM perkal_run", &run->job.source_crs);
    run->source.omits_tables = true;
    status = pk_run_load(run, work->rules);
    if (!status)
        status = pk_result_check_source(&work->history, work->path, &run->arena, &run->source,
                                        run->error);
    if (!status)
        status = pk_result_read_changes(&work->history, work->path, &run->arena, &run->source,
                                        &work->changes, run->error);
    if (!status)
        status = pk_arena_try(&run->arena, &work->scratch, apply_changes, work, run->error);
    return status ? status : pk_run_write_map(run, &work->map, work->lineage);
}

pk_status pk_replay(const pk_job *job, const char *history, pk_error *error) {
    if (!history || !*history)
        return pk_fail(error, PK_BAD_USAGE, "no history is given");
    replay work = {.path = history};
    pk_status status = pk_run_deliver(job, replay_steps, &work, false, error);
    pk_database_close(&work.history);
    pk_rules_free(work.rules);
    pk_arena_free(&work.scratch);
    return status;
}
