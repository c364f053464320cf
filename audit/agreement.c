#include "audit/agreement.h"

#include "geometry/graph/piece_index.h"
#include "geometry/index/point_table.h"
#include "measures/distance/proximity.h"
#include "model/attributes/fields.h"

/* A field is heeded if so many features have the value of the source feature nearest to them. */
static const double LEAST_FIDELITY = 0.5;
static const double MOST_CHANGES_AT_JOINTS = 0.02;
/* A feature this near, as a share of its tolerance, lies on its source whatever its values are. */
static const double EXACT_SHARE = 0.05;
/* A feature that agrees may be so many times as far away as the nearest. */
static const double RIVAL_FACTOR = 6;
static const double CLEAR_COVER = 0.9, RIVAL_NEARNESS = 0.7;

typedef struct heeded_field {
    size_t before, after;
    bool holds_along_lines;
} heeded_field;

typedef PK_LIST(heeded_field) heeded_fields;

struct pk_agreement {
    pk_arena *arena;
    const pk_comparison *comparison;
    heeded_fields *layers;
};

static bool agree_in(const pk_agreement *self, heeded_field field, uint32_t source,
                     uint32_t result) {
    const pk_attributes *before = self->comparison->source_attributes,
                        *after = self->comparison->result_attributes;
    PK_SCRATCH_SCOPE(self->arena);
    return pk_datums_agree(before->fetch(self->arena, before, source, field.before),
                           after->fetch(self->arena, after, result, field.after));
}

static bool is_faithful(const pk_agreement *self, pk_resemblances *const *likes,
                        pk_feature_range range, heeded_field field) {
    double tested = 0, agreeing = 0;
    for (uint32_t r = range.from; r < range.to; r++)
        if (likes[r] && likes[r]->count) {
            tested++;
            agreeing += agree_in(self, field, likes[r]->items->feature, r);
        }
    return tested > 0 && agreeing >= LEAST_FIDELITY * tested;
}

/* Pairs of source lines that share an end, one after the other. */
static pk_index_list find_joints(pk_arena *arena, const pk_dataset *source,
                                 pk_feature_range range) {
    pk_point_table ends = {0};
    pk_index_list firsts = {0}, pairs = {0};
    for (uint32_t f = range.from; f < range.to; f++)
        for (size_t i = 0; i < 2 * source->features[f].path_count; i++) {
            pk_line line = source->features[f].paths[i / 2].line;
            pk_point end = line.points[i % 2 ? line.count - 1 : 0];
            if (pk_point_table_add(arena, &ends, end)) {
                PK_PUSH(arena, firsts, f);
            } else if (firsts.count && firsts.items[pk_point_table_find(&ends, end)] != f) {
                PK_PUSH(arena, pairs, firsts.items[pk_point_table_find(&ends, end)]);
                PK_PUSH(arena, pairs, f);
            }
        }
    return pairs;
}

static bool holds_along_lines(const pk_agreement *self, pk_feature_range range,
                              pk_index_list joints, size_t field) {
    const pk_attributes *values = self->comparison->source_attributes;
    PK_SCRATCH_SCOPE(self->arena);
    pk_datum first = values->fetch(self->arena, values, range.from, field);
    bool varies = false;
    for (uint32_t f = range.from + 1; f < range.to && !varies; f++)
        varies = !pk_datums_agree(first, values->fetch(self->arena, values, f, field));
    double spare = MOST_CHANGES_AT_JOINTS * (double)joints.count / 2;
    for (size_t i = 0; varies && spare >= 0 && i < joints.count; i += 2)
        spare -= !pk_datums_agree(values->fetch(self->arena, values, joints.items[i], field),
                                  values->fetch(self->arena, values, joints.items[i + 1], field));
    return varies && spare >= 0;
}

static heeded_fields choose_fields(const pk_agreement *self, pk_resemblances *const *likes,
                                   uint32_t layer) {
    const pk_comparison *comparison = self->comparison;
    const pk_layer_fields *own = &comparison->source_attributes->layers[layer];
    pk_feature_range before = pk_features_of_layer(comparison->source, layer);
    pk_feature_range after = pk_features_of_layer(comparison->result, layer);
    heeded_fields chosen = {0};
    for (size_t i = 0; i < own->field_count; i++) {
        heeded_field field = {
            i, pk_field_find(comparison->result_attributes, layer, own->fields[i].name), false};
        if (field.after != PK_NO_FIELD && is_faithful(self, likes, after, field))
            PK_PUSH(self->arena, chosen, field);
    }
    if (!chosen.count || pk_range_has(comparison->source, before, PK_ROLE_SHELL) ||
        pk_range_has(comparison->source, before, PK_ROLE_POINT))
        return chosen;
    PK_SCRATCH_SCOPE(self->arena);
    pk_index_list joints = find_joints(self->arena, comparison->source, before);
    for (heeded_field *field = chosen.items; field < chosen.items + chosen.count; field++)
        field->holds_along_lines = !own->fields[field->before].is_key &&
                                   holds_along_lines(self, before, joints, field->before);
    return chosen;
}

pk_agreement *pk_agreement_of(pk_arena *arena, const pk_comparison *comparison,
                              pk_resemblances *const *likes) {
    size_t layer_count = comparison->source->layer_count;
    pk_agreement self = {arena, comparison, PK_ZEROED(arena, heeded_fields, layer_count)};
    for (uint32_t i = 0;
         i < layer_count && comparison->source_attributes && comparison->result_attributes; i++)
        self.layers[i] = choose_fields(&self, likes, i);
    return PK_COPY(arena, pk_agreement, &self, 1);
}

static size_t count_differences(const pk_agreement *self, uint32_t source, uint32_t result,
                                bool along_lines) {
    heeded_fields fields = self->layers[self->comparison->source->features[source].layer];
    size_t count = 0;
    for (size_t i = 0; i < fields.count; i++)
        count += (!along_lines || fields.items[i].holds_along_lines) &&
                 !agree_in(self, fields.items[i], source, result);
    return count;
}

void pk_prefer_agreeing(const pk_agreement *agreement, bool of_source, uint32_t feature,
                        double reach, double tolerance, pk_resemblances *likes) {
    size_t differences[PK_MOST_RESEMBLANCES], fewest = SIZE_MAX;
    uint32_t sources[PK_MOST_RESEMBLANCES], results[PK_MOST_RESEMBLANCES];
    if (likes->count < 2)
        return;
    for (size_t i = 0; i < likes->count; i++) {
        sources[i] = of_source ? feature : likes->items[i].feature;
        results[i] = of_source ? likes->items[i].feature : feature;
        differences[i] = count_differences(agreement, sources[i], results[i], false);
        fewest = differences[i] < fewest ? differences[i] : fewest;
    }
    pk_resemblances agreeing = {.cover = likes->cover};
    double nearness = 0;
    for (size_t i = 0; i < likes->count; i++)
        if (differences[i] == fewest) {
            agreeing.items[agreeing.count++] = likes->items[i];
            nearness += likes->items[i].nearness;
        }
    pk_resemblance nearest = *likes->items;
    double least = (1 - nearest.nearness) * reach, rival = (1 - agreeing.items->nearness) * reach;
    bool is_in_doubt =
        least > EXACT_SHARE * tolerance &&
        (rival <= pk_max(tolerance, RIVAL_FACTOR * least) ||
         (nearest.cover < CLEAR_COVER && nearness >= RIVAL_NEARNESS * nearest.nearness));
    if (differences[0] > fewest) {
        if (is_in_doubt)
            *likes = agreeing;
        return;
    }
    /* The others may be its other pieces or its members, so only those of other lines go. */
    for (size_t i = 0; i < likes->count; i++)
        if (differences[i] > fewest && !pk_are_of_other_lines(agreement, sources[i], results[i]))
            agreeing.items[agreeing.count++] = likes->items[i];
    *likes = agreeing;
}

bool pk_are_of_other_lines(const pk_agreement *agreement, uint32_t source, uint32_t result) {
    return count_differences(agreement, source, result, true) > 0;
}

bool pk_are_of_one_line(const pk_agreement *agreement, uint32_t source, uint32_t result) {
    heeded_fields fields = agreement->layers[agreement->comparison->source->features[source].layer];
    bool has_any = false;
    for (size_t i = 0; i < fields.count; i++)
        has_any |= fields.items[i].holds_along_lines;
    return has_any && !pk_are_of_other_lines(agreement, source, result);
}
