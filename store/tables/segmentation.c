#include "store/tables/segmentation.h"

#include "store/output/layers.h"
#include "store/tables/result_values.h"

#define ORIGIN_COLUMNS                                                                             \
    "layer TEXT, feature_id INTEGER, other_layer TEXT, other_feature_id INTEGER, "
#define ORIGIN(map, origin)                                                                        \
    pk_layer_of(map, (origin).feature), pk_fid_of(map, (origin).feature),                          \
        pk_layer_of(map, (origin).other_feature), pk_fid_of(map, (origin).other_feature)

/* Each is two columns: on the map, and on the ground. */
#define LENGTH(unit, value) pk_figure((value) * (unit).mm), pk_figure((value) * (unit).metres)
#define AREA(unit, value)                                                                          \
    pk_figure((value) * (unit).mm * (unit).mm), pk_figure((value) * (unit).metres * (unit).metres)

static const pk_table_definition SEGMENTS = {
    .name = "segments",
    .description = "Every line, cut into stretches by legibility",
    .columns = "class TEXT NOT NULL, " ORIGIN_COLUMNS "length_mm REAL, length_m REAL, "
               "base_mm REAL, base_m REAL, epsilon_mm REAL, epsilon_m REAL",
    .geometry_type = "LINESTRING"};

static const pk_table_definition POCKETS = {
    .name = "pockets",
    .description = "The ground that the disc cannot sweep",
    .columns = "side TEXT NOT NULL, " ORIGIN_COLUMNS "segment_id INTEGER, neck_id INTEGER, "
               "mouths INTEGER NOT NULL, mouth_mm REAL, mouth_m REAL, area_mm2 REAL, area_m2 REAL, "
               "epsilon_mm REAL, epsilon_m REAL",
    .geometry_type = "POLYGON"};

static const pk_table_definition CRITICAL_POINTS = {
    .name = "critical_points",
    .description = "The vertices that carry the lines' shape",
    .columns = "group_name TEXT NOT NULL, " ORIGIN_COLUMNS "segment_id INTEGER, alr REAL, "
               "llr REAL, sinuosity REAL, step_mm REAL, step_m REAL",
    .geometry_type = "POINT"};

static const pk_table_definition BENDS = {
    .name = "bends",
    .description = "Bends at a falling series of discs, each within its parent",
    .columns = "side TEXT NOT NULL, " ORIGIN_COLUMNS "level INTEGER NOT NULL, parent_id INTEGER, "
               "root_id INTEGER NOT NULL, mouths INTEGER NOT NULL, base_mm REAL, base_m REAL, "
               "area_mm2 REAL, area_m2 REAL, depth_mm REAL, depth_m REAL, shape_index REAL, "
               "epsilon_mm REAL, epsilon_m REAL",
    .geometry_type = "MULTIPOLYGON"};

/* What one unit of the plane measures. */
typedef struct units {
    double mm, metres;
} units;

static pk_value id_of(size_t id) {
    return pk_id_or_null((uint32_t)id);
}

static void add_segment(pk_table *table, const pk_dataset *map, units unit,
                        const pk_segment_record *segment) {
    pk_line line = segment->line;
    pk_stored_shape shape = {
        .type = PK_SHAPE_LINE, .paths = &(pk_path){line, PK_ROLE_LINE}, .path_count = 1};
    double length = pk_line_length(line);
    double base = pk_distance(line.points[0], line.points[line.count - 1]);
    pk_table_add(table, PK_VALUES(pk_text(segment->class_name), ORIGIN(map, segment->origin),
                                  LENGTH(unit, length), LENGTH(unit, base),
                                  LENGTH(unit, segment->epsilon), pk_table_geometry(table, shape)));
}

static void add_pocket(pk_table *table, const pk_dataset *map, units unit,
                       const pk_pocket_record *pocket) {
    pk_table_add(table, PK_VALUES(pk_text(pocket->side), ORIGIN(map, pocket->origin),
                                  id_of(pocket->segment_id), id_of(pocket->neck_id),
                                  pk_count(pocket->mouths), LENGTH(unit, pocket->mouth_width),
                                  AREA(unit, pocket->area), LENGTH(unit, pocket->epsilon),
                                  pk_table_geometry(table, pocket->shape)));
}

static void add_critical_point(pk_table *table, const pk_dataset *map, units unit,
                               const pk_critical_record *point) {
    pk_point place = point->place;
    pk_path path = {{&place, 1, false}, PK_ROLE_POINT};
    pk_stored_shape shape = {.type = PK_SHAPE_POINT, .paths = &path, .path_count = 1};
    pk_table_add(table, PK_VALUES(pk_text(point->group_name), ORIGIN(map, point->origin),
                                  id_of(point->segment_id), pk_figure(point->alr),
                                  pk_figure(point->llr), pk_figure(point->sinuosity),
                                  LENGTH(unit, point->step), pk_table_geometry(table, shape)));
}

static void add_bend(pk_table *table, const pk_dataset *map, units unit,
                     const pk_bend_record *bend) {
    pk_table_add(table,
                 PK_VALUES(pk_text(bend->side), ORIGIN(map, bend->origin), pk_count(bend->level),
                           id_of(bend->parent_id), id_of(bend->root_id), pk_count(bend->mouths),
                           LENGTH(unit, bend->base), AREA(unit, bend->area),
                           LENGTH(unit, bend->mean_depth), pk_figure(bend->shape_index),
                           LENGTH(unit, bend->epsilon), pk_table_geometry(table, bend->shape)));
}

static void add_layers(const pk_segmentation *found, const pk_result *result) {
    units unit = {1 / found->ground_per_mm, result->source->metres_per_unit};
    pk_table table = pk_result_table(result, SEGMENTS);
    for (size_t i = 0; i < found->segments.count; i++)
        add_segment(&table, result->map, unit, &found->segments.items[i]);
    pk_table_finish(&table);

    table = pk_result_table(result, POCKETS);
    for (size_t i = 0; i < found->pockets.count; i++)
        add_pocket(&table, result->map, unit, &found->pockets.items[i]);
    pk_table_finish(&table);

    table = pk_result_table(result, CRITICAL_POINTS);
    for (size_t i = 0; i < found->critical_points.count; i++)
        add_critical_point(&table, result->map, unit, &found->critical_points.items[i]);
    pk_table_finish(&table);

    if (!found->has_tree)
        return;
    table = pk_result_table(result, BENDS);
    for (size_t i = 0; i < found->bends.count; i++)
        add_bend(&table, result->map, unit, &found->bends.items[i]);
    pk_table_finish(&table);
}

pk_status pk_segmentation_write(const pk_segmentation *found, const pk_result *result,
                                const pk_output *output, pk_error *error) {
    PK_OR_RETURN(pk_draft_create(output, result->source, "perkal_blank", NULL, error));
    pk_database_open(result->database, output->draft, PK_ACCESS_BUILD);
    pk_database_script(result->database, "BEGIN");
    add_layers(found, result);
    pk_database_script(result->database,
                       "DROP TABLE perkal_blank; "
                       "DELETE FROM gpkg_geometry_columns WHERE table_name = 'perkal_blank'; "
                       "DELETE FROM gpkg_contents WHERE table_name = 'perkal_blank'");
    return PK_OK;
}
