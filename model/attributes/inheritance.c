#include "model/attributes/inheritance.h"

#include "base/sort.h"
#include "model/attributes/combination.h"

typedef struct pk_family_of {
    PK_LIST(uint32_t) members;
    uint32_t largest;
} family;

static const pk_legacy NOTHING = {.value = {.number = NAN}, .donor = PK_NO_INDEX};

static uint32_t origin_of(const pk_heritage *heritage, uint32_t feature) {
    return feature < heritage->source_count ? feature : heritage->lineage[feature].origin;
}

/* A town that collapses into a place which was there already is no part of that place. */
static bool joins_heir(const pk_heritage *heritage, uint32_t feature) {
    const pk_lineage_record *record = &heritage->lineage[feature];
    return record->heir != PK_NO_INDEX &&
           (record->heir >= heritage->source_count || record->fate == PK_MERGED);
}

typedef struct member_key {
    uint32_t layer, feature;
    int64_t fid;
} member_key;

static int by_key(const void *one, const void *other) {
    const member_key *a = one, *b = other;
    return a->layer != b->layer ? PK_COMPARE(a->layer, b->layer) : PK_COMPARE(a->fid, b->fid);
}

/* Lists each member once, by id. Of equals the heir is the largest, and then the lowest id. */
static void settle(pk_arena *arena, const pk_heritage *heritage, family *own) {
    uint32_t *members = own->members.items;
    member_key *keys = PK_NEW(arena, member_key, own->members.count);
    for (size_t i = 0; i < own->members.count; i++)
        keys[i] = (member_key){heritage->map->features[members[i]].layer, members[i],
                               heritage->map->features[members[i]].fid};
    qsort(keys + 1, own->members.count - 1, sizeof *keys, by_key);
    size_t count = 1;
    for (size_t i = 1; i < own->members.count; i++)
        if (keys[i].feature != members[0] && keys[i].feature != members[count - 1])
            members[count++] = keys[i].feature;
    own->members.count = count;
    own->largest = members[0];
    /* A building or a face that stands for others is still itself. */
    const pk_feature *heir = &heritage->map->features[members[0]];
    if (!heritage->original->dataset || heir->is_solid ||
        heritage->original->layers[heir->layer].is_coverage)
        return;
    const pk_feature *features = heritage->original->dataset->features;
    double most = pk_size_of(&features[members[0]]);
    for (size_t i = 1; i < count; i++) {
        const pk_feature *member = &features[members[i]];
        double size = member->layer == features[members[0]].layer ? pk_size_of(member) : 0;
        if (size > most || (size == most && own->largest != members[0] &&
                            member->fid < features[own->largest].fid)) {
            most = size;
            own->largest = members[i];
        }
    }
}

/* `ends` remembers each answer, so that a long line of heirs is walked once. */
static uint32_t last_heir(const pk_heritage *heritage, uint32_t *ends, uint32_t feature) {
    uint32_t end = feature;
    for (size_t steps = 0; ends[end] != end && steps < heritage->family_count; steps++)
        end = ends[end];
    while (ends[feature] != end) {
        uint32_t next = ends[feature];
        ends[feature] = end;
        feature = next;
    }
    return end;
}

pk_heritage pk_heritage_of(pk_arena *arena, const pk_attributes *original,
                           const pk_lineage_record *lineage, size_t source_count,
                           const pk_dataset *map) {
    pk_heritage heritage = {original, lineage, source_count, .map = map};
    uint32_t first = 0;
    while (lineage && first < map->feature_count && !joins_heir(&heritage, first))
        first++;
    if (!lineage || first == map->feature_count)
        return heritage;
    heritage.family_count = map->feature_count;
    heritage.families = PK_ZEROED(arena, family, map->feature_count);
    uint32_t *ends = PK_NEW(arena, uint32_t, map->feature_count);
    for (uint32_t f = 0; f < map->feature_count; f++)
        ends[f] = joins_heir(&heritage, f) ? lineage[f].heir : f;
    for (uint32_t f = first; f < map->feature_count; f++) {
        uint32_t heir = last_heir(&heritage, ends, f);
        if (heir == f)
            continue;
        if (!heritage.families[heir].members.count)
            PK_PUSH(arena, heritage.families[heir].members, origin_of(&heritage, heir));
        PK_PUSH(arena, heritage.families[heir].members, origin_of(&heritage, f));
    }
    for (uint32_t f = 0; f < map->feature_count; f++)
        if (heritage.families[f].members.count)
            settle(arena, &heritage, &heritage.families[f]);
    for (size_t f = source_count; f < map->feature_count; f++)
        if (lineage[f].is_piece)
            heritage.families[f] = heritage.families[lineage[f].origin];
    return heritage;
}

static const family *family_of(const pk_heritage *heritage, uint32_t feature) {
    return feature < heritage->family_count && heritage->families[feature].members.count > 1
               ? &heritage->families[feature]
               : NULL;
}

const uint32_t *pk_taken_in(const pk_heritage *heritage, uint32_t feature, size_t *count) {
    const family *relatives = family_of(heritage, feature);
    *count = relatives ? relatives->members.count : 0;
    return relatives ? relatives->members.items : NULL;
}

bool pk_inherits_nothing(const pk_heritage *heritage, uint32_t feature) {
    return feature < heritage->source_count && !family_of(heritage, feature);
}

/* Towns that merge and then become a point combine as towns do, unless its layer says how. */
static const pk_field *combining_field(const pk_heritage *heritage, const pk_field *own,
                                       uint32_t origin) {
    uint32_t layer = heritage->map->features[origin].layer;
    size_t theirs = pk_field_find(heritage->original, layer, own->name);
    return own->combination != PK_COMBINE_LARGEST || theirs == PK_NO_FIELD
               ? own
               : &heritage->original->layers[layer].fields[theirs];
}

pk_legacy pk_inherit(pk_arena *arena, const pk_heritage *heritage, uint32_t feature, size_t field) {
    const pk_attributes *original = heritage->original;
    if (pk_inherits_nothing(heritage, feature))
        return (pk_legacy){original->fetch(arena, original, feature, field), feature, field};
    const pk_feature *features = heritage->map->features;
    const pk_field *own = &original->layers[features[feature].layer].fields[field];
    const family *relatives = family_of(heritage, feature);
    const pk_field *rule = combining_field(heritage, own, origin_of(heritage, feature));
    if (relatives && rule->combination != PK_COMBINE_LARGEST) {
        pk_datum value = pk_combine_values(arena, original, original->dataset, rule,
                                           relatives->members.items, relatives->members.count);
        return (pk_legacy){pk_datum_as(arena, value, own->kind), PK_NO_INDEX, 0};
    }
    uint32_t donor = relatives ? relatives->largest : origin_of(heritage, feature);
    size_t given = pk_field_find(original, features[donor].layer, own->name);
    if (given == PK_NO_FIELD)
        return NOTHING;
    const pk_field *theirs = &original->layers[features[donor].layer].fields[given];
    if (feature >= heritage->source_count && (own->is_key || theirs->is_key))
        return NOTHING;
    pk_datum value = original->fetch(arena, original, donor, given);
    return own->kind == theirs->kind
               ? (pk_legacy){value, donor, given}
               : (pk_legacy){pk_datum_as(arena, value, own->kind), PK_NO_INDEX, 0};
}
