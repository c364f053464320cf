/* The agents' search. An accepted state's geometry has one line for each of its rows in
 * perkal_edits, with stations as M, which is all that a replay needs. */
#include "store/tables/result_values.h"

static const pk_table_definition STATES = {
    .name = "perkal_states",
    .description = "Every state that an agent found or tried; accepted ones have their geometry",
    .columns = "agent_id INTEGER NOT NULL, parent_id INTEGER, operator TEXT, parameters TEXT, "
               "accepted BOOLEAN NOT NULL, reason TEXT, satisfaction REAL",
    .geometry_type = "MULTILINESTRING",
    .m = PK_ORDINATE_ALWAYS};

static const pk_table_definition EVALUATIONS = {
    .name = "perkal_evaluations",
    .description = "How each constraint judged each state",
    .columns = "state_id INTEGER NOT NULL, constraint_name TEXT NOT NULL, value REAL, goal REAL, "
               "satisfaction REAL"};

static const pk_table_definition ARCS = {
    .name = "perkal_arcs",
    .description = "The lines of the source's planar graph, on which stations are measured",
    .columns = "length REAL NOT NULL, closed BOOLEAN NOT NULL, x REAL NOT NULL, y REAL NOT NULL"};

static const pk_table_definition EDITS = {
    .name = "perkal_edits",
    .description = "The stretch of an arc that each line of an accepted state replaced",
    .columns = "state_id INTEGER NOT NULL, part INTEGER NOT NULL, arc INTEGER NOT NULL, "
               "from_station REAL, to_station REAL, closed BOOLEAN NOT NULL"};

static const pk_table_definition REMOVALS = {
    .name = "perkal_removals",
    .description = "The ring or closed line that an accepted state eliminated",
    .columns = "state_id INTEGER NOT NULL, layer TEXT NOT NULL, feature_id INTEGER NOT NULL, "
               "path INTEGER NOT NULL, into_layer TEXT, into_feature_id INTEGER"};

static const pk_table_definition REVISIONS = {
    .name = "perkal_revisions",
    .description = "The whole features that an accepted state added, redrew or retired",
    .columns = "state_id INTEGER NOT NULL, layer TEXT NOT NULL, feature_id INTEGER NOT NULL, "
               "change TEXT NOT NULL, other_layer TEXT, other_feature_id INTEGER, "
               "after_edits BOOLEAN NOT NULL, parameters TEXT",
    .geometry_type = "GEOMETRY"};

static pk_stored_shape shape_of(pk_arena *arena, const pk_state_record *state) {
    pk_stored_shape shape = {.type = PK_SHAPE_MULTILINE,
                             .paths = PK_NEW(arena, pk_path, state->change_count),
                             .m = PK_NEW(arena, double *, state->change_count)};
    for (size_t i = 0; i < state->change_count; i++) {
        pk_track track = state->changes[i].track;
        if (track.line.count < 2)
            continue;
        shape.paths[shape.path_count] = (pk_path){track.line, PK_ROLE_LINE};
        shape.m[shape.path_count++] =
            track.stations ? track.stations : pk_line_along(arena, track.line);
    }
    return shape;
}

static void add_state(pk_table *table, const pk_result *result, size_t index) {
    const pk_state_record *state = &result->history->states.items[index];
    pk_table_add(table, PK_VALUES(pk_integer(state->agent_id), pk_id_or_null(state->parent_id),
                                  pk_text(state->operation), pk_text(state->parameters),
                                  pk_integer(state->accepted && state->operation),
                                  pk_text(state->reason), pk_figure(state->satisfaction),
                                  pk_table_geometry(table, shape_of(table->arena, state))));
}

static void add_evaluations(pk_table *table, const pk_result *result, size_t index) {
    const pk_state_record *state = &result->history->states.items[index];
    for (size_t i = 0; i < state->evaluation_count; i++) {
        const pk_evaluation_record *evaluation = &state->evaluations[i];
        pk_table_add(table, PK_VALUES(pk_count(index + 1), pk_text(evaluation->constraint),
                                      pk_figure(evaluation->value), pk_figure(evaluation->goal),
                                      pk_figure(evaluation->satisfaction)));
    }
}

static void add_edits(pk_table *table, const pk_result *result, size_t index) {
    const pk_state_record *state = &result->history->states.items[index];
    for (size_t i = 0; i < state->change_count && state->changes[i].kind == PK_RESHAPE; i++) {
        pk_track track = state->changes[i].track;
        pk_table_add(table, PK_VALUES(pk_count(index + 1), pk_count(i + 1),
                                      pk_integer(state->changes[i].arc + 1),
                                      pk_real(pk_track_first(track)), pk_real(pk_track_last(track)),
                                      pk_integer(track.line.closed)));
    }
}

static pk_value fid_of(pk_feature_key key) {
    return key.layer ? pk_integer(key.fid) : pk_null();
}

static void add_removals(pk_table *table, const pk_result *result, size_t index) {
    const pk_state_record *state = &result->history->states.items[index];
    for (size_t i = 0; i < state->change_count; i++) {
        const pk_change *change = &state->changes[i];
        if (change->kind == PK_REMOVE_PART)
            pk_table_add(table, PK_VALUES(pk_count(index + 1), pk_text(change->feature.layer),
                                          fid_of(change->feature), pk_integer(change->part + 1),
                                          pk_text(change->other.layer), fid_of(change->other)));
    }
}

static void add_revisions(pk_table *table, const pk_result *result, size_t index) {
    const pk_state_record *state = &result->history->states.items[index];
    size_t id = result->history->detail == PK_HISTORY_NONE ? 0 : index + 1;
    for (size_t i = 0; i < state->change_count; i++) {
        const pk_change *change = &state->changes[i];
        pk_stored_shape shape = {.paths = change->paths, .path_count = change->path_count};
        if (change->kind >= PK_REDRAW)
            pk_table_add(
                table,
                PK_VALUES(pk_count(id), pk_text(change->feature.layer), fid_of(change->feature),
                          pk_text(change->kind == PK_RETIRE ? pk_fate_names[change->fate]
                                                            : pk_change_names[change->kind]),
                          pk_text(change->other.layer), fid_of(change->other),
                          pk_integer(change->after_edits), pk_text(change->parameters),
                          pk_table_geometry(table, shape)));
    }
}

static void write_table(const pk_result *result, pk_table_definition definition,
                        void (*add_rows)(pk_table *, const pk_result *, size_t state)) {
    pk_table table = pk_result_table(result, definition);
    bool has_rows = result->history->detail != PK_HISTORY_NONE || add_rows == add_revisions;
    for (size_t i = 0; has_rows && i < result->history->states.count; i++)
        add_rows(&table, result, i);
    pk_table_finish(&table);
}

static void write_arcs(const pk_result *result) {
    pk_table table = pk_result_table(result, ARCS);
    for (size_t i = 0; i < result->graph->arc_count; i++) {
        pk_track arc = result->graph->arcs[i].source;
        pk_table_add(&table,
                     PK_VALUES(pk_real(pk_track_last(arc)), pk_integer(arc.line.closed),
                               pk_real(arc.line.points[0].x), pk_real(arc.line.points[0].y)));
    }
    pk_table_finish(&table);
}

void pk_result_write_states(const pk_result *result) {
    write_arcs(result);
    write_table(result, STATES, add_state);
    write_table(result, EVALUATIONS, add_evaluations);
    write_table(result, EDITS, add_edits);
    write_table(result, REMOVALS, add_removals);
    write_table(result, REVISIONS, add_revisions);
}
