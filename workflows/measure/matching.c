#include "workflows/measure/matching.h"

#include "base/message.h"
#include "base/sort.h"

typedef struct entry {
    const char *id;
    size_t record;
} entry;

typedef struct register_of_ids {
    pk_identity *ids; /* by record */
    entry *sorted;
    size_t count;
} register_of_ids;

const pk_source_layer *pk_matching_layer(const pk_source *a, const pk_source_layer *layer,
                                         const pk_source *b) {
    if (a->layers.count == 1 && b->layers.count == 1)
        return b->layers.items;
    return pk_source_find(b, layer->name);
}

static int by_id_and_record(const void *one, const void *other) {
    const entry *a = one, *b = other;
    int order = strcmp(a->id, b->id);
    return order ? order : PK_COMPARE(a->record, b->record);
}

static pk_status register_ids(pk_arena *arena, const pk_source_layer *layer, const char *field,
                              register_of_ids *found, pk_error *error) {
    size_t count = layer ? layer->records.count : 0;
    *found = (register_of_ids){NULL, PK_NEW(arena, entry, count), count};
    if (layer)
        PK_OR_RETURN(pk_identities_read(arena, layer, field, &found->ids, error));
    entry *sorted = found->sorted;
    for (size_t i = 0; i < count; i++)
        sorted[i] = (entry){found->ids[i].text, i};
    qsort(sorted, count, sizeof *sorted, by_id_and_record);
    for (size_t i = 1; i < count; i++)
        if (strcmp(sorted[i - 1].id, sorted[i].id) == 0)
            return pk_fail(error, PK_BAD_INPUT,
                           "%s: layer '%s': features %lld and %lld both have '%s' in the id field "
                           "'%s', which must be unique",
                           layer->input, layer->name,
                           (long long)layer->records.items[sorted[i - 1].record].fid,
                           (long long)layer->records.items[sorted[i].record].fid,
                           pk_excerpt(arena, sorted[i].id), field);
    return PK_OK;
}

static const entry *look_up(const register_of_ids *ids, pk_identity id) {
    return bsearch(&id.text, ids->sorted, ids->count, sizeof(entry), pk_compare_strings);
}

pk_status pk_match_features(pk_arena *arena, const pk_source_layer *a, const pk_source_layer *b,
                            const char *field, pk_matches *matches, pk_error *error) {
    *matches = (pk_matches){0};
    register_of_ids in_a;
    register_of_ids in_b;
    PK_OR_RETURN(register_ids(arena, a, field, &in_a, error));
    PK_OR_RETURN(register_ids(arena, b, field, &in_b, error));
    for (size_t i = 0; i < in_a.count; i++) {
        const entry *partner = look_up(&in_b, in_a.ids[i]);
        PK_PUSH(arena, *matches,
                (pk_match){in_a.ids[i], &a->records.items[i],
                           b && partner ? &b->records.items[partner->record] : NULL});
    }
    for (size_t i = 0; b && i < in_b.count; i++)
        if (!look_up(&in_a, in_b.ids[i]))
            PK_PUSH(arena, *matches, (pk_match){in_b.ids[i], NULL, &b->records.items[i]});
    return PK_OK;
}

pk_status pk_match_pieces(pk_arena *arena, const pk_source_layer *a, const pk_source_layer *b,
                          const char *field, pk_matches *matches, pk_error *error) {
    *matches = (pk_matches){0};
    register_of_ids in_a;
    pk_identity *ids = NULL;
    PK_OR_RETURN(register_ids(arena, a, field, &in_a, error));
    PK_OR_RETURN(pk_identities_read(arena, b, field, &ids, error));
    for (size_t i = 0; i < b->records.count; i++) {
        const entry *whole = look_up(&in_a, ids[i]);
        PK_PUSH(arena, *matches,
                (pk_match){ids[i], whole ? &a->records.items[whole->record] : NULL,
                           &b->records.items[i]});
    }
    return PK_OK;
}
