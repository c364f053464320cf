/* The sheets of a series: the rules with one entry of `series` read over them. */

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

size_t pk_rules_sheet_count(const pk_rules *rules) {
    return entries_of(rules) ? entries_of(rules)->entries.count : 0;
}

pk_status pk_rules_sheet(const pk_rules *rules, size_t index, pk_rules **sheet, pk_error *error) {
    *sheet = NULL;
    const pk_yaml *entry = entry_at(entries_of(rules), index);
    if (!entry)
        return pk_fail(error, PK_BAD_USAGE, "the series has no sheet %zu", index);
    pk_status status = pk_rules_borrow(rules, sheet, error);
    if (!status)
        status = pk_rules_apply((pk_rules_change){apply_entry, *sheet, error, .tree = entry});
    if (status) {
        pk_rules_free(*sheet);
        *sheet = NULL;
    }
    return status;
}
