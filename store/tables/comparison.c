#include "store/tables/comparison.h"

#include "base/sort.h"
#include "store/tables/result_values.h"

static const pk_table_definition MATCHING = {
    .name = "perkal_matching",
    .description = "How the features of each layer were matched with their source",
    .columns = "layer TEXT NOT NULL, result_layer TEXT, matched_by TEXT, id_field TEXT, "
               "source_features INTEGER, result_features INTEGER, merged INTEGER, split INTEGER, "
               "dropped INTEGER, excused INTEGER, added INTEGER, links_by_geometry INTEGER"};

static const pk_table_definition LINKS = {
    .name = "perkal_links",
    .description = "Which feature of the source became which of the result",
    .columns = "layer TEXT NOT NULL, feature_id INTEGER NOT NULL, into_layer TEXT NOT NULL, "
               "into_feature_id INTEGER NOT NULL, matched_by TEXT NOT NULL"};

void pk_result_write_matching(const pk_result *result, const pk_layer_match *layers,
                              pk_links links) {
    pk_table table = pk_result_table(result, MATCHING);
    for (size_t i = 0; i < result->map->layer_count; i++) {
        const pk_layer_match *m = &layers[i];
        pk_table_add(&table,
                     PK_VALUES(pk_text(result->map->layer_names[i]), pk_text(m->result_layer),
                               pk_text(m->matched_by), pk_text(m->id_field),
                               result->original ? pk_count(m->source_features) : pk_null(),
                               pk_count(m->result_features), pk_count(m->merged),
                               pk_count(m->split), pk_count(m->dropped), pk_count(m->excused),
                               pk_count(m->added), pk_count(m->links_by_geometry)));
    }
    pk_table_finish(&table);

    table = pk_result_table(result, LINKS);
    for (size_t i = 0; i < links.count && !result->is_for_summary; i++) {
        pk_link link = links.items[i];
        pk_table_add(&table,
                     PK_VALUES(pk_layer_of(result->original, link.source),
                               pk_fid_of(result->original, link.source),
                               pk_layer_of(result->map, link.result),
                               pk_fid_of(result->map, link.result), pk_text(link.matched_by)));
    }
    pk_table_finish(&table);
}

void pk_result_open_in_memory(pk_database *database) {
    pk_database_open(database, NULL, PK_ACCESS_BUILD);
    pk_database_script(database, "CREATE TABLE gpkg_contents (table_name, identifier, data_type, "
                                 "description, min_x, min_y, max_x, max_y, srs_id); "
                                 "CREATE TABLE gpkg_geometry_columns (table_name, column_name, "
                                 "geometry_type_name, srs_id, z, m)");
}

static int by_fid(const void *one, const void *other) {
    return PK_COMPARE(((const pk_record *)one)->fid, ((const pk_record *)other)->fid);
}

/* A GeoPackage yields its features in the order of their ids. */
static const pk_record *find_record(const pk_source *result, const char *layer, int64_t fid) {
    for (size_t i = 0; layer && i < result->layers.count; i++) {
        const pk_source_layer *own = &result->layers.items[i];
        if (own->records.count && strcmp(own->name, layer) == 0)
            return bsearch(&(pk_record){.fid = fid}, own->records.items, own->records.count,
                           sizeof(pk_record), by_fid);
    }
    return NULL;
}

/* What the lineage does not tell: the features that agents added, and the heirs of heirs. */
static const char FURTHER_HEIRS[] =
    "WITH RECURSIVE gone AS MATERIALIZED (SELECT layer, feature_id, other_layer, other_feature_id "
    "  FROM perkal_revisions WHERE change IN ('merged', 'collapsed')), "
    "named AS MATERIALIZED (SELECT feature_id AS ancestor, ifnull(into_layer, layer) AS layer, "
    "  ifnull(into_feature_id, feature_id) AS feature_id FROM perkal_lineage WHERE layer = ?1), "
    "trail AS (SELECT * FROM named UNION SELECT other_feature_id, layer, feature_id "
    "  FROM perkal_revisions WHERE change = 'added' AND other_layer = ?1 "
    "  UNION SELECT ancestor, r.layer, r.feature_id FROM perkal_revisions r JOIN named n "
    "  ON (n.layer, n.feature_id) = (other_layer, other_feature_id) "
    "  WHERE change = 'added' AND after_edits AND r.layer = other_layer "
    "  UNION SELECT ancestor, other_layer, other_feature_id FROM trail "
    "  JOIN gone USING (layer, feature_id)) "
    "SELECT * FROM trail EXCEPT SELECT * FROM named";

static void read_further_heirs(pk_database *database, pk_arena *arena, const pk_source_layer *own,
                               const pk_source *result, pk_links *links) {
    pk_record *by_id = PK_COPY(arena, pk_record, own->records.items, own->records.count);
    qsort(by_id, own->records.count, sizeof *by_id, by_fid);
    pk_query rows = pk_query_begin(database, FURTHER_HEIRS, PK_VALUES(pk_text(own->name)));
    while (pk_query_next(rows)) {
        const pk_record *ancestor = bsearch(&(pk_record){.fid = pk_query_integer(rows, 0)}, by_id,
                                            own->records.count, sizeof *by_id, by_fid);
        const pk_record *heir =
            find_record(result, pk_query_text(rows, 1), pk_query_integer(rows, 2));
        if (ancestor && heir)
            PK_PUSH(arena, *links, (pk_link){ancestor->feature, heir->feature, "lineage"});
    }
    pk_query_end(rows);
}

bool pk_result_read_lineage(pk_database *database, pk_arena *arena, const pk_source *source,
                            const pk_source *result, size_t layer, pk_links *links) {
    const pk_source_layer *own = &source->layers.items[layer];
    bool was_generalized = pk_database_integer(
        database, "SELECT 1 FROM perkal_run WHERE command <> 'audit'", PK_NO_VALUES);
    if (!was_generalized || pk_result_check_layer(database, "", arena, own, NULL))
        return false;
    size_t before = links->count;
    pk_query rows = pk_query_begin(database,
                                   "SELECT feature_id, ifnull(into_layer, layer), "
                                   "ifnull(into_feature_id, feature_id) FROM perkal_lineage "
                                   "WHERE layer = ? ORDER BY id",
                                   PK_VALUES(pk_text(own->name)));
    size_t same = 0;
    for (; same < own->records.count && pk_query_next(rows) &&
           pk_query_integer(rows, 0) == own->records.items[same].fid;
         same++) {
        const pk_record *heir =
            find_record(result, pk_query_text(rows, 1), pk_query_integer(rows, 2));
        if (heir)
            PK_PUSH(arena, *links,
                    (pk_link){own->records.items[same].feature, heir->feature, "lineage"});
    }
    pk_query_end(rows);
    if (same == own->records.count)
        read_further_heirs(database, arena, own, result, links);
    else
        links->count = before;
    return same == own->records.count;
}
