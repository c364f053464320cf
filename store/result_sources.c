/* What the run read, and what became of it. perkal_source and perkal_lineage have a row for every
 * feature that was read, selected or not, and share their ids. */
#include "store/result_values.h"

static const pk_table_definition SOURCE = {
    .name = "perkal_source",
    .description = "The geometry of every feature before it was generalized",
    .columns = "layer TEXT NOT NULL, feature_id INTEGER NOT NULL",
    .geometry_type = "GEOMETRY"};

static const pk_table_definition LINEAGE = {
    .name = "perkal_lineage",
    .description = "What became of every source feature, and by which rule",
    .columns = "layer TEXT NOT NULL, feature_id INTEGER NOT NULL, fate TEXT NOT NULL, rule TEXT, "
               "into_layer TEXT, into_feature_id INTEGER, parts_removed INTEGER NOT NULL, "
               "vertices_before INTEGER NOT NULL, vertices_after INTEGER NOT NULL, note TEXT"};

static const pk_table_definition LAYERS = {.name = "perkal_layers",
                                           .description =
                                               "The generalized layers, and where they came from",
                                           .columns = "name TEXT NOT NULL, input TEXT NOT NULL"};

static void add_source(pk_table *table, const pk_source_layer *layer, const pk_record *record) {
    pk_table_add(table, PK_VALUES(pk_text(layer->name), pk_integer(record->fid),
                                  pk_table_geometry(table, pk_shape_flat(record->shape))));
}

static void add_lineage(pk_table *table, const pk_result *result, const pk_source_layer *layer,
                        const pk_record *record) {
    pk_lineage_record lineage = {.fate = "eliminated", .rule = "keep", .heir = PK_NO_INDEX};
    pk_feature after = {0};
    if (record->feature != PK_NO_INDEX) {
        lineage = result->history->lineage[record->feature];
        after = result->map->features[record->feature];
    }
    pk_table_add(
        table, PK_VALUES(pk_text(layer->name), pk_integer(record->fid), pk_text(lineage.fate),
                         pk_text(lineage.rule), pk_layer_of(result->map, lineage.heir),
                         pk_fid_of(result->map, lineage.heir), pk_count(lineage.parts_removed),
                         pk_count(pk_count_vertices(record->shape.paths, record->shape.path_count)),
                         pk_count(pk_count_vertices(after.paths, after.path_count)),
                         pk_text(pk_repair_text(record->repairs))));
}

void pk_result_write_sources(const pk_result *result) {
    const pk_source_layer *layers = result->source->layers.items;
    size_t layer_count = result->source->layers.count;

    pk_table table = pk_result_table(result, LAYERS);
    for (size_t i = 0; i < layer_count; i++)
        pk_table_add(&table, PK_VALUES(pk_text(layers[i].name), pk_text(layers[i].input)));
    pk_table_finish(&table);

    table = pk_result_table(result, SOURCE);
    for (size_t i = 0; i < layer_count; i++)
        for (size_t k = 0; k < layers[i].records.count; k++)
            add_source(&table, &layers[i], &layers[i].records.items[k]);
    pk_table_finish(&table);

    table = pk_result_table(result, LINEAGE);
    for (size_t i = 0; i < layer_count; i++)
        for (size_t k = 0; k < layers[i].records.count; k++)
            add_lineage(&table, result, &layers[i], &layers[i].records.items[k]);
    pk_table_finish(&table);
}
