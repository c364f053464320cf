#include "reports/pages/drawing.h"

#include <limits.h>

#include "base/sort.h"
#include "base/text.h"
#include "geometry/thin.h"
#include "model/attributes/measured_fields.h"
#include "rules/level.h"
#include "rules/resolve.h"
#include "store/coordinates/plane_map.h"
#include "store/symbology.h"
#include "store/tables/result.h"

typedef struct reader {
    pk_database *database;
    const char *path;
    pk_arena *arena;
    pk_error *error;
    pk_rules *rules;
    pk_drawing *drawing;
    const char *layer; /* the one being read */
    size_t layer_index, strangers;
} reader;

bool pk_drawing_decode(const pk_drawing *drawing, pk_arena *arena, pk_bytes blob,
                       pk_stored_shape *shape) {
    *shape = (pk_stored_shape){0};
    if (blob.count > 0 && !pk_shape_of_blob(arena, blob, shape))
        return false;
    for (size_t i = 0; i < shape->path_count; i++) {
        pk_path path = shape->paths[i];
        for (size_t k = 0; k < path.line.count; k++)
            path.line.points[k] = pk_scale(path.line.points[k], 1 / drawing->units_per_mm);
        bool is_ring = path.role == PK_ROLE_SHELL || path.role == PK_ROLE_HOLE;
        if (is_ring && (pk_line_area(path.line) > 0) != (path.role == PK_ROLE_SHELL))
            pk_points_reverse(path.line.points, path.line.count);
    }
    return true;
}

pk_line pk_drawing_thin(pk_arena *arena, pk_path path, double tolerance_mm) {
    if (path.role == PK_ROLE_POINT)
        return path.line;
    pk_box box = pk_line_box(path.line);
    if (pk_max(box.east - box.west, box.north - box.south) < tolerance_mm)
        return (pk_line){0};
    return pk_line_marked(arena, path.line, pk_thin_marks(arena, path.line, tolerance_mm, NULL));
}

static pk_plate *plate_for(const reader *reading, pk_plates *plates, const pk_map_symbol *symbol) {
    for (size_t i = plates->count; i-- > 0 && plates->items[i].layer == reading->layer;) {
        pk_plate *plate = &plates->items[i];
        if (plate->symbol.level == symbol->level && pk_same_legend_entry(&plate->symbol, symbol))
            return plate;
    }
    PK_PUSH(reading->arena, *plates,
            (pk_plate){
                .layer = reading->layer, .layer_index = reading->layer_index, .symbol = *symbol});
    return &plates->items[plates->count - 1];
}

/* A turned symbol is drawn as the small area that it is. */
static pk_path square_for(pk_arena *arena, pk_point centre, pk_map_symbol *symbol, double degrees) {
    pk_path square = {{PK_NEW(arena, pk_point, 5), 5, true}, PK_ROLE_SHELL};
    double casing_mm = pk_casing_mm(symbol);
    for (size_t i = 0; i < square.line.count; i++) {
        double radians = (45 - degrees + 90 * (double)(i % 4)) * PK_PI / 180;
        square.line.points[i] = pk_add_scaled(centre, (pk_point){cos(radians), sin(radians)},
                                              symbol->width_mm / 2 - casing_mm / sqrt(2));
    }
    *symbol = (pk_map_symbol){PK_MARK_AREA, symbol->casing,       symbol->fill,
                              casing_mm,    .level = INT_MAX / 2, .label = symbol->label};
    return square;
}

/* `row` starts with the feature's id and geometry. */
static pk_status add_feature(const reader *reading, pk_plates *plates, pk_query row,
                             const pk_map_symbol symbols[PK_MARK_COUNT], double degrees) {
    pk_drawing *drawing = reading->drawing;
    pk_stored_shape shape;
    if (!pk_drawing_decode(drawing, reading->arena, pk_query_blob(row, 1), &shape))
        return pk_fail(reading->error, PK_BAD_INPUT,
                       "%s: layer '%s', feature %lld: its stored geometry is damaged",
                       reading->path, reading->layer, (long long)pk_query_integer(row, 0));
    for (size_t i = 0; i < shape.path_count; i++) {
        pk_map_symbol symbol = symbols[pk_mark_of(shape.paths[i].role)];
        if (symbol.is_turned)
            shape.paths[i] =
                square_for(reading->arena, *shape.paths[i].line.points, &symbol, degrees);
        pk_plate *plate = plate_for(reading, plates, &symbol);
        PK_PUSH(reading->arena, plate->paths, shape.paths[i]);
        drawing->box = pk_box_union(drawing->box, pk_line_box(shape.paths[i].line));
    }
    return PK_OK;
}

static pk_status note_max_shift(const reader *reading, const bool *matches) {
    pk_limits limits;
    PK_OR_RETURN(pk_rules_limits(reading->arena, reading->rules, reading->layer, matches, 1,
                                 &limits, reading->error));
    reading->drawing->max_shift_mm =
        pk_max(reading->drawing->max_shift_mm, pk_farthest_shift(&limits));
    return PK_OK;
}

static pk_status read_map_layer(const reader *reading) {
    const char *geometry =
        pk_database_text(reading->database, reading->arena,
                         "SELECT column_name FROM gpkg_geometry_columns WHERE table_name = ?",
                         PK_VALUES(pk_text(reading->layer)));
    if (!geometry)
        return PK_OK;
    pk_arena *arena = reading->arena;
    pk_symbology symbology = pk_symbology_read(reading->database, arena, reading->rules,
                                               reading->layer, reading->strangers);
    bool is_turned = false;
    for (size_t i = 0; i < symbology.classes.count; i++) {
        PK_OR_RETURN(note_max_shift(reading, symbology.classes.items[i].matches));
        is_turned |= symbology.classes.items[i].symbols[PK_MARK_POINT].is_turned;
    }
    pk_status status = PK_OK;
    pk_query in_plane = pk_plane_map_query(reading->database);
    pk_query rows = pk_query_begin(
        reading->database,
        pk_arena_printf(arena, "SELECT _rowid_, %s, %s FROM %s ORDER BY 1",
                        pk_sql_name(arena, geometry), is_turned ? PK_DIRECTION_FIELD : "0",
                        pk_sql_name(arena, reading->layer)),
        PK_NO_VALUES);
    for (size_t i = 0; !status && i < symbology.features.count && pk_query_next(rows); i++) {
        pk_classified feature = symbology.features.items[i];
        const pk_symbol_class *group = &symbology.classes.items[feature.class_index];
        if (!in_plane.statement ||
            pk_query_run(in_plane, PK_VALUES(pk_text(reading->layer), pk_integer(feature.fid))))
            status = add_feature(
                reading, group->is_masked ? &reading->drawing->masked : &reading->drawing->map,
                in_plane.statement ? in_plane : rows, group->symbols, pk_query_real(rows, 2));
    }
    pk_query_end(in_plane);
    pk_query_end(rows);
    return status;
}

/* Its attributes are not stored, so all of it has the layer's symbol, under the layer's name. */
static pk_status read_source_layer(const reader *reading) {
    if (!pk_database_holds(reading->database, "perkal_source"))
        return PK_OK;
    pk_map_symbol plain[PK_MARK_COUNT];
    for (pk_mark mark = 0; mark < PK_MARK_COUNT; mark++) {
        plain[mark] = pk_rules_symbol(reading->arena, reading->rules, reading->layer, NULL,
                                      reading->strangers, mark);
        plain[mark].label = reading->layer;
    }
    const char *selected = pk_database_holds(reading->database, "perkal_lineage")
                               ? "NOT EXISTS (SELECT 1 FROM perkal_lineage l "
                                 "WHERE l.id = s.id AND l.rule = 'keep')"
                               : "1";
    pk_query rows = pk_query_begin(
        reading->database,
        pk_arena_printf(reading->arena,
                        "SELECT feature_id, geom FROM perkal_source s WHERE layer = ? AND %s",
                        selected),
        PK_VALUES(pk_text(reading->layer)));
    pk_status status = PK_OK;
    while (!status && pk_query_next(rows))
        status = add_feature(reading, &reading->drawing->source, rows, plain, 0);
    pk_query_end(rows);
    return status;
}

static int compare_plates(const void *first, const void *second) {
    const pk_plate *a = first;
    const pk_plate *b = second;
    if (a->symbol.mark == b->symbol.mark && a->symbol.level == b->symbol.level &&
        a->layer_index != b->layer_index)
        return a->layer_index < b->layer_index ? -1 : 1;
    return pk_compare_drawing_order(&a->symbol, &b->symbol);
}

void pk_plates_sort(pk_plates plates) {
    PK_SORT(plates, compare_plates);
}

static pk_status read_layers(void *context) {
    reader *reading = context;
    pk_drawing *drawing = reading->drawing;
    const pk_setting *name = pk_level_get(reading->rules->top, "name");
    drawing->title =
        name && name->text ? pk_arena_printf(reading->arena, "%s", name->text) : drawing->file_name;
    drawing->states_symbols = pk_rules_state_symbols(reading->rules);
    pk_status status = PK_OK;
    pk_query layers = pk_query_begin(
        reading->database, "SELECT ifnull(name, '') FROM perkal_layers ORDER BY id", PK_NO_VALUES);
    while (!status && pk_query_next(layers)) {
        reading->layer = pk_arena_printf(reading->arena, "%s", pk_query_text(layers, 0));
        reading->layer_index = drawing->layer_count++;
        status = read_map_layer(reading);
        if (!status)
            status = read_source_layer(reading);
        reading->strangers += !pk_has_theme(reading->layer);
    }
    pk_query_end(layers);
    pk_plates_sort(drawing->map);
    pk_plates_sort(drawing->source);
    if (drawing->box.west > drawing->box.east)
        drawing->box = (pk_box){0};
    return status ? status : pk_database_check(reading->database, reading->path, reading->error);
}

pk_status pk_drawing_read_scale(pk_database *database, const char *path, pk_drawing *drawing,
                                pk_error *error) {
    /* Wide enough for any scale in any unit, and keeps micrometres within an integer. */
    const double least = 1e-4;
    const double most = 1e12;
    pk_query run =
        pk_query_begin(database, "SELECT scale, units_per_mm FROM perkal_run", PK_NO_VALUES);
    if (pk_query_next(run)) {
        drawing->scale_denominator = pk_query_real(run, 0);
        drawing->units_per_mm = pk_query_real(run, 1);
    }
    pk_query_end(run);
    if (!(drawing->scale_denominator >= 1 && drawing->scale_denominator < most &&
          drawing->units_per_mm >= least && drawing->units_per_mm < most))
        return pk_fail(error, PK_BAD_INPUT, "%s: perkal_run has no usable scale", path);
    return PK_OK;
}

pk_status pk_drawing_read(pk_database *database, const char *path, pk_arena *arena,
                          pk_drawing *drawing, pk_error *error) {
    *drawing = (pk_drawing){.file_name = pk_file_name(path), .box = pk_box_empty()};
    PK_OR_RETURN(pk_result_check_judged(database, path, error));
    pk_status status = pk_drawing_read_scale(database, path, drawing, error);
    if (status)
        return status;
    reader reading = {
        .database = database, .path = path, .arena = arena, .error = error, .drawing = drawing};
    status = pk_result_read_rules(database, path, arena, &reading.rules, error);
    if (!status && pk_rules_scale(reading.rules) == 0)
        status = pk_fail(error, PK_BAD_INPUT, "%s: the stored rules have lost their scale", path);
    if (!status)
        status = pk_arena_try(arena, NULL, read_layers, &reading, error);
    pk_rules_free(reading.rules);
    return status;
}
