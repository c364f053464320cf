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
               "after_edits BOOLEAN NOT NULL",
    .geometry_type = "GEOMETRY"};

static pk_stored_shape shape_of(pk_arena *arena, const pk_state_record *state) {
    pk_stored_shape shape = {.type = PK_SHAPE_MULTILINE,
                             .paths = PK_NEW(arena, pk_path, state->edit_count + 1),
                             .m = PK_NEW(arena, double *, state->edit_count + 1)};
    for (size_t i = 0; i < state->edit_count; i++) {
        shape.paths[shape.path_count] = (pk_path){state->edits[i].track.line, PK_ROLE_LINE};
        shape.m[shape.path_count++] = state->edits[i].track.stations;
    }
    if (state->removal && state->removal->outline.count > 1) {
        shape.paths[shape.path_count] = (pk_path){state->removal->outline, PK_ROLE_LINE};
        shape.m[shape.path_count++] = pk_line_along(arena, state->removal->outline);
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
    for (size_t i = 0; i < state->edit_count; i++) {
        const pk_edit *edit = &state->edits[i];
        pk_table_add(table,
                     PK_VALUES(pk_count(index + 1), pk_count(i + 1), pk_integer(edit->arc + 1),
                               pk_real(pk_track_first(edit->track)),
                               pk_real(pk_track_last(edit->track)),
                               pk_integer(edit->track.line.closed)));
    }
}

static void add_removal(pk_table *table, const pk_result *result, size_t index) {
    const pk_removal *removal = result->history->states.items[index].removal;
    const pk_dataset *map = result->map;
    if (removal)
        pk_table_add(table,
                     PK_VALUES(pk_count(index + 1), pk_layer_of(map, removal->feature),
                               pk_fid_of(map, removal->feature), pk_integer(removal->path + 1),
                               pk_layer_of(map, removal->heir), pk_fid_of(map, removal->heir)));
}

static void write_table(const pk_result *result, pk_table_definition definition,
                        void (*add_rows)(pk_table *, const pk_result *, size_t state)) {
    pk_table table = pk_result_table(result, definition);
    for (size_t i = 0; i < result->history->states.count; i++)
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

static void write_revisions(const pk_result *result) {
    pk_table table = pk_result_table(result, REVISIONS);
    const pk_dataset *map = result->map;
    for (size_t i = 0; i < result->history->revisions.count; i++) {
        const pk_revision *revision = &result->history->revisions.items[i];
        pk_stored_shape shape = {.paths = revision->paths, .path_count = revision->path_count};
        pk_table_add(
            &table, PK_VALUES(pk_integer(revision->state_id), pk_layer_of(map, revision->feature),
                              pk_fid_of(map, revision->feature), pk_text(revision->change),
                              pk_layer_of(map, revision->other), pk_fid_of(map, revision->other),
                              pk_integer(revision->after_edits), pk_table_geometry(&table, shape)));
    }
    pk_table_finish(&table);
}

void pk_result_write_states(const pk_result *result) {
    write_arcs(result);
    write_table(result, STATES, add_state);
    write_table(result, EVALUATIONS, add_evaluations);
    write_table(result, EDITS, add_edits);
    write_table(result, REMOVALS, add_removal);
    write_revisions(result);
}
