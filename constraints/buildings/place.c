/* A building stays near its place, on its own side of every line, and turned as it was to its road.
 */
#include "constraints/buildings/buildings.h"

static const double MOST_TURN_DEGREES = 10;
/* Walls that agree less have no direction to keep. */
static const double LEAST_COHERENCE = 0.6;
/* A lesser move or turn of the road does not by itself wake a block. */
static const double MOST_LAG_MM = 0.1, MOST_LAG_DEGREES = 3;

/* One that had to cross is left to the audit, or it would be worth as much under the line. */
static pk_finding evaluate_side(pk_arena *arena, const pk_view *view) {
    (void)arena;
    const pk_block *block = view->subject;
    size_t count = 0;
    for (const pk_house *own = block->houses; own < block->houses + block->count; own++)
        count += pk_stands(own) && own->plot->leeway != PK_CROSSES_LINES &&
                 pk_line_crossed(block->plan, &own->plot->frontages, own->now.place) != UINT32_MAX;
    return pk_houses_at_fault(count);
}

/* Every move costs a little, so that the weight of accuracy decides between moving and dropping. */
static pk_finding evaluate_shift(pk_arena *arena, const pk_view *view) {
    (void)arena;
    const pk_block *block = view->subject;
    pk_finding found = {.applies = true, .binds = true};
    double shares = 0, count = 0, worst = -INFINITY;
    for (const pk_house *own = block->houses; own < block->houses + block->count; own++) {
        if (!pk_stands(own))
            continue;
        double limit = pk_farthest_shift(own->plot->limits),
               shift = pk_distance(own->now.place, own->plot->home);
        shares += limit > 0 ? pk_min(shift / limit, 1) : 0;
        count++;
        found.violated |= own->goal.solid && shift > limit;
        if (shift - limit > worst) {
            worst = shift - limit;
            found.value = pk_view_mm(view, shift);
            found.goal = pk_view_mm(view, limit);
        }
    }
    found.satisfaction = 1 - 0.25 * shares / pk_max(count, 1);
    return found;
}

/* NAN if either has no direction. */
static double degrees_turned(pk_line was, pk_line is, double road_radians) {
    pk_wall_direction before = pk_wall_direction_of(was), after = pk_wall_direction_of(is);
    return pk_min(before.coherence, after.coherence) < LEAST_COHERENCE
               ? NAN
               : pk_degrees(fabs(pk_turn_between(before.radians + road_radians, after.radians)));
}

static pk_finding evaluate_orientation(pk_arena *arena, const pk_view *view) {
    (void)arena;
    uint32_t feature = *view->features.items;
    const pk_feature *own = pk_view_feature(view, feature);
    double degrees =
        degrees_turned(view->working->map.features[feature].paths->line, own->paths->line, 0);
    if (isnan(degrees))
        return (pk_finding){0};
    return (pk_finding){true, degrees > MOST_TURN_DEGREES, degrees, MOST_TURN_DEGREES,
                        .satisfaction = 1 - degrees / 90};
}

/* A house that has been given a site has started from where its road took it. */
static pk_finding evaluate_frontage(pk_arena *arena, const pk_view *view) {
    (void)arena;
    const pk_block *block = view->subject;
    size_t count = 0;
    for (const pk_house *own = block->houses; own < block->houses + block->count; own++)
        count += pk_stands(own) && !(block->is_placed && own->goal.solid) &&
                 (pk_view_mm(view, pk_distance(own->now.place, own->plot->start)) > MOST_LAG_MM ||
                  pk_degrees(fabs(own->plot->drift.radians)) > MOST_LAG_DEGREES);
    return pk_houses_amiss(count, block->count);
}

typedef struct inspector {
    pk_arena *arena;
    const pk_case *subject;
    pk_findings *findings;
    pk_street_plan plan;
} inspector;

/* From the centre of its source, or from the extent of all that it stands for. */
static void judge_shift(const inspector *in, uint32_t feature, uint32_t model, pk_placed is) {
    const pk_case *subject = in->subject;
    const pk_feature *source = subject->source->dataset->features;
    pk_relatives ancestors = subject->lineage.ancestors[feature];
    pk_box home = pk_box_around(pk_centre_of(&source[model]), 0);
    if (ancestors.count > 1 || pk_is_multipart(&source[model]))
        for (size_t k = 0; k < ancestors.count; k++)
            home = pk_box_union(home, pk_feature_box(&source[ancestors.features[k]]));
    double mm = subject->spec->ground_per_mm,
           shift_mm = pk_distance(is.place, pk_nearest_in_box(home, is.place)) / mm;
    const pk_limits *limits = pk_limits_of(subject, subject->map, feature);
    double limit_mm = pk_farthest_shift(limits) / mm;
    pk_note_items(in->findings, &PK_BUILDING_SHIFT, limits->layer, 1);
    pk_note_limit(in->findings, &PK_BUILDING_SHIFT, limits->layer, limit_mm);
    pk_note_value(in->findings, &PK_BUILDING_SHIFT, limits->layer, shift_mm, 1);
    if (shift_mm > limit_mm + PK_BUILDING_SLACK)
        pk_note_fault(in->findings, &PK_BUILDING_SHIFT,
                      pk_fault_of_building(is, feature, shift_mm, limit_mm, "mm"));
}

/* One that stands for several has changed sides only if it has left them all. */
static uint32_t line_crossed(const inspector *in, uint32_t feature, pk_point place) {
    const pk_case *subject = in->subject;
    pk_relatives ancestors = subject->lineage.ancestors[feature];
    uint32_t crossed = UINT32_MAX;
    for (size_t k = 0; k < ancestors.count; k++) {
        const pk_feature *own = &subject->source->dataset->features[ancestors.features[k]];
        for (size_t p = 0; pk_is_building(subject->spec, own) && p < own->path_count;
             p = pk_part_end(own, p)) {
            pk_feature part = pk_part_at(own, p);
            pk_placed was = pk_placed_of(in->arena, &part);
            pk_frontages lines = pk_frontages_of(&in->plan.source, was);
            crossed = pk_line_crossed(&in->plan, &lines, place);
            /* A building that a line ran through was on neither side of it. */
            if (crossed == UINT32_MAX ||
                pk_approach_nearest(&in->plan.source.edges, part.paths->line, 0).edge)
                return UINT32_MAX;
        }
    }
    return crossed;
}

static void judge_turn(const inspector *in, uint32_t feature, uint32_t model, pk_placed is) {
    if (!pk_keeps_outline(in->arena, in->subject, feature, model))
        return;
    pk_placed was = pk_placed_of(in->arena, &in->subject->source->dataset->features[model]);
    pk_line before = was.solid->walls.paths->line, after = is.solid->walls.paths->line;
    double degrees = degrees_turned(before, after, 0);
    if (isnan(degrees))
        return;
    uint32_t layer = in->subject->map->dataset->features[feature].layer;
    pk_note_items(in->findings, &PK_ORIENTATION, layer, 1);
    pk_note_limit(in->findings, &PK_ORIENTATION, layer, MOST_TURN_DEGREES);
    pk_note_value(in->findings, &PK_ORIENTATION, layer, degrees, 1);
    if (degrees <= MOST_TURN_DEGREES)
        return;
    pk_frontages lines = pk_frontages_of(&in->plan.source, was);
    if (degrees_turned(before, after, pk_drift_of(&in->plan, was, &lines).radians) >
        MOST_TURN_DEGREES)
        pk_note_fault(in->findings, &PK_ORIENTATION,
                      pk_fault_of_building(is, feature, degrees, MOST_TURN_DEGREES, NULL));
}

static void judge(const inspector *in, uint32_t feature) {
    const pk_feature *own = &in->subject->map->dataset->features[feature];
    if (!in->subject->lineage.ancestors[feature].count)
        return; /* it is excess */
    uint32_t model = pk_model_of_building(in->subject, feature);
    PK_SCRATCH_SCOPE(in->arena);
    pk_placed is = pk_placed_of(in->arena, own);
    pk_fault fault = pk_fault_of_building(is, feature, 1, 0, "count");
    if (model == PK_NO_FEATURE) {
        fault.reason = "the source has no building that this one could stand for";
        pk_note_items(in->findings, &PK_BUILDING_SHIFT, own->layer, 1);
        pk_note_fault(in->findings, &PK_BUILDING_SHIFT, fault);
        return;
    }
    judge_shift(in, feature, model, is);
    judge_turn(in, feature, model, is);
    pk_note_items(in->findings, &PK_BUILDING_SIDE, own->layer, 1);
    fault.other = line_crossed(in, feature, is.place);
    if (fault.other != UINT32_MAX)
        pk_note_fault(in->findings, &PK_BUILDING_SIDE, fault);
}

static void inspect(pk_arena *arena, const pk_case *subject, pk_findings *findings) {
    const pk_dataset *map = subject->map->dataset;
    for (uint32_t layer = 0; layer < map->layer_count; layer++) {
        if (!pk_layer_has_buildings(subject->spec, map, layer))
            continue;
        PK_SCRATCH_SCOPE(arena);
        inspector in = {arena, subject, findings, pk_street_plan_of_case(arena, subject, layer)};
        for (pk_feature_range own = pk_features_of_layer(map, layer); own.from < own.to; own.from++)
            if (pk_is_building(subject->spec, &map->features[own.from]))
                judge(&in, own.from);
    }
}

#define PLACE_AUDIT                                                                                \
    .items = "buildings", .audit = inspect, .concerns = pk_concerns_buildings, .compares = true

const pk_constraint PK_BUILDING_SHIFT = {
    .name = "building_shift",
    .element = "absolute positional accuracy",
    .unit = "mm",
    .fault = "a building stands further from its source than max_shift and max_displacement allow",
    .family = PK_FAMILY_ACCURACY,
    .weight = PK_BINDS,
    .pooling = PK_GREATEST,
    PLACE_AUDIT,
    .kinds = PK_FOR_BLOCK,
    .says = {"a building %s mm from its source", .goal = "%s mm allowed"},
    .evaluate = evaluate_shift,
};

const pk_constraint PK_BUILDING_SIDE = {
    .name = "building_side",
    .element = "topological consistency",
    .unit = "count",
    .fault = "a building is on the other side of a line",
    .family = PK_FAMILY_TOPOLOGY,
    .weight = PK_BINDS,
    PLACE_AUDIT,
    .kinds = PK_FOR_BLOCK,
    .rule = "priority",
    .says = {"%s buildings that a line has passed over",
             .one = "a building that a line has passed over"},
    .evaluate = evaluate_side,
    .propose = pk_propose_placing,
};

const pk_constraint PK_ORIENTATION = {
    .name = "orientation",
    .element = "relative positional accuracy",
    .unit = "degrees",
    .fault = "the building has turned, and not with its road",
    .family = PK_FAMILY_SHAPE,
    .weight = PK_WARNS,
    .pooling = PK_MEAN,
    PLACE_AUDIT,
    .kinds = PK_FOR_BUILDING,
    .says = {"its walls turned by %s°", .goal = "%s° allowed"},
    .evaluate = evaluate_orientation,
};

const pk_constraint PK_FRONTAGE = {
    .name = "frontage",
    .fault = "the road beside a building has moved or turned",
    .family = PK_FAMILY_SHAPE,
    .kinds = PK_FOR_BLOCK,
    .rule = "priority",
    .says = {"%s buildings whose road has moved", .one = "a building whose road has moved"},
    .evaluate = evaluate_frontage,
    .propose = pk_propose_placing,
};
