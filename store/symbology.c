#include "store/symbology.h"

#include <string.h>

#include "model/attributes/contour_marks.h"
#include "model/attributes/measured_fields.h"
#include "rules/resolve.h"
#include "store/input/fields/filter.h"
#include "store/table.h"

static const double INDEX_CONTOUR_WIDENING = 2;

enum { MOST_COLORED_CLASSES = 64 };

static const pk_table_definition OVERRIDES = {
    .name = "perkal_overrides",
    .description = "The features of each override that tests a field which the map lacks",
    .columns = "layer TEXT NOT NULL, override INTEGER NOT NULL, feature_id INTEGER NOT NULL"};

static bool lacks_field(const pk_database *database, pk_arena *arena, const char *layer,
                        const char *where) {
    pk_database trial = *database;
    pk_query_end(pk_filter_query(
        &trial, pk_arena_printf(arena, "SELECT (%s\n) FROM %s", where, pk_sql_name(arena, layer))));
    return trial.status && strstr(trial.problem, "no such column");
}

void pk_symbology_store(pk_database *database, pk_arena *arena, const pk_rules *rules,
                        const pk_dataset *map, const pk_override_matches *by_rule) {
    bool **is_lost = PK_NEW(arena, bool *, map->layer_count), any = false;
    for (size_t layer = 0; layer < map->layer_count; layer++) {
        const char *name = map->layer_names[layer];
        size_t count = pk_rules_override_count(rules, name);
        is_lost[layer] = PK_NEW(arena, bool, count);
        for (size_t i = 0; i < count; i++)
            any |= is_lost[layer][i] =
                lacks_field(database, arena, name, pk_rules_override_where(rules, name, i).text);
    }
    if (!any)
        return;
    pk_table table = pk_table_create(database, arena, OVERRIDES);
    for (size_t f = 0; f < map->feature_count; f++) {
        const pk_feature *feature = &map->features[f];
        const char *name = map->layer_names[feature->layer];
        pk_override_matches found = by_rule[feature->rule];
        bool is_shown = feature->path_count && found.layer == feature->layer;
        for (size_t i = 0; is_shown && i < pk_rules_override_count(rules, name); i++)
            if (found.matches[i] && is_lost[feature->layer][i])
                pk_table_add(&table,
                             PK_VALUES(pk_text(name), pk_count(i), pk_integer(feature->fid)));
    }
    pk_table_finish(&table);
}

static const char *condition_of(pk_database *database, pk_arena *arena, const pk_rules *rules,
                                const char *layer, size_t override) {
    const char *where = pk_rules_override_where(rules, layer, override).text;
    if (!lacks_field(database, arena, layer, where))
        return pk_arena_printf(arena, "%s", where);
    if (!pk_database_holds(database, OVERRIDES.name))
        return "0";
    return pk_arena_printf(arena,
                           "_rowid_ IN (SELECT feature_id FROM perkal_overrides "
                           "WHERE layer = %s AND override = %zu)",
                           pk_sql_text(arena, layer), override);
}

/* Adds the field as a condition and gives its place, or SIZE_MAX if the layer has no such flag. */
static size_t add_flag(pk_database *database, pk_arena *arena, pk_symbology *made,
                       const char *field) {
    if (!pk_database_integer(database,
                             "SELECT count(*) FROM pragma_table_info(?) WHERE name = ? AND "
                             "(type LIKE 'BOOLEAN' OR type LIKE '%INT%')",
                             PK_VALUES(pk_text(made->layer), pk_text(field))))
        return SIZE_MAX;
    PK_PUSH(arena, made->conditions, field);
    return made->conditions.count - 1;
}

static size_t add_direction(pk_database *database, pk_arena *arena, pk_symbology *made) {
    if (!pk_database_integer(
            database, "SELECT count(*) FROM pragma_table_info(?) WHERE name = ? AND type = 'REAL'",
            PK_VALUES(pk_text(made->layer), pk_text(PK_DIRECTION_FIELD))))
        return SIZE_MAX;
    PK_PUSH(arena, made->conditions, PK_DIRECTION_FIELD " IS NOT NULL");
    return made->conditions.count - 1;
}

/* Adds a condition for each class of a coverage, and returns their codes. */
static pk_names add_codes(pk_database *database, pk_arena *arena, const pk_rules *rules,
                          pk_symbology *made) {
    const pk_setting *field =
        pk_level_get(pk_level_layer(rules->top, made->layer), "coverage.class");
    pk_names codes = {0};
    if (!field ||
        !pk_database_integer(
            database, "SELECT count(*) FROM pragma_table_info(?) WHERE name = ? COLLATE NOCASE",
            PK_VALUES(pk_text(made->layer), pk_text(field->text))))
        return codes;
    const char *name = pk_sql_name(arena, field->text);
    pk_query rows = pk_query_begin(
        database,
        pk_arena_printf(arena,
                        "SELECT CAST(%s AS TEXT), quote(%s) FROM %s WHERE %s NOT NULL "
                        "GROUP BY 1 ORDER BY count(*) DESC, 1 LIMIT %d",
                        name, name, pk_sql_name(arena, made->layer), name, MOST_COLORED_CLASSES),
        PK_NO_VALUES);
    while (pk_query_next(rows)) {
        PK_PUSH(arena, codes, pk_arena_printf(arena, "%s", pk_query_text(rows, 0)));
        PK_PUSH(arena, made->conditions,
                pk_arena_printf(arena, "%s = %s", name, pk_query_text(rows, 1)));
    }
    pk_query_end(rows);
    return codes;
}

static size_t class_of(pk_arena *arena, pk_symbology *made, const bool *matches) {
    size_t count = made->conditions.count;
    for (size_t i = 0; i < made->classes.count; i++)
        if (memcmp(made->classes.items[i].matches, matches, count * sizeof *matches) == 0)
            return i;
    PK_PUSH(arena, made->classes,
            (pk_symbol_class){.matches = PK_COPY(arena, bool, matches, count)});
    return made->classes.count - 1;
}

static void classify(pk_database *database, pk_arena *arena, pk_symbology *made) {
    bool *matches = PK_ZEROED(arena, bool, made->conditions.count);
    class_of(arena, made, matches);
    const char *columns = "_rowid_";
    for (size_t i = 0; i < made->conditions.count; i++)
        columns = pk_arena_printf(arena, "%s, (%s\n) IS TRUE", columns, made->conditions.items[i]);
    pk_query rows =
        pk_filter_query(database, pk_arena_printf(arena, "SELECT %s FROM %s ORDER BY 1", columns,
                                                  pk_sql_name(arena, made->layer)));
    while (pk_query_next(rows)) {
        for (size_t i = 0; i < made->conditions.count; i++)
            matches[i] = pk_query_integer(rows, (int)i + 1) != 0;
        pk_classified feature = {pk_query_integer(rows, 0), class_of(arena, made, matches)};
        PK_PUSH(arena, made->features, feature);
    }
    pk_query_end(rows);
}

pk_symbology pk_symbology_read(pk_database *database, pk_arena *arena, const pk_rules *rules,
                               const char *layer, size_t strangers) {
    pk_symbology made = {.layer = layer, .override_count = pk_rules_override_count(rules, layer)};
    for (size_t i = 0; i < made.override_count; i++)
        PK_PUSH(arena, made.conditions, condition_of(database, arena, rules, layer, i));
    bool is_relief = pk_level_get(pk_level_layer(rules->top, layer), "contours.height") != NULL;
    size_t index = is_relief ? add_flag(database, arena, &made, PK_INDEX_FIELD) : SIZE_MAX;
    size_t masked = is_relief ? add_flag(database, arena, &made, PK_MASKED_FIELD) : SIZE_MAX;
    size_t turned = add_direction(database, arena, &made);
    size_t first_code = made.conditions.count;
    pk_names codes = add_codes(database, arena, rules, &made);
    classify(database, arena, &made);
    for (size_t i = 0; i < made.classes.count; i++) {
        pk_symbol_class *group = &made.classes.items[i];
        group->is_masked = masked != SIZE_MAX && group->matches[masked];
        for (pk_mark mark = 0; mark < PK_MARK_COUNT; mark++)
            group->symbols[mark] =
                pk_rules_symbol(arena, rules, layer, group->matches, strangers, mark);
        group->symbols[PK_MARK_POINT].is_turned = turned != SIZE_MAX && group->matches[turned];
        for (size_t k = 0; k < codes.count; k++)
            if (group->matches[first_code + k])
                pk_color_class(arena, rules, layer, group->matches, codes.items[k],
                               &group->symbols[PK_MARK_AREA]);
        if (index != SIZE_MAX && group->matches[index]) {
            pk_map_symbol *line = &group->symbols[PK_MARK_LINE];
            line->width_mm *= INDEX_CONTOUR_WIDENING;
            line->label = pk_arena_printf(arena, "%s (index)", line->label);
        }
    }
    return made;
}
