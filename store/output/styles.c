#include "store/output/styles.h"

#include "base/message.h"
#include "base/sort.h"
#include "store/output/qgis_project.h"
#include "store/output/styles_filter.h"
#include "store/output/styles_qml.h"
#include "store/table.h"

static const pk_table_definition STYLES = {
    .name = "layer_styles",
    .description = "The style with which QGIS opens each layer",
    .columns = "f_table_catalog TEXT, f_table_schema TEXT, f_table_name TEXT, "
               "f_geometry_column TEXT, styleName TEXT, styleQML TEXT, styleSLD TEXT, "
               "useAsDefault BOOLEAN, description TEXT, owner TEXT, ui TEXT, update_time DATETIME"};

/* The layers of Perkal's own. Their sizes hold on the screen. */
typedef struct own_style {
    const char *table;
    const char *template_name; /* or else the symbol */
    pk_map_symbol symbol;      /* PK_MARK_COUNT stands for the layer's commonest mark */
} own_style;

static const double DOT_MM = 1.2;

static const own_style OWN_STYLES[] = {
    {"perkal_violations", .template_name = "violations"},
    {"perkal_remarks", .symbol = {PK_MARK_POINT, .stroke = "#56b4e9"}},
    {"perkal_density", .template_name = "density"},
    {"perkal_agents", .template_name = "classes"},
    {"perkal_states", .symbol = {PK_MARK_LINE, "#009e73", .width_mm = 0.15}},
    {"perkal_source", .symbol = {PK_MARK_COUNT, "#969696", .width_mm = 0.15}},
    {"perkal_revisions", .symbol = {PK_MARK_COUNT, "#009e73", .width_mm = 0.15}},
    {"segments", .template_name = "classes"},
    {"pockets", .symbol = {PK_MARK_AREA, "#d7191c", "#d7191c6e", .width_mm = 0.1}},
    {"bends", .symbol = {PK_MARK_AREA, "#0072b2", "#0072b228", .width_mm = 0.1}},
    {"critical_points", .symbol = {PK_MARK_POINT, .stroke = "#282828"}},
};

/* NULL if the file has no such layer. */
static const char *geometry_column(pk_database *database, pk_arena *arena, const char *table) {
    return pk_database_text(database, arena,
                            "SELECT column_name FROM gpkg_geometry_columns WHERE table_name = ?",
                            PK_VALUES(pk_text(table)));
}

/* A style serves one kind of geometry. QGIS opens the others of a mixed layer in its own. */
static pk_mark commonest_mark(pk_database *database, pk_arena *arena, const char *table,
                              const char *column) {
    size_t counts[PK_MARK_COUNT] = {0};
    pk_mark commonest = PK_MARK_LINE;
    pk_query rows =
        pk_query_begin(database,
                       pk_arena_printf(arena, "SELECT %1$s FROM %2$s WHERE %1$s NOT NULL LIMIT 100",
                                       pk_sql_name(arena, column), pk_sql_name(arena, table)),
                       PK_NO_VALUES);
    while (pk_query_next(rows)) {
        PK_SCRATCH_SCOPE(arena);
        pk_stored_shape shape;
        if (pk_shape_of_blob(arena, pk_query_blob(rows, 0), &shape) && shape.path_count) {
            pk_mark mark = pk_mark_of(shape.paths[0].role);
            commonest = ++counts[mark] > counts[commonest] ? mark : commonest;
        }
    }
    pk_query_end(rows);
    return commonest;
}

static const char *template_named(const char *name) {
    const pk_style_template *found = pk_style_templates;
    while (found->name && strcmp(found->name, name) != 0)
        found++;
    return found->text;
}

static void add_style(pk_database *database, const char *table, const char *column,
                      const char *qml) {
    pk_database_run(database,
                    "INSERT INTO layer_styles (f_table_catalog, f_table_schema, f_table_name, "
                    "f_geometry_column, styleName, useAsDefault, description, styleQML) "
                    "VALUES ('', '', ?, ?, 'perkal', 1, 'Made by Perkal', ?)",
                    PK_VALUES(pk_text(table), pk_text(column), pk_text(qml)));
}

static void style_own_layer(pk_database *database, pk_arena *arena, const own_style *style) {
    const char *column = geometry_column(database, arena, style->table);
    if (!column)
        return;
    pk_style_rule rule = {style->symbol, ""};
    if (rule.symbol.mark == PK_MARK_COUNT)
        rule.symbol.mark = commonest_mark(database, arena, style->table, column);
    if (rule.symbol.mark == PK_MARK_POINT)
        rule.symbol =
            (pk_map_symbol){PK_MARK_POINT, .fill = rule.symbol.stroke, .width_mm = DOT_MM};
    add_style(database, style->table, column,
              style->template_name ? template_named(style->template_name)
                                   : pk_style_qml(arena, style->table, &rule, 1, 0));
}

typedef PK_LIST(pk_style_rule) style_rules;

/* Classes with the same symbol share a rule. */
static void add_rule(pk_arena *arena, style_rules *rules, pk_style_rule rule) {
    for (size_t i = 0; i < rules->count; i++) {
        pk_style_rule *known = &rules->items[i];
        if (known->symbol.level == rule.symbol.level &&
            pk_same_legend_entry(&known->symbol, &rule.symbol)) {
            known->filter = pk_arena_printf(arena, "%s OR %s", known->filter, rule.filter);
            return;
        }
    }
    PK_PUSH(arena, *rules, rule);
}

static int compare_rules(const void *first, const void *second) {
    const pk_style_rule *a = first, *b = second;
    return pk_compare_drawing_order(&a->symbol, &b->symbol);
}

typedef struct styler {
    pk_database *database;
    pk_arena *arena;
    const pk_rules *rules;
    const pk_dataset *map;
    PK_LIST(pk_project_layer) layers;
} styler;

static pk_project_layer layer_for(const styler *s, const char *table, const pk_symbology *symbology,
                                  const char **filters, pk_mark mark) {
    style_rules drawn = {0};
    /* The first class meets no condition, so it is not masked. */
    PK_PUSH(s->arena, drawn, (pk_style_rule){symbology->classes.items->symbols[mark], filters[0]});
    bool masks = false;
    for (size_t i = 1; i < symbology->classes.count; i++) {
        const pk_symbol_class *group = &symbology->classes.items[i];
        masks |= group->is_masked;
        if (!group->is_masked)
            add_rule(s->arena, &drawn, (pk_style_rule){group->symbols[mark], filters[i]});
    }
    if (drawn.count == 1 && !masks)
        drawn.items->filter = "";
    PK_SORT(drawn, compare_rules);
    return (pk_project_layer){
        drawn.items->symbol, table,
        .qml = pk_style_qml(s->arena, table, drawn.items, drawn.count, pk_rules_scale(s->rules))};
}

/* A bit for each mark. */
static unsigned marks_in(const pk_dataset *map, size_t layer) {
    unsigned marks = 0;
    for (const pk_feature *own = map->features; own < map->features + map->feature_count; own++)
        if (own->layer == layer && own->path_count)
            marks |= 1U << pk_mark_of(own->paths->role);
    return marks;
}

static void style_map_layer(styler *s, size_t layer, size_t strangers) {
    const char *table = s->map->layer_names[layer];
    const char *column = geometry_column(s->database, s->arena, table);
    if (!column)
        return;
    pk_mark commonest = commonest_mark(s->database, s->arena, table, column);
    unsigned marks = marks_in(s->map, layer) | 1U << commonest;
    pk_symbology symbology = pk_symbology_read(s->database, s->arena, s->rules, table, strangers);
    const char **filters = pk_style_filters(s->database, s->arena, &symbology);
    for (pk_mark mark = 0; mark < PK_MARK_COUNT; mark++) {
        if (!(marks & 1U << mark))
            continue;
        pk_project_layer own = layer_for(s, table, &symbology, filters, mark);
        own.is_one_of_several = marks != 1U << mark;
        PK_PUSH(s->arena, s->layers, own);
        if (mark == commonest)
            add_style(s->database, table, column, own.qml);
    }
}

static int compare_layers(const void *first, const void *second) {
    const pk_project_layer *a = first, *b = second;
    return PK_IN_TURN(pk_compare_drawing_order(&a->lowest, &b->lowest), strcmp(a->table, b->table));
}

static bool is_map_layer(const pk_dataset *map, const char *table) {
    return map && pk_find_name(map->layer_names, map->layer_count, table) < map->layer_count;
}

void pk_styles_write(pk_database *database, pk_arena *arena, const pk_rules *rules,
                     const pk_dataset *map, const char *file_name) {
    PK_SCRATCH_SCOPE(arena);
    pk_table table = pk_table_create(database, arena, STYLES);
    pk_table_finish(&table);
    styler s = {database, arena, rules, .map = map};
    for (size_t i = 0, strangers = 0; map && i < map->layer_count; i++) {
        style_map_layer(&s, i, strangers);
        strangers += !pk_has_theme(map->layer_names[i]);
    }
    for (size_t i = 0; i < PK_COUNT(OWN_STYLES); i++)
        if (!is_map_layer(map, OWN_STYLES[i].table))
            style_own_layer(database, arena, &OWN_STYLES[i]);
    if (!file_name || !s.layers.count)
        return;
    PK_SORT(s.layers, compare_layers);
    PK_PUSH(arena, s.layers,
            (pk_project_layer){.table = "perkal_violations", .qml = template_named("violations")});
    pk_qgis_project_write(database, arena, file_name, s.layers.items, s.layers.count);
}
