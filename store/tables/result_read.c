/* Reading a stored result. Anyone may have edited the file, so nothing in it is trusted. */
#include <cpl_vsi.h>
#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "store/tables/result.h"

pk_status pk_result_open(pk_database *database, const char *path, pk_error *error) {
    if (access(path, R_OK) != 0)
        return pk_fail(error, PK_BAD_INPUT, "%s: %s", path, VSIStrerror(errno));
    pk_database_open(database, path, PK_ACCESS_READ);
    long long version =
        pk_database_integer(database, "SELECT format_version FROM perkal_run", PK_NO_VALUES);
    if (database->status && database->status != PK_BAD_INPUT)
        return pk_database_check(database, path, error);
    if (version < 1)
        return pk_fail(error, PK_BAD_INPUT,
                       "%s: not an output of perkal generalize, or one made with --map-only (%s)",
                       path,
                       database->status ? database->problem : "perkal_run has no format_version");
    if (version > PK_FORMAT_VERSION)
        return pk_fail(error, PK_BAD_INPUT,
                       "%s: stored in format %lld, but this Perkal reads up to %d; upgrade it",
                       path, version, PK_FORMAT_VERSION);
    pk_result_supply_tables(database);
    return PK_OK;
}

pk_history_detail pk_result_read_detail(pk_database *database) {
    /* In a file that is older than the column, the name falls through to the outer query. */
    pk_query query = pk_query_begin(
        database, "SELECT (SELECT history FROM perkal_run) FROM (SELECT NULL AS history)",
        PK_NO_VALUES);
    const char *stored = pk_query_next(query) ? pk_query_text(query, 0) : NULL;
    pk_history_detail detail = stored ? PK_HISTORY_NONE : PK_HISTORY_FULL;
    while (detail != PK_HISTORY_FULL && strcmp(stored, pk_history_detail_name(detail)) != 0)
        detail--;
    pk_query_end(query);
    return detail;
}

bool pk_result_is_of_first_release(pk_database *database) {
    return !pk_database_integer(
        database,
        "SELECT count(*) FROM pragma_table_info('perkal_run') WHERE name = 'chosen_layers'",
        PK_NO_VALUES);
}

pk_status pk_result_check_judged(pk_database *database, const char *path, pk_error *error) {
    if (!pk_database_holds(database, "perkal_quality"))
        return pk_fail(error, PK_BAD_INPUT,
                       "%s: holds no judged map; give an output of perkal generalize or audit",
                       path);
    return PK_OK;
}

pk_status pk_result_read_rules(pk_database *database, const char *path, pk_arena *arena,
                               pk_rules **rules, pk_error *error) {
    const char *yaml =
        pk_database_text(database, arena, "SELECT rules FROM perkal_run", PK_NO_VALUES);
    if (!yaml)
        return pk_fail(error, PK_BAD_INPUT, "%s: perkal_run has lost its rules", path);
    return pk_rules_parse(yaml, pk_arena_printf(arena, "%s (stored rules)", path), rules, error);
}

static bool is_stored_row(pk_query row, pk_arena *arena, const pk_record *record) {
    if (!pk_query_next(row) || pk_query_integer(row, 0) != record->fid)
        return false;
    pk_bytes stored = pk_query_blob(row, 1);
    if (record->shape.path_count == 0 || stored.count == 0)
        return record->shape.path_count == stored.count;
    PK_SCRATCH_SCOPE(arena);
    pk_stored_shape shape;
    return pk_shape_of_blob(arena, stored, &shape) && pk_shapes_coincide(shape, record->shape);
}

pk_status pk_result_check_layer(pk_database *database, const char *path, pk_arena *arena,
                                const pk_source_layer *layer, pk_error *error) {
    pk_query rows = pk_query_begin(
        database, "SELECT feature_id, geom FROM perkal_source WHERE layer = ? ORDER BY id",
        PK_VALUES(pk_text(layer->name)));
    size_t same = 0;
    while (same < layer->records.count && is_stored_row(rows, arena, &layer->records.items[same]))
        same++;
    bool has_more = same == layer->records.count && pk_query_next(rows);
    pk_query_end(rows);
    if (database->status)
        return pk_database_check(database, path, error);
    if (same < layer->records.count)
        return pk_fail(error, PK_BAD_INPUT,
                       "%s: layer '%s', feature %lld: not as in the source of %s", layer->input,
                       layer->name, (long long)layer->records.items[same].fid, path);
    if (has_more)
        return pk_fail(error, PK_BAD_INPUT,
                       "%s: layer '%s' has fewer features than the source of %s", layer->input,
                       layer->name, path);
    return PK_OK;
}

/* The order matters too: it breaks ties in the graph. */
static bool has_stored_layers(pk_database *database, const pk_source *source) {
    pk_query rows = pk_query_begin(
        database, "SELECT ifnull(name, '') FROM perkal_layers ORDER BY id", PK_NO_VALUES);
    bool same = true;
    for (size_t i = 0; same && i < source->layers.count; i++)
        same = pk_query_next(rows) &&
               strcmp(pk_query_text(rows, 0), source->layers.items[i].name) == 0;
    same = same && !pk_query_next(rows);
    pk_query_end(rows);
    return same;
}

pk_status pk_result_check_source(pk_database *database, const char *path, pk_arena *arena,
                                 const pk_source *source, pk_error *error) {
    if (!has_stored_layers(database, source)) {
        const char *names = pk_database_text(
            database, arena,
            "SELECT ifnull(group_concat(quote(name), ', '), 'none') FROM perkal_layers",
            PK_NO_VALUES);
        return names ? pk_fail(error, PK_BAD_INPUT,
                               "%s: the inputs must give the same layers in the same order: %s",
                               path, names)
                     : pk_database_check(database, path, error);
    }
    for (size_t i = 0; i < source->layers.count; i++)
        PK_OR_RETURN(pk_result_check_layer(database, path, arena, &source->layers.items[i], error));
    return PK_OK;
}

static bool is_stored_arc(pk_query row, pk_track arc) {
    return pk_query_next(row) && pk_query_real(row, 0) == pk_track_last(arc) &&
           pk_same(arc.line.points[0], (pk_point){pk_query_real(row, 1), pk_query_real(row, 2)});
}

pk_status pk_result_check_arcs(pk_database *database, const char *path, const pk_graph *graph,
                               pk_error *error) {
    pk_query rows =
        pk_query_begin(database, "SELECT length, x, y FROM perkal_arcs ORDER BY id", PK_NO_VALUES);
    size_t same = 0;
    while (same < graph->arc_count && is_stored_arc(rows, graph->arcs[same].source))
        same++;
    bool differs = same < graph->arc_count || pk_query_next(rows);
    pk_query_end(rows);
    if (differs && !database->status)
        return pk_fail(
            error, PK_BAD_INPUT,
            "%s: arc %zu is not as stored: the run selected or eliminated other features", path,
            same + 1);
    return pk_database_check(database, path, error);
}
