/* What the run read, and what became of it. perkal_source and perkal_lineage have a row for every
 * feature that was read, selected or not, and share their ids. */

#include "agents/core/lineage.h"
#include "store/tables/result_values.h"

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
               "vertices_before INTEGER NOT NULL, vertices_after INTEGER NOT NULL, note TEXT, "
               "input_layer TEXT NOT NULL, input_feature_id INTEGER NOT NULL"};

static const pk_table_definition ADDITIONS = {
    .name = "perkal_additions",
    .description = "The features that agents added, where they came from and what became of them",
    .columns = "layer TEXT NOT NULL, feature_id INTEGER NOT NULL, fate TEXT NOT NULL, rule TEXT, "
               "into_layer TEXT, into_feature_id INTEGER, origin_layer TEXT NOT NULL, "
               "origin_feature_id INTEGER NOT NULL, vertices_after INTEGER NOT NULL"};

static const pk_table_definition LAYERS = {.name = "perkal_layers",
                                           .description =
                                               "The generalized layers, and where they came from",
                                           .columns = "name TEXT NOT NULL, input TEXT NOT NULL"};

static void add_source(pk_table *table, const pk_source_layer *layer, const pk_record *record) {
    pk_stored_shape flat = record->shape;
    flat.z = flat.m = NULL;
    pk_table_add(table, PK_VALUES(pk_text(layer->name), pk_integer(record->fid),
                                  pk_table_geometry(table, flat)));
}

/* An heir may have been merged in its turn. An audit's heirs are features of the result. */
static uint32_t last_heir(const pk_result *result, uint32_t feature) {
    const pk_lineage_record *lineage = result->history->lineage;
    uint32_t heir = lineage[feature].heir;
    return result->original || heir == PK_NO_INDEX ? heir
                                                   : pk_last_heir(lineage, result->map, heir);
}

static void add_addition(pk_table *table, const pk_result *result, uint32_t feature) {
    const pk_dataset *map = result->map;
    pk_lineage_record lineage = result->history->lineage[feature];
    uint32_t heir = last_heir(result, feature);
    pk_table_add(table, PK_VALUES(pk_layer_of(map, feature), pk_fid_of(map, feature),
                                  pk_text(pk_fate_names[lineage.fate]), pk_text(lineage.rule),
                                  pk_layer_of(map, heir), pk_fid_of(map, heir),
                                  pk_layer_of(map, lineage.origin), pk_fid_of(map, lineage.origin),
                                  pk_count(pk_count_vertices(map->features[feature].paths,
                                                             map->features[feature].path_count))));
}

static void add_lineage(pk_table *table, const pk_result *result, const pk_source_layer *layer,
                        size_t index) {
    const pk_record *record = &layer->records.items[index];
    pk_provenance provenance = pk_provenance_of(layer, index);
    pk_lineage_record lineage = {.fate = PK_ELIMINATED, .rule = "keep", .heir = PK_NO_INDEX};
    pk_feature after = {0};
    if (record->feature != PK_NO_INDEX) {
        lineage = result->history->lineage[record->feature];
        lineage.heir = last_heir(result, record->feature);
        after = result->map->features[record->feature];
    }
    pk_table_add(
        table, PK_VALUES(pk_text(layer->name), pk_integer(record->fid),
                         pk_text(pk_fate_names[lineage.fate]), pk_text(lineage.rule),
                         pk_layer_of(result->map, lineage.heir),
                         pk_fid_of(result->map, lineage.heir), pk_count(lineage.parts_removed),
                         pk_count(pk_count_vertices(record->shape.paths, record->shape.path_count)),
                         pk_count(pk_count_vertices(after.paths, after.path_count)),
                         pk_text(pk_repair_text(record->repairs)), pk_text(provenance.layer),
                         pk_integer(provenance.fid)));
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
            add_lineage(&table, result, &layers[i], k);
    pk_table_finish(&table);

    table = pk_result_table(result, ADDITIONS);
    uint32_t first = (uint32_t)result->map->feature_count;
    for (size_t i = 0; i < result->history->states.count; i++)
        for (size_t k = 0; k < result->history->states.items[i].change_count; k++)
            first -= result->history->states.items[i].changes[k].kind == PK_ADD;
    for (uint32_t f = first; f < result->map->feature_count; f++)
        add_addition(&table, result, f);
    pk_table_finish(&table);
}
