#include "audit/contour_levels.h"

#include "measures/relief/crowding.h"

static void omit_in_layer(pk_arena *arena, const pk_comparison *comparison,
                          const pk_dataset *wanted, uint32_t layer, bool *omitted) {
    pk_relief source =
        pk_relief_of(arena, wanted, comparison->source_attributes, comparison->spec, layer);
    if (!source.levels.count)
        return;
    pk_index_relief(arena, &source);
    pk_interval_choice choice = pk_choose_interval(arena, &source);
    pk_interval allowed = choice.keeps_all ? (pk_interval){0} : choice.interval;
    double own = pk_relief_of(arena, comparison->result, comparison->result_attributes,
                              comparison->spec, layer)
                     .interval.step;
    if (!(source.rules->interval > 0) && source.interval.step > 0 && own > 0 &&
        own <= pk_next_round_interval(source.interval, choice.interval).step +
                   source.interval.tolerance)
        allowed = pk_interval_with_step(source.interval, own);
    for (size_t c = 0; c < source.contours.count; c++)
        omitted[source.contours.items[c].feature] =
            pk_height_off(allowed, source.contours.items[c].height) > 0;
}

static bool *find_omitted(pk_arena *arena, const pk_comparison *comparison) {
    bool *omitted = PK_ZEROED(arena, bool, comparison->source->feature_count);
    PK_SCRATCH_SCOPE(arena);
    pk_dataset wanted = pk_dataset_copy(arena, comparison->source);
    for (size_t f = 0; f < wanted.feature_count; f++)
        if (comparison->excused[f])
            wanted.features[f].path_count = 0;
    for (uint32_t layer = 0; layer < wanted.layer_count; layer++)
        omit_in_layer(arena, comparison, &wanted, layer, omitted);
    return omitted;
}

void pk_excuse_omitted_levels(pk_arena *arena, const pk_comparison *comparison,
                              const bool *vanished, pk_lineage *lineage) {
    size_t count = comparison->source->feature_count;
    const bool *omitted = find_omitted(arena, comparison);
    bool *excused = PK_COPY(arena, bool, lineage->excused, count);
    const char **rules = PK_COPY(arena, const char *, lineage->thinned_by, count);
    for (size_t f = 0; f < count; f++)
        if (omitted[f] && vanished[f]) {
            excused[f] = true;
            rules[f] = PK_INTERVAL_RULE;
        }
    lineage->excused = excused;
    lineage->thinned_by = rules;
}

double *pk_contour_heights(pk_arena *arena, const pk_spec *spec, const pk_dataset *dataset,
                           const pk_attributes *attributes) {
    double *heights = PK_NEW(arena, double, dataset->feature_count);
    for (uint32_t f = 0; f < dataset->feature_count; f++) {
        uint32_t layer = dataset->features[f].layer;
        const char *name = pk_layer_spec_of(spec, layer)->contours.height.text;
        size_t field = name ? pk_field_find(attributes, layer, name) : PK_NO_FIELD;
        heights[f] = field == PK_NO_FIELD ? NAN : pk_height_of(arena, attributes, f, field);
    }
    return heights;
}
