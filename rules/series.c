/* The sheets of a series: the rules with one entry of `series` read over them. */

#include "base/zoom.h"
#include "rules/reader.h"
#include "rules/study/variant.h"

static const pk_yaml *entries_of(const pk_rules *rules) {
    const pk_setting *series = pk_level_get(rules->top, "series");
    return series ? series->tree : NULL;
}

double pk_entry_scale(const pk_yaml *entry) {
    double denominator = 0;
    pk_scale_read(pk_yaml_get(entry, "scale")->text, &denominator);
    return denominator;
}

/* The entry that has `index` others at larger scales. */
static const pk_yaml *entry_at(const pk_yaml *list, size_t index) {
    for (size_t i = 0; list && i < list->entries.count; i++) {
        double own = pk_entry_scale(list->entries.items[i].value);
        size_t larger = 0;
        for (size_t k = 0; k < list->entries.count; k++)
            larger += pk_entry_scale(list->entries.items[k].value) < own;
        if (larger == index)
            return list->entries.items[i].value;
    }
    return NULL;
}

/* An entry comes after the files' layers and overrides in the cascade, and before --set. So a
 * flag's value returns, and one of the files goes if the entry sets its key at a wider level. */
static void rank_values(pk_level *level, const pk_level *before, size_t key, bool overruled) {
    const pk_setting *earlier = before ? before->values[key] : NULL;
    if (earlier && earlier->forced)
        level->values[key] = earlier;
    else if (level->values[key] != earlier)
        overruled = true;
    else if (overruled)
        level->values[key] = NULL;
    for (size_t i = 0; i < level->children.count; i++) {
        pk_level *child = level->children.items[i];
        bool is_same = before && i < before->children.count &&
                       before->children.items[i]->place == child->place;
        rank_values(child, is_same ? before->children.items[i] : NULL, key, overruled);
    }
}

static pk_status apply_entry(const pk_rules_change *c, pk_rules_reader *reader, pk_level *top) {
    if (c->tree)
        PK_OR_RETURN(pk_read_tree(reader, c->tree, top));
    for (size_t k = 0; k < pk_key_count; k++) {
        pk_key_type type = pk_keys[k].type;
        if (type == PK_KEY_SERIES)
            top->values[k] = NULL;
        else if (type != PK_KEY_SCALE && type != PK_KEY_BOUNDS && type != PK_KEY_CHECKS)
            rank_values(top, c->rules->top, k, false);
    }
    return PK_OK;
}

/* How many zoom levels apart two scales are, without the noise of their rounding. */
static double levels_apart(double scale, double other) {
    return round(100 * fabs(log2(scale / other))) / 100;
}

/* The entry at the nearest scale, or at the larger of two; NULL if the rules' own is nearer. */
static const pk_yaml *entry_near(const pk_rules *rules, double scale) {
    const pk_yaml *nearest = NULL, *list = entries_of(rules);
    double least =
        pk_rules_scale(rules) > 0 ? levels_apart(pk_rules_scale(rules), scale) : INFINITY;
    for (size_t i = 0; list && i < list->entries.count; i++) {
        const pk_yaml *entry = list->entries.items[i].value;
        double apart = levels_apart(pk_entry_scale(entry), scale);
        if (apart < least ||
            (apart == least && (!nearest || pk_entry_scale(entry) < pk_entry_scale(nearest)))) {
            nearest = entry;
            least = apart;
        }
    }
    return nearest;
}

static pk_status apply_zoom(const pk_rules_change *c, pk_rules_reader *reader, pk_level *top) {
    PK_OR_RETURN(apply_entry(c, reader, top));
    pk_place place = {.source = "--zooms"};
    const char *text = pk_arena_printf(reader->arena, "z%d", c->rules->zooms.highest);
    const pk_yaml *scale = pk_yaml_scalar(reader->arena, text, false, place);
    return pk_read_tree(reader, pk_yaml_pair(reader->arena, "scale", scale, place), top);
}

size_t pk_rules_sheet_count(const pk_rules *rules) {
    if (rules->zooms.count)
        return rules->zooms.count;
    return entries_of(rules) ? entries_of(rules)->entries.count : 0;
}

pk_status pk_rules_sheet(const pk_rules *rules, size_t index, pk_rules **sheet, pk_error *error) {
    *sheet = NULL;
    if (index >= pk_rules_sheet_count(rules))
        return pk_fail(error, PK_BAD_USAGE, "the series has no sheet %zu", index);
    PK_OR_RETURN(pk_rules_borrow(rules, sheet, error));
    pk_rules_change change = {apply_entry, *sheet, error,
                              .tree = entry_at(entries_of(rules), index)};
    if (rules->zooms.count) {
        int zoom = pk_zoom_of_sheet(rules->zooms, index);
        (*sheet)->zooms = (pk_zooms){.highest = zoom};
        change.apply = apply_zoom;
        change.tree = entry_near(rules, pk_zoom_scale(zoom));
    }
    pk_status status = pk_rules_apply(change);
    if (status) {
        pk_rules_free(*sheet);
        *sheet = NULL;
    }
    return status;
}

/* The lengths for a screen replace those for paper that the rules have left as they were. */
static pk_status apply_screen(const pk_rules_change *c, pk_rules_reader *reader, pk_level *top) {
    (void)c;
    pk_level *screen = pk_level_new(reader->arena, NULL, NULL);
    PK_OR_RETURN(pk_read_built_in(reader, "screen", screen));
    for (size_t k = 0; k < pk_key_count; k++)
        if (screen->values[k] && top->values[k] && top->values[k]->built_in)
            top->values[k] = screen->values[k];
    return PK_OK;
}

pk_status pk_rules_set_zooms(pk_rules *rules, const char *zooms, pk_error *error) {
    const char *given = zooms ? zooms : "", *rest = given;
    int lowest = 0;
    bool is_read = pk_zoom_take(&rest, &lowest);
    int highest = lowest;
    if (is_read && *rest == '-') {
        rest++;
        is_read = pk_zoom_take(&rest, &highest);
    }
    if (!is_read || *rest || lowest > highest)
        return pk_fail(error, PK_BAD_USAGE,
                       "--zooms: '%s' is not a level from 0 to %d, nor a range of them with the "
                       "lowest first, such as 6-12",
                       given, PK_HIGHEST_ZOOM);
    PK_OR_RETURN(pk_rules_apply((pk_rules_change){.apply = apply_screen, rules, error}));
    rules->zooms = (pk_zooms){highest, (size_t)(highest - lowest) + 1};
    return PK_OK;
}
