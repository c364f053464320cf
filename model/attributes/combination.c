#include "model/attributes/combination.h"

#include <stdlib.h>
#include <string.h>

#include "base/number.h"

static const pk_datum NO_VALUE = {.number = NAN};
static const char SEPARATOR[] = "; ";

typedef struct share {
    pk_datum value;
    double size;
} share;

double pk_size_of(const pk_feature *feature) {
    double area = 0, length = 0;
    for (size_t i = 0; i < feature->path_count; i++) {
        pk_path path = feature->paths[i];
        if (path.role == PK_ROLE_LINE)
            length += pk_line_length(path.line);
        else if (path.role != PK_ROLE_POINT)
            area += fabs(pk_line_area(path.line)) * (path.role == PK_ROLE_HOLE ? -1 : 1);
    }
    if (area > 0)
        return area;
    return length > 0 ? length : 1;
}

static pk_datum whole(int64_t integer) {
    return (pk_datum){.kind = PK_FIELD_INTEGER, .integer = integer, .number = (double)integer};
}

pk_datum pk_datum_as(pk_arena *arena, pk_datum datum, pk_field_kind kind) {
    if (datum.kind == kind)
        return datum;
    bool is_number = !isnan(datum.number);
    if (kind == PK_FIELD_REAL && is_number)
        return (pk_datum){.kind = kind, .number = datum.number};
    if (kind == PK_FIELD_INTEGER && datum.number == round(datum.number) &&
        fabs(datum.number) < 0x1p63)
        return whole((int64_t)datum.number);
    if (kind != PK_FIELD_TEXT || (!is_number && !datum.text))
        return NO_VALUE;
    if (is_number)
        datum.text = datum.kind == PK_FIELD_INTEGER
                         ? pk_arena_printf(arena, "%lld", (long long)datum.integer)
                         : pk_number_text(arena, datum.number);
    return (pk_datum){.kind = kind, .number = NAN, .text = datum.text};
}

static int compare_values(pk_datum a, pk_datum b) {
    if (a.text && b.text)
        return strcmp(a.text, b.text);
    if (a.kind == PK_FIELD_INTEGER)
        return (a.integer > b.integer) - (a.integer < b.integer);
    return (a.number > b.number) - (a.number < b.number);
}

static int by_value(const void *a, const void *b) {
    const share *first = a, *second = b;
    int order = compare_values(first->value, second->value);
    return order ? order : (first->size > second->size) - (first->size < second->size);
}

static pk_datum sum_of(const share *shares, size_t count) {
    pk_datum sum = shares[0].value;
    for (size_t i = 1; i < count; i++) {
        sum.number += shares[i].value.number;
        if (__builtin_add_overflow(sum.integer, shares[i].value.integer, &sum.integer))
            return NO_VALUE;
    }
    return sum;
}

static pk_datum mean_of(const share *shares, size_t count) {
    double sum = 0, size = 0;
    for (size_t i = 0; i < count; i++) {
        sum += shares[i].value.number * shares[i].size;
        size += shares[i].size;
    }
    double mean = sum / size;
    return (pk_datum){.kind = PK_FIELD_REAL,
                      .number = shares[0].value.kind == PK_FIELD_INTEGER ? round(mean) : mean};
}

static pk_datum list_of(pk_arena *arena, const share *shares, size_t count) {
    size_t room = 0;
    for (size_t i = 0; i < count; i++)
        room += strlen(shares[i].value.text) + sizeof SEPARATOR;
    char *text = PK_NEW(arena, char, room);
    char *end = stpcpy(text, shares[0].value.text);
    for (size_t i = 1; i < count; i++)
        if (compare_values(shares[i - 1].value, shares[i].value) != 0)
            end = stpcpy(stpcpy(end, SEPARATOR), shares[i].value.text);
    return (pk_datum){.kind = PK_FIELD_TEXT, .number = NAN, .text = text};
}

pk_datum pk_combine_values(pk_arena *arena, const pk_attributes *original, const pk_dataset *source,
                           const pk_field *field, const uint32_t *members, size_t count) {
    share *shares = PK_NEW(arena, share, count);
    size_t given = 0;
    for (size_t i = 0; i < count; i++) {
        const pk_feature *member = &source->features[members[i]];
        size_t at = pk_field_find(original, member->layer, field->name);
        pk_datum value =
            at == PK_NO_FIELD ? NO_VALUE : original->fetch(arena, original, members[i], at);
        value = pk_datum_as(arena, value, field->kind);
        if (!pk_datum_is_empty(value))
            shares[given++] = (share){value, pk_size_of(member)};
    }
    if (!given)
        return NO_VALUE;
    qsort(shares, given, sizeof *shares, by_value);
    pk_datum least = shares[0].value, most = shares[given - 1].value;
    switch (field->combination) {
    case PK_COMBINE_SUM:
        return sum_of(shares, given);
    case PK_COMBINE_MEAN:
        return pk_datum_as(arena, mean_of(shares, given), field->kind);
    case PK_COMBINE_MIN:
        return least;
    case PK_COMBINE_MAX:
        return most;
    case PK_COMBINE_LIST:
        return list_of(arena, shares, given);
    default:
        return compare_values(least, most) == 0 ? least : NO_VALUE;
    }
}
