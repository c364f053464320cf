#include "reports/pages/drawing.h"

#include "base/sort.h"
#include "base/text.h"
#include "geometry/thin.h"
#include "rules/level.h"
#include "rules/resolve.h"
#include "store/coordinates/plane_map.h"
#include "store/input/filter.h"
#include "store/tables/result.h"

/* Where the rules give no symbol_size. */
static const double POINT_DIAMETER_MM = 0.8;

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

/* What the overrides that match a feature make of its symbol. */
typedef struct pen {
    const bool *matches;
    const char *condition;
    double line_mm, point_mm;
} pen;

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

static pk_plate *plate_for(const reader *reading, pk_plates *plates, pk_role role,
                           const pen *with) {
    pk_mark mark = pk_mark_of(role);
    double width_mm = mark == PK_MARK_POINT ? with->point_mm : with->line_mm;
    for (size_t i = plates->count; i-- > 0 && plates->items[i].layer == reading->layer;) {
        pk_plate *plate = &plates->items[i];
        if (plate->symbol.mark == mark && plate->symbol.width_mm == width_mm &&
            strcmp(plate->condition ? plate->condition : "",
                   with->condition ? with->condition : "") == 0)
            return plate;
    }
    PK_PUSH(
        reading->arena, *plates,
        (pk_plate){.layer = reading->layer,
                   .layer_index = reading->layer_index,
                   .condition = with->condition,
                   .symbol = pk_symbol_for(reading->layer, reading->strangers, mark, width_mm)});
    return &plates->items[plates->count - 1];
}

/* `row` starts with the feature's id and geometry. */
static pk_status add_feature(const reader *reading, pk_plates *plates, pk_query row,
                             const pen *with) {
    pk_drawing *drawing = reading->drawing;
    pk_stored_shape shape;
    if (!pk_drawing_decode(drawing, reading->arena, pk_query_blob(row, 1), &shape))
        return pk_fail(reading->error, PK_BAD_INPUT,
                       "%s: layer '%s', feature %lld: its stored geometry is damaged",
                       reading->path, reading->layer, (long long)pk_query_integer(row, 0));
    for (size_t i = 0; i < shape.path_count; i++) {
        pk_plate *plate = plate_for(reading, plates, shape.paths[i].role, with);
        PK_PUSH(reading->arena, plate->paths, shape.paths[i]);
        drawing->box = pk_box_union(drawing->box, pk_line_box(shape.paths[i].line));
    }
    return PK_OK;
}

static pk_status measure_pen(const reader *reading, pen *made) {
    pk_limits limits;
    PK_OR_RETURN(pk_rules_limits(reading->arena, reading->rules, reading->layer, made->matches, 1,
                                 &limits, reading->error));
    made->line_mm = limits.line_width;
    made->point_mm = limits.symbol_size > 0 ? limits.symbol_size : POINT_DIAMETER_MM;
    reading->drawing->max_shift_mm = pk_max(reading->drawing->max_shift_mm, limits.max_shift);
    return PK_OK;
}

static pk_status make_pen(const reader *reading, const pen *plain, const bool *matches,
                          size_t count, pen *made) {
    *made = (pen){.matches = PK_COPY(reading->arena, bool, matches, count)};
    pk_status status = measure_pen(reading, made);
    if (status || (made->line_mm == plain->line_mm && made->point_mm == plain->point_mm))
        return status;
    for (size_t i = 0; i < count; i++) {
        const char *where = pk_rules_override_where(reading->rules, reading->layer, i).text;
        if (matches[i])
            made->condition =
                made->condition ? pk_arena_printf(reading->arena, "%s; %s", made->condition, where)
                                : pk_arena_printf(reading->arena, "%s", where);
    }
    return PK_OK;
}

/* An override may test a field that the map was written without. It then holds for no feature. */
static const char *condition_of(const reader *reading, size_t override) {
    const char *where = pk_rules_override_where(reading->rules, reading->layer, override).text;
    pk_database trial = *reading->database;
    pk_query_end(
        pk_filter_query(&trial, pk_arena_printf(reading->arena, "SELECT (%s\n) FROM %s", where,
                                                pk_sql_name(reading->arena, reading->layer))));
    return trial.status && strstr(trial.problem, "no such column") ? "0" : where;
}

/* Each feature's id and geometry, and whether each override holds for it. */
static pk_query query_features(const reader *reading, const char *geometry, size_t overrides) {
    pk_arena *arena = reading->arena;
    const char *columns = pk_sql_name(arena, geometry);
    for (size_t i = 0; i < overrides; i++)
        columns = pk_arena_printf(arena, "%s, (%s\n) IS TRUE", columns, condition_of(reading, i));
    return pk_filter_query(reading->database,
                           pk_arena_printf(arena, "SELECT _rowid_, %s FROM %s ORDER BY 1", columns,
                                           pk_sql_name(arena, reading->layer)));
}

static pk_status read_map_layer(const reader *reading, const pen *plain) {
    const char *geometry =
        pk_database_text(reading->database, reading->arena,
                         "SELECT column_name FROM gpkg_geometry_columns WHERE table_name = ?",
                         PK_VALUES(pk_text(reading->layer)));
    if (!geometry)
        return PK_OK;
    size_t count = pk_rules_override_count(reading->rules, reading->layer);
    bool *matches = PK_NEW(reading->arena, bool, count);
    PK_LIST(pen) pens = {0};
    pk_status status = PK_OK;
    pk_query in_plane = pk_plane_map_query(reading->database);
    pk_query rows = query_features(reading, geometry, count);
    while (!status && pk_query_next(rows)) {
        for (size_t i = 0; i < count; i++)
            matches[i] = pk_query_integer(rows, (int)i + 2) != 0;
        size_t at = 0;
        while (at < pens.count && memcmp(pens.items[at].matches, matches, count) != 0)
            at++;
        if (at == pens.count) {
            PK_PUSH(reading->arena, pens, (pen){0});
            status = make_pen(reading, plain, matches, count, &pens.items[at]);
        }
        if (!status && (!in_plane.statement ||
                        pk_query_run(in_plane, PK_VALUES(pk_text(reading->layer),
                                                         pk_integer(pk_query_integer(rows, 0))))))
            status = add_feature(reading, &reading->drawing->map,
                                 in_plane.statement ? in_plane : rows, &pens.items[at]);
    }
    pk_query_end(in_plane);
    pk_query_end(rows);
    return status;
}

static pk_status read_source_layer(const reader *reading, const pen *plain) {
    if (!pk_database_holds(reading->database, "perkal_source"))
        return PK_OK;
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
        status = add_feature(reading, &reading->drawing->source, rows, plain);
    pk_query_end(rows);
    return status;
}

static int compare_plates(const void *first, const void *second) {
    const pk_plate *a = first;
    const pk_plate *b = second;
    if (a->symbol.mark != b->symbol.mark)
        return a->symbol.mark < b->symbol.mark ? -1 : 1;
    if (a->symbol.level != b->symbol.level)
        return a->symbol.level - b->symbol.level;
    if (a->layer_index != b->layer_index)
        return a->layer_index < b->layer_index ? -1 : 1;
    if (a->symbol.width_mm != b->symbol.width_mm)
        return a->symbol.width_mm < b->symbol.width_mm ? -1 : 1;
    return strcmp(a->condition ? a->condition : "", b->condition ? b->condition : "");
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
    pk_status status = PK_OK;
    pk_query layers = pk_query_begin(
        reading->database, "SELECT ifnull(name, '') FROM perkal_layers ORDER BY id", PK_NO_VALUES);
    while (!status && pk_query_next(layers)) {
        reading->layer = pk_arena_printf(reading->arena, "%s", pk_query_text(layers, 0));
        reading->layer_index = drawing->layer_count++;
        pen plain = {0};
        status = measure_pen(reading, &plain);
        if (!status)
            status = read_map_layer(reading, &plain);
        if (!status)
            status = read_source_layer(reading, &plain);
        reading->strangers += !pk_symbol_is_known(reading->layer);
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
    if (!pk_database_holds(database, "perkal_quality"))
        return pk_fail(error, PK_BAD_INPUT,
                       "%s: holds no judged map; give an output of perkal generalize or audit",
                       path);
    pk_status status = pk_drawing_read_scale(database, path, drawing, error);
    if (status)
        return status;
    reader reading = {
        .database = database, .path = path, .arena = arena, .error = error, .drawing = drawing};
    status = pk_result_read_rules(database, path, arena, &reading.rules, error);
    if (!status)
        status = pk_arena_try(arena, NULL, read_layers, &reading, error);
    pk_rules_free(reading.rules);
    return status;
}
