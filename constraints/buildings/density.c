/* How many buildings a block shows: not more than its ground bears, and else as many as it can. */
#include "measures/buildings/density.h"
#include "constraints/buildings/buildings.h"

/* A few dense houses at the fringe of an area are no fault. */
static const double FRINGE_FACTOR = 1.5;

static pk_finding evaluate_density(pk_arena *arena, const pk_view *view) {
    (void)arena;
    const pk_block *block = view->subject;
    return block->rules->has_built_up ? pk_houses_amiss(pk_count_too_dense(block), block->count)
                                      : (pk_finding){0};
}

static void propose_area(const pk_view *view, pk_proposals *proposals) {
    if (!view->before)
        pk_propose_operator(proposals, &pk_build_up_operator, NULL);
}

static pk_finding evaluate_ink(pk_arena *arena, const pk_view *view) {
    const pk_block *block = view->subject;
    size_t count = pk_count_in_dots(arena, block);
    return (pk_finding){true, count > 0, (double)count, 0,
                        .satisfaction = 1 - 0.6 * (double)count / block->count};
}

/* An area tells of all the houses under it. */
static pk_finding evaluate_kept(pk_arena *arena, const pk_view *view) {
    (void)arena;
    const pk_block *block = view->subject;
    double kept = 0;
    for (const pk_house *own = block->houses; own < block->houses + block->count; own++)
        kept += pk_stands(own) || own->is_built_over;
    return (pk_finding){true, false, 100 * kept / block->count, NAN,
                        .satisfaction = 0.6 + 0.4 * kept / block->count};
}

static pk_finding evaluate_returns(pk_arena *arena, const pk_view *view) {
    (void)arena;
    const pk_block *block = view->subject;
    size_t count = 0;
    for (const pk_house *own = block->houses; own < block->houses + block->count; own++)
        count += pk_stands(own) && own->plot->was_left_out;
    return count ? pk_houses_at_fault(count) : (pk_finding){0};
}

typedef struct census {
    double count, area;
} census;

static census census_of(const pk_spec *spec, const pk_dataset *dataset, uint32_t layer) {
    census all = {0};
    for (pk_feature_range own = pk_features_of_layer(dataset, layer); own.from < own.to; own.from++)
        if (pk_is_building(spec, &dataset->features[own.from])) {
            all.count++;
            all.area += pk_polygon_area(&dataset->features[own.from]);
        }
    return all;
}

static void judge_density(pk_arena *arena, const pk_case *subject, pk_findings *findings,
                          uint32_t layer) {
    PK_SCRATCH_SCOPE(arena);
    const pk_dataset *map = subject->map->dataset;
    double most = pk_layer_spec_of(subject->spec, layer)->blocks.max_density;
    pk_density_field field =
        pk_density_field_of(arena, subject->spec, subject->source->dataset, layer);
    for (pk_feature_range own = pk_features_of_layer(map, layer); own.from < own.to; own.from++) {
        if (!pk_is_building(subject->spec, &map->features[own.from]) ||
            pk_limits_of(subject, subject->map, own.from)->is_protected)
            continue;
        pk_point centre = pk_centre_of(&map->features[own.from]);
        double density = pk_density_at(&field, centre);
        pk_note_items(findings, &PK_BLOCK_DENSITY, layer, 1);
        if (density > FRINGE_FACTOR * most)
            pk_note_fault(findings, &PK_BLOCK_DENSITY,
                          (pk_fault){centre, 0, 100 * density, 100 * FRINGE_FACTOR * most, "%",
                                     .feature = own.from, .other = PK_NO_FEATURE});
    }
}

static void inspect(pk_arena *arena, const pk_case *subject, pk_findings *findings) {
    for (uint32_t layer = 0; layer < subject->map->dataset->layer_count; layer++) {
        census before = census_of(subject->spec, subject->source->dataset, layer),
               after = census_of(subject->spec, subject->map->dataset, layer);
        if (!(before.area > 0))
            continue;
        pk_note_items(findings, &PK_INK, layer, before.count);
        pk_note_value(findings, &PK_INK, layer, 100 * after.area / before.area, 1);
        pk_note_items(findings, &PK_BUILDINGS_KEPT, layer, before.count);
        pk_note_value(findings, &PK_BUILDINGS_KEPT, layer, 100 * after.count / before.count, 1);
        if (pk_layer_spec_of(subject->spec, layer)->blocks.has_built_up)
            judge_density(arena, subject, findings, layer);
    }
}

#define DENSITY_AUDIT                                                                              \
    .items = "buildings", .audit = inspect, .concerns = pk_concerns_buildings, .compares = true,   \
    .kinds = PK_FOR_BLOCK

const pk_constraint PK_BLOCK_DENSITY = {
    .name = "block_density",
    .element = "commission",
    .unit = "count",
    .fault = "the block is too dense for single buildings",
    .family = PK_FAMILY_LEGIBILITY,
    .weight = PK_WARNS,
    DENSITY_AUDIT,
    .rule = "blocks.built_up",
    .says = {"%s buildings too dense to show singly", .one = "a building too dense to show singly"},
    .evaluate = evaluate_density,
    .propose = propose_area,
};

const pk_constraint PK_INK = {
    .name = "ink",
    .element = "commission",
    .unit = "%",
    .fault = "several symbols would overstate houses that are one dot at this scale",
    .family = PK_FAMILY_SIZE,
    DENSITY_AUDIT,
    .rule = "size.min_area",
    .says = {"%s houses that are one dot with another",
             .one = "a house that is one dot with another"},
    .evaluate = evaluate_ink,
    .propose = pk_propose_placing,
};

const pk_constraint PK_BUILDINGS_KEPT = {
    .name = "buildings_kept",
    .element = "omission",
    .unit = "%",
    .fault = "",
    .family = PK_FAMILY_SHAPE,
    .is_semantic = true,
    DENSITY_AUDIT,
    .says = {.value = "%s% of its buildings left"},
    .evaluate = evaluate_kept,
};

const pk_constraint PK_RETURNS = {
    .name = "returns",
    .fault = "a building that a larger scale leaves out would come back",
    .family = PK_FAMILY_TOPOLOGY,
    .kinds = PK_FOR_BLOCK,
    .rule = "series",
    .says = {"%s buildings that a larger scale leaves out",
             .one = "a building that a larger scale leaves out"},
    .evaluate = evaluate_returns,
    .propose = pk_propose_placing,
};
