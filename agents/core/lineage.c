#include "agents/core/lineage.h"

#include <string.h>

#include "geometry/graph/piece_index.h"
#include "model/attributes/inheritance.h"

uint32_t pk_last_heir(const pk_lineage_record *records, const pk_dataset *map, uint32_t feature) {
    for (size_t steps = 0; records[feature].heir != PK_NO_INDEX && steps < map->feature_count;
         steps++)
        feature = records[feature].heir;
    return feature;
}

static pk_relatives *as_relatives(pk_arena *arena, const pk_index_list *lists, size_t count) {
    pk_relatives *relatives = PK_NEW(arena, pk_relatives, count);
    for (size_t i = 0; i < count; i++)
        relatives[i] = (pk_relatives){lists[i].items, lists[i].count};
    return relatives;
}

bool pk_is_thinning_rule(const char *rule) {
    static const char *const keys[] = {"density.", "select.", "size.min_length"};
    for (size_t i = 0; rule && i < PK_COUNT(keys); i++)
        if (strncmp(rule, keys[i], strlen(keys[i])) == 0)
            return true;
    return false;
}

pk_lineage pk_lineage_of_records(pk_arena *arena, const pk_lineage_record *records,
                                 size_t source_count, const pk_dataset *map) {
    pk_index_list *heirs = PK_ZEROED(arena, pk_index_list, source_count);
    pk_index_list *ancestors = PK_ZEROED(arena, pk_index_list, map->feature_count);
    bool *excused = PK_ZEROED(arena, bool, source_count);
    bool *gives_ground = PK_ZEROED(arena, bool, source_count);
    const char **thinned_by = PK_ZEROED(arena, const char *, source_count);
    for (uint32_t f = 0; f < map->feature_count; f++) {
        uint32_t ancestor = f < source_count ? f : records[f].origin;
        uint32_t heir = pk_last_heir(records, map, f);
        const char *rule = records[heir].rule;
        /* One that is empty by no rule never had a geometry. */
        if (!map->features[heir].path_count && rule) {
            if (f >= source_count)
                continue;
            excused[f] = strcmp(rule, "size.min_area") != 0;
            thinned_by[f] = pk_is_thinning_rule(rule) ? rule : NULL;
            gives_ground[f] = records[heir].gives_ground;
        } else if (!heirs[ancestor].count || heirs[ancestor].items[0] != heir) {
            PK_PUSH(arena, heirs[ancestor], heir);
            PK_PUSH(arena, ancestors[heir], ancestor);
        }
        /* The piece of a chain stands for all that the chain does. */
        for (size_t k = 0; records[f].is_piece && k < ancestors[ancestor].count; k++) {
            uint32_t member = ancestors[ancestor].items[k];
            if (member != ancestor) {
                PK_PUSH(arena, heirs[member], f);
                PK_PUSH(arena, ancestors[f], member);
            }
        }
    }
    return (pk_lineage){.heirs = as_relatives(arena, heirs, source_count),
                        .ancestors = as_relatives(arena, ancestors, map->feature_count),
                        .excused = excused,
                        .thinned_by = thinned_by,
                        .gives_ground = gives_ground};
}

static pk_datum fetch(pk_arena *arena, const pk_attributes *self, uint32_t feature, size_t field) {
    return pk_inherit(arena, self->context, feature, field).value;
}

static double *const *measures(pk_arena *arena, const pk_attributes *self, uint32_t feature,
                               const pk_feature *drawn) {
    const pk_heritage *heritage = self->context;
    uint32_t origin =
        feature < heritage->source_count ? feature : heritage->lineage[feature].origin;
    return pk_measures_of(arena, heritage->original, origin, drawn);
}

const pk_attributes *pk_descended_attributes(pk_arena *arena, const pk_attributes *original,
                                             const pk_lineage_record *records, size_t source_count,
                                             const pk_dataset *map) {
    if (!original)
        return NULL;
    pk_heritage context = pk_heritage_of(arena, original, records, source_count, map);
    pk_attributes attributes = {.layers = original->layers,
                                .fetch = fetch,
                                .measures = measures,
                                .context = PK_COPY(arena, pk_heritage, &context, 1)};
    return PK_COPY(arena, pk_attributes, &attributes, 1);
}
