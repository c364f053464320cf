#include "model/attributes/fields.h"

#include <inttypes.h>
#include <string.h>

/* Text formats keep about fifteen digits, and a sum loses some of those. */
static const double ROUNDING = 1e-12;

bool pk_datum_is_empty(pk_datum datum) {
    return datum.kind == PK_FIELD_NULL || (datum.text && !datum.text[strspn(datum.text, " \t")]);
}

bool pk_datums_agree(pk_datum one, pk_datum other) {
    if (pk_datum_is_empty(one) || pk_datum_is_empty(other))
        return pk_datum_is_empty(one) && pk_datum_is_empty(other);
    if (one.kind == PK_FIELD_OTHER || other.kind == PK_FIELD_OTHER)
        return true;
    if (one.kind == PK_FIELD_INTEGER && other.kind == PK_FIELD_INTEGER)
        return one.integer == other.integer;
    if (one.text && other.text)
        return strcmp(one.text, other.text) == 0;
    return one.number == other.number ||
           fabs(one.number - other.number) <= ROUNDING * fabs(one.number);
}

bool pk_features_agree(pk_arena *arena, const pk_attributes *attributes, uint32_t layer,
                       uint32_t one, uint32_t other) {
    const pk_layer_fields *own = &attributes->layers[layer];
    for (size_t i = 0; i < own->field_count; i++)
        if (!own->fields[i].is_key &&
            !pk_datums_agree(attributes->fetch(arena, attributes, one, i),
                             attributes->fetch(arena, attributes, other, i)))
            return false;
    return true;
}

const char *pk_datum_text(pk_arena *arena, pk_datum datum) {
    if (datum.kind == PK_FIELD_INTEGER)
        return pk_arena_printf(arena, "%" PRId64, datum.integer);
    if (datum.kind == PK_FIELD_REAL)
        return pk_arena_printf(arena, "%.12g", datum.number);
    if (datum.text)
        return pk_arena_printf(arena, "'%s'", datum.text);
    return datum.kind == PK_FIELD_NULL ? "null" : "a list or a blob";
}

size_t pk_code_index(pk_codes codes, pk_datum datum) {
    size_t i = 0;
    while (i < codes.count && !(datum.text ? strcmp(codes.items[i].name.text, datum.text) == 0
                                           : codes.items[i].number == datum.number))
        i++;
    return i;
}

double pk_rank_of(pk_arena *arena, const pk_attributes *attributes, const pk_layer_spec *rules,
                  uint32_t layer, uint32_t feature) {
    size_t field = rules->rank_field.text ? pk_field_find(attributes, layer, rules->rank_field.text)
                                          : PK_NO_FIELD;
    if (field == PK_NO_FIELD)
        return -INFINITY;
    pk_datum datum = attributes->fetch(arena, attributes, feature, field);
    if (!rules->rank_order.count)
        return isnan(datum.number) ? -INFINITY : datum.number;
    size_t index = pk_code_index(rules->rank_order, datum);
    return index < rules->rank_order.count ? (double)(rules->rank_order.count - index) : -INFINITY;
}

pk_group_key pk_group_key_of(pk_arena *arena, const pk_attributes *attributes,
                             const pk_layer_spec *rules, uint32_t layer) {
    size_t *fields = PK_NEW(arena, size_t, rules->group_by.count);
    pk_group_key key = {arena, attributes, fields, rules->group_by.count, NULL};
    for (size_t i = 0; i < key.field_count; i++) {
        fields[i] = pk_field_find(attributes, layer, rules->group_by.items[i].name.text);
        if (fields[i] == PK_NO_FIELD)
            key.lacking = rules->group_by.items[i].name.text;
    }
    return key;
}

bool pk_share_key(const void *key, uint32_t one, uint32_t other) {
    const pk_group_key *k = key;
    for (size_t i = 0; i < k->field_count; i++) {
        pk_datum first = k->attributes->fetch(k->arena, k->attributes, one, k->fields[i]);
        pk_datum second = k->attributes->fetch(k->arena, k->attributes, other, k->fields[i]);
        if (pk_datum_is_empty(first) || !pk_datums_agree(first, second))
            return false;
    }
    return true;
}
