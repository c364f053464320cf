/* Reading what the accepted states did. Anyone may have edited the file, so nothing is trusted. */
#include "base/error.h"
#include "store/tables/result.h"

/* Source features by their rows, and added ones by their order, counted downwards from -1. */
#define WITH_KNOWN_FEATURES                                                                        \
    "WITH known AS MATERIALIZED (SELECT layer, feature_id, id FROM perkal_lineage UNION ALL "      \
    "SELECT layer, feature_id, -row_number() OVER (ORDER BY id) FROM perkal_revisions "            \
    "WHERE change = 'added') "

typedef struct numbering {
    const pk_source *source;
    size_t selected;
} numbering;

static numbering numbering_of(const pk_source *source) {
    numbering features = {source, 0};
    for (size_t i = 0; i < source->layers.count; i++)
        for (size_t k = 0; k < source->layers.items[i].records.count; k++)
            features.selected += source->layers.items[i].records.items[k].feature != PK_NO_INDEX;
    return features;
}

/* PK_NO_INDEX unless the feature was selected or added. */
static uint32_t feature_of(numbering features, int64_t source_id) {
    const pk_source *source = features.source;
    if (source_id < 0)
        return source_id > INT32_MIN ? (uint32_t)(features.selected + (size_t)(-source_id - 1))
                                     : PK_NO_INDEX;
    uint64_t index = (uint64_t)source_id - 1;
    for (size_t i = 0; i < source->layers.count; i++) {
        const pk_source_layer *layer = &source->layers.items[i];
        if (index < layer->records.count)
            return layer->records.items[index].feature;
        index -= layer->records.count;
    }
    return PK_NO_INDEX;
}

static uint32_t index_of(int64_t id) {
    return id >= 1 && id <= UINT32_MAX ? (uint32_t)(id - 1) : PK_NO_INDEX;
}

static void read_removals(pk_database *database, pk_arena *arena, numbering features,
                          pk_changes *changes) {
    pk_query rows =
        pk_query_begin(database,
                       WITH_KNOWN_FEATURES

                       "SELECT r.state_id, owner.id, r.path, heir.id FROM perkal_removals r "
                       "JOIN perkal_states s ON s.id = r.state_id AND s.accepted "
                       "LEFT JOIN known owner ON (owner.layer, owner.feature_id) = "
                       "(r.layer, r.feature_id) "
                       "LEFT JOIN known heir "
                       "ON (heir.layer, heir.feature_id) = (r.into_layer, r.into_feature_id) "
                       "ORDER BY r.state_id, r.id",
                       PK_NO_VALUES);
    while (pk_query_next(rows))
        PK_PUSH(arena, changes->removals,
                (pk_stored_removal){.state_id = pk_query_integer(rows, 0),
                                    .feature = feature_of(features, pk_query_integer(rows, 1)),
                                    .path = index_of(pk_query_integer(rows, 2)),
                                    .heir = feature_of(features, pk_query_integer(rows, 3))});
    pk_query_end(rows);
}

/* Returns the id of the first state whose geometry is unusable, or 0. */
static int64_t read_revisions(pk_database *database, pk_arena *arena, numbering features,
                              pk_changes *changes) {
    pk_query rows = pk_query_begin(
        database,
        WITH_KNOWN_FEATURES
        "SELECT r.state_id, own.id, ifnull(r.change, ''), other.id, r.after_edits, r.geom, "
        "r.feature_id, (SELECT id FROM perkal_layers WHERE name = r.layer) "
        "FROM perkal_revisions r JOIN perkal_states s ON s.id = r.state_id AND s.accepted "
        "LEFT JOIN known own ON (own.layer, own.feature_id) = (r.layer, r.feature_id) "
        "LEFT JOIN known other "
        "ON (other.layer, other.feature_id) = (r.other_layer, r.other_feature_id) "
        "ORDER BY r.state_id, r.id",
        PK_NO_VALUES);
    int64_t damaged = 0;
    while (!damaged && pk_query_next(rows)) {
        pk_stored_shape shape = {0};
        pk_bytes blob = pk_query_blob(rows, 5);
        if (blob.count && !pk_shape_of_blob(arena, blob, &shape))
            damaged = pk_query_integer(rows, 0);
        pk_revision revision = {.state_id = (uint32_t)pk_query_integer(rows, 0),
                                .feature = feature_of(features, pk_query_integer(rows, 1)),
                                .change = pk_arena_printf(arena, "%s", pk_query_text(rows, 2)),
                                .other = feature_of(features, pk_query_integer(rows, 3)),
                                .after_edits = pk_query_integer(rows, 4) != 0,
                                .paths = shape.paths,
                                .path_count = shape.path_count};
        PK_PUSH(arena, changes->revisions,
                (pk_stored_revision){revision, pk_query_integer(rows, 6),
                                     index_of(pk_query_integer(rows, 7))});
    }
    pk_query_end(rows);
    return damaged;
}

/* Returns the id of the first state whose geometry is unusable, or 0. */
static int64_t read_edits(pk_database *database, pk_arena *arena, pk_changes *changes) {
    pk_query rows = pk_query_begin(
        database,
        "SELECT e.state_id, e.part, e.arc, e.closed FROM perkal_edits e "
        "JOIN perkal_states s ON s.id = e.state_id AND s.accepted ORDER BY e.state_id, e.part",
        PK_NO_VALUES);
    pk_query geometry =
        pk_query_begin(database, "SELECT geom FROM perkal_states WHERE id = ?", PK_NO_VALUES);
    pk_stored_shape shape = {0};
    int64_t damaged = 0;
    for (int64_t loaded = 0; !damaged && pk_query_next(rows);) {
        int64_t state = pk_query_integer(rows, 0);
        if (state != loaded) {
            loaded = state;
            pk_query_bind(geometry, PK_VALUES(pk_integer(state)));
            if (!pk_query_next(geometry) ||
                !pk_shape_of_blob(arena, pk_query_blob(geometry, 0), &shape))
                shape = (pk_stored_shape){0};
        }
        uint32_t part = index_of(pk_query_integer(rows, 1));
        if (part >= shape.path_count || !shape.m) {
            damaged = state;
            continue;
        }
        pk_track track = {shape.paths[part].line, shape.m[part]};
        track.line.closed = pk_query_integer(rows, 3) != 0;
        PK_PUSH(arena, changes->edits,
                (pk_stored_edit){state, {index_of(pk_query_integer(rows, 2)), track}});
    }
    pk_query_end(geometry);
    pk_query_end(rows);
    return damaged;
}

pk_status pk_result_read_changes(pk_database *database, const char *path, pk_arena *arena,
                                 const pk_source *source, pk_changes *changes, pk_error *error) {
    *changes = (pk_changes){0};
    numbering features = numbering_of(source);
    read_removals(database, arena, features, changes);
    long long damaged = read_revisions(database, arena, features, changes);
    if (!damaged)
        damaged = read_edits(database, arena, changes);
    if (damaged && !database->status)
        return pk_fail(error, PK_BAD_INPUT, "%s: state %lld: its geometry is missing or damaged",
                       path, damaged);
    return pk_database_check(database, path, error);
}
