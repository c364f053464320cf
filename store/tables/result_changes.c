/* Reading what the accepted states did. Anyone may have edited the file, so nothing is trusted. */
#include <string.h>

#include "store/tables/result.h"

/* One row for each change, in the columns below. A state's removals come before its revisions. */
static const char CHANGES[] =
    "SELECT c.* FROM ("
    "SELECT state_id, 'removed' AS kind, layer, feature_id, into_layer, into_feature_id, path, "
    "  NULL, 0, NULL AS paths, 1 AS turn, id FROM perkal_removals UNION ALL "
    "SELECT state_id, ifnull(change, ''), layer, feature_id, other_layer, other_feature_id, NULL, "
    "  NULL, after_edits, geom, 2, id FROM perkal_revisions UNION ALL "
    "SELECT state_id, 'reshaped', NULL, NULL, NULL, NULL, part, arc, closed, NULL, 3, part "
    "  FROM perkal_edits) c "
    "JOIN perkal_states s ON s.id = c.state_id AND s.accepted ORDER BY c.state_id, c.turn, c.id";
enum { STATE, KIND, FEATURE, OTHER = FEATURE + 2, PART = OTHER + 2, ARC, FLAG, GEOMETRY };

static uint32_t index_at(pk_query row, int column) {
    int64_t id = pk_query_integer(row, column);
    return id >= 1 && id <= UINT32_MAX ? (uint32_t)(id - 1) : PK_NO_INDEX;
}

static pk_feature_key key_at(pk_arena *arena, pk_query row, int column) {
    const char *layer = pk_query_text(row, column);
    return (pk_feature_key){layer ? pk_arena_printf(arena, "%s", layer) : NULL,
                            pk_query_integer(row, column + 1)};
}

static pk_change change_at(pk_arena *arena, pk_query row) {
    pk_change change = {.arc = index_at(row, ARC),
                        .part = index_at(row, PART),
                        .feature = key_at(arena, row, FEATURE),
                        .other = key_at(arena, row, OTHER)};
    const char *word = pk_query_text(row, KIND);
    while (change.kind < PK_RETIRE && strcmp(word, pk_change_names[change.kind]) != 0)
        change.kind++;
    while (change.kind == PK_RETIRE && change.fate < PK_ELIMINATED &&
           strcmp(word, pk_fate_names[change.fate]) != 0)
        change.fate++;
    return change;
}

/* False if the geometry is unusable. The edits of one state share its `shape`. */
static bool read_geometry(pk_arena *arena, pk_query row, pk_bytes blob, pk_stored_shape *shape,
                          pk_change *change) {
    if (!shape->path_count && blob.count && !pk_shape_of_blob(arena, blob, shape))
        return false;
    if (change->kind != PK_RESHAPE) {
        change->after_edits = pk_query_integer(row, FLAG) != 0;
        change->paths = shape->paths;
        change->path_count = shape->path_count;
        return true;
    }
    if (change->part >= shape->path_count || !shape->m)
        return false;
    change->track = (pk_track){shape->paths[change->part].line, shape->m[change->part]};
    change->track.line.closed = pk_query_integer(row, FLAG) != 0;
    return true;
}

pk_status pk_result_read_changes(pk_database *database, const char *path, pk_arena *arena,
                                 pk_stored_changes *changes, pk_error *error) {
    pk_query rows = pk_query_begin(database, CHANGES, PK_NO_VALUES);
    pk_query lines =
        pk_query_begin(database, "SELECT geom FROM perkal_states WHERE id = ?", PK_NO_VALUES);
    pk_stored_shape shape = {0};
    long long state = 0;
    bool is_whole = true;
    while (is_whole && pk_query_next(rows)) {
        pk_change change = change_at(arena, rows);
        if (change.kind != PK_RESHAPE || state != pk_query_integer(rows, STATE))
            shape = (pk_stored_shape){0};
        state = pk_query_integer(rows, STATE);
        pk_bytes blob = pk_query_blob(rows, GEOMETRY);
        if (change.kind == PK_RESHAPE && !shape.path_count &&
            pk_query_run(lines, PK_VALUES(pk_integer(state))))
            blob = pk_query_blob(lines, 0);
        is_whole = read_geometry(arena, rows, blob, &shape, &change);
        PK_PUSH(arena, *changes, (pk_stored_change){state, change});
    }
    pk_query_end(lines);
    pk_query_end(rows);
    if (!is_whole && !database->status)
        return pk_fail(error, PK_BAD_INPUT, "%s: state %lld: its geometry is missing or damaged",
                       path, state);
    return pk_database_check(database, path, error);
}
