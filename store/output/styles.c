#include "store/output/styles.h"

#include "base/message.h"
#include "base/sort.h"
#include "store/table.h"

static const pk_table_definition STYLES = {
    .name = "layer_styles",
    .description = "The style with which QGIS opens each layer",
    .columns = "f_table_catalog TEXT, f_table_schema TEXT, f_table_name TEXT, "
               "f_geometry_column TEXT, styleName TEXT, styleQML TEXT, styleSLD TEXT, "
               "useAsDefault BOOLEAN, description TEXT, owner TEXT, ui TEXT, update_time DATETIME"};

typedef struct style {
    const char *table;
    const char *template_name; /* NULL for the one that suits most features */
    const char *stroke, *fill; /* red, green, blue and opacity */
    double width_mm;
    const char *width_expression; /* NULL if all features have that width */
    bool zooms;                   /* the width holds at the map's scale, and grows with the zoom */
} style;

static const style OWN_STYLES[] = {
    {.table = "perkal_violations", .template_name = "violations"},
    {.table = "perkal_remarks", .template_name = "point", .stroke = "86,180,233,255"},
    {.table = "perkal_agents", .template_name = "classes"},
    {"perkal_states", "line", "0,158,115,255", .width_mm = 0.15},
    {"perkal_source", NULL, "150,150,150,255", "0,0,0,0", .width_mm = 0.15},
    {"perkal_revisions", NULL, "0,158,115,255", "0,0,0,0", .width_mm = 0.15},
    {.table = "segments", .template_name = "classes"},
    {"pockets", "polygon", "215,25,28,255", "215,25,28,110", .width_mm = 0.1},
    {"bends", "polygon", "0,114,178,255", "0,114,178,40", .width_mm = 0.1},
    {.table = "critical_points", .template_name = "point", .stroke = "40,40,40,255"},
};

/* Taken in turn, so that the layers of one map can be told apart. */
static const struct {
    const char *stroke, *fill;
} INKS[] = {{"40,40,40,255", "226,218,190,160"},
            {"150,50,30,255", "235,190,170,160"},
            {"20,90,160,255", "175,205,235,160"},
            {"30,110,60,255", "185,220,185,160"},
            {"110,60,140,255", "210,190,225,160"}};

typedef struct pen {
    int64_t fid;
    double width_mm;
} pen;

/* Written from a whole number, as printf's decimal mark follows the caller's locale. */
static const char *millimetres(pk_arena *arena, double width_mm) {
    long long nanometres = llround(width_mm * 1e6);
    int digits = 6;
    long long fraction = nanometres % 1000000;
    for (; digits > 1 && fraction % 10 == 0; digits--)
        fraction /= 10;
    return pk_arena_printf(arena, "%lld.%0*lld", nanometres / 1000000, digits, fraction);
}

/* A binary search, since QGIS would walk a list of ids anew for every feature. */
// NOLINTNEXTLINE(misc-no-recursion): the depth is the logarithm of the count
static const char *choice_among(pk_arena *arena, const pen *runs, size_t count) {
    if (count == 1)
        return millimetres(arena, runs->width_mm);
    size_t half = count / 2;
    return pk_arena_printf(arena, "if($id &lt; %lld, %s, %s)", (long long)runs[half].fid,
                           choice_among(arena, runs, half),
                           choice_among(arena, runs + half, count - half));
}

/* Widths are chosen by feature id, since QGIS would misread the overrides' SQLite conditions. */
static void set_widths(pk_arena *arena, const pk_styling *styling, uint32_t layer, style *look) {
    PK_LIST(pen) pens = {0};
    for (size_t i = 0; i < styling->map->feature_count; i++) {
        const pk_feature *feature = &styling->map->features[i];
        if (feature->layer == layer)
            PK_PUSH(arena, pens, (pen){feature->fid, styling->line_widths_mm[feature->rule]});
    }
    if (pens.count == 0)
        return;
    PK_SORT(pens, pk_compare_int64s); /* by feature id */
    size_t runs = 1;
    for (size_t i = 1; i < pens.count; i++) {
        if (pens.items[i].width_mm != pens.items[runs - 1].width_mm)
            pens.items[runs++] = pens.items[i];
    }
    if (runs > 1 || pens.items[0].width_mm != look->width_mm)
        look->width_expression = choice_among(arena, pens.items, runs);
}

/* A style serves one kind of geometry. QGIS opens the others of a mixed layer in its own. */
static const char *commonest_kind(pk_database *database, const char *table, const char *column,
                                  pk_arena *arena) {
    static const char *const names[] = {"point", "line", "polygon"};
    const size_t kind_of[] = {
        [PK_ROLE_POINT] = 0, [PK_ROLE_LINE] = 1, [PK_ROLE_SHELL] = 2, [PK_ROLE_HOLE] = 2};
    size_t counts[PK_COUNT(names)] = {0};
    size_t commonest = 1;
    pk_query rows =
        pk_query_begin(database,
                       pk_arena_printf(arena, "SELECT %1$s FROM %2$s WHERE %1$s NOT NULL LIMIT 100",
                                       pk_sql_name(arena, column), pk_sql_name(arena, table)),
                       PK_NO_VALUES);
    while (pk_query_next(rows)) {
        PK_SCRATCH_SCOPE(arena);
        pk_stored_shape shape;
        if (pk_shape_of_blob(arena, pk_query_blob(rows, 0), &shape) && shape.path_count) {
            size_t kind = kind_of[shape.paths[0].role];
            commonest = ++counts[kind] > counts[commonest] ? kind : commonest;
        }
    }
    pk_query_end(rows);
    return names[commonest];
}

static const char *template_named(const char *name) {
    const pk_style_template *found = pk_style_templates;
    while (found->name && strcmp(found->name, name) != 0)
        found++;
    return found->text;
}

/* Does nothing if the file has no such layer. No text of the user's goes into the XML. */
static void add_style(pk_database *database, pk_arena *arena, const pk_styling *styling,
                      style look) {
    const char *column = pk_database_text(
        database, arena, "SELECT column_name FROM gpkg_geometry_columns WHERE table_name = ?",
        PK_VALUES(pk_text(look.table)));
    if (!column)
        return;
    const char *name = look.template_name ? look.template_name
                                          : commonest_kind(database, look.table, column, arena);
    const char *width = millimetres(arena, look.width_mm);
    pk_database_run(
        database,
        "INSERT INTO layer_styles (f_table_catalog, f_table_schema, f_table_name, "
        "f_geometry_column, styleName, useAsDefault, description, styleQML) "
        "VALUES ('', '', ?, ?, 'perkal', 1, 'Made by Perkal', "
        "replace(replace(replace(replace(replace(replace(?, '@STROKE@', ?), '@FILL@', ?), "
        "'@WIDTH@', ?), '@SCALE@', ?), '@HAS_OVERRIDES@', ?), '@WIDTH_EXPRESSION@', ?))",
        PK_VALUES(pk_text(look.table), pk_text(column), pk_text(template_named(name)),
                  pk_text(look.stroke ? look.stroke : ""), pk_text(look.fill ? look.fill : ""),
                  pk_text(width), pk_integer(look.zooms ? llround(styling->scale_denominator) : -1),
                  pk_text(look.width_expression ? "true" : "false"),
                  pk_text(look.width_expression ? look.width_expression : width)));
}

static bool is_map_layer(const pk_dataset *map, const char *table) {
    return map && pk_find_name(map->layer_names, map->layer_count, table) < map->layer_count;
}

void pk_styles_write(pk_database *database, pk_arena *arena, const pk_styling *styling) {
    pk_table table = pk_table_create(database, arena, STYLES);
    pk_table_finish(&table);
    for (uint32_t i = 0; styling->map && i < styling->map->layer_count; i++) {
        PK_SCRATCH_SCOPE(arena);
        style look = {.table = styling->map->layer_names[i],
                      .stroke = INKS[i % PK_COUNT(INKS)].stroke,
                      .fill = INKS[i % PK_COUNT(INKS)].fill,
                      .width_mm = styling->line_widths_mm[styling->layer_rules[i]],
                      .zooms = true};
        set_widths(arena, styling, i, &look);
        add_style(database, arena, styling, look);
    }
    for (size_t i = 0; i < PK_COUNT(OWN_STYLES); i++)
        if (!is_map_layer(styling->map, OWN_STYLES[i].table))
            add_style(database, arena, styling, OWN_STYLES[i]);
}
