/* The width, the walls and the corners of one building. Its area is min_area's. */
#include "constraints/buildings/buildings.h"
#include "model/clearance.h"

static pk_finding at_least(const pk_spec *spec, pk_flaw flaw, double goal) {
    pk_finding found = pk_at_least(flaw.value / spec->ground_per_mm, goal / spec->ground_per_mm);
    found.violated = flaw.value < (1 - PK_BUILDING_SLACK) * goal;
    found.satisfaction = found.violated ? (1 + found.satisfaction) / 2 : 1;
    found.place = flaw.place;
    return pk_with_flaw(found);
}

static pk_finding judge_width(const pk_spec *spec, const pk_limits *limits,
                              const pk_feature *walls) {
    pk_finding wing = at_least(spec, pk_least_width(walls, limits->min_width), limits->min_width),
               slot =
                   at_least(spec, pk_narrowest(walls, false).width, pk_gap_between(limits, limits));
    slot.reason = "a slot or courtyard of the building is narrower than the gap between buildings";
    return slot.violated && !wing.violated ? slot : wing;
}

static pk_finding judge_walls(const pk_spec *spec, const pk_limits *limits,
                              const pk_feature *walls) {
    return at_least(spec, pk_shortest_wall(walls), limits->min_edge);
}

static pk_finding judge_corners(const pk_spec *spec, const pk_limits *limits,
                                const pk_feature *walls) {
    (void)spec;
    (void)limits;
    pk_flaw worst = pk_most_crooked_corner(walls);
    return pk_with_flaw((pk_finding){true, worst.value > 0, worst.value, PK_SQUARE_DEGREES,
                                     1 - worst.value / 90, .place = worst.place});
}

static pk_finding judge(const pk_constraint *constraint, const pk_spec *spec,
                        const pk_limits *limits, const pk_feature *walls) {
    if (!walls->path_count || pk_stays_small(limits, walls))
        return (pk_finding){0};
    return (constraint == &PK_BUILDING_WIDTH ? judge_width
            : constraint == &PK_MIN_EDGE     ? judge_walls
                                             : judge_corners)(spec, limits, walls);
}

static pk_finding evaluate(pk_arena *arena, const pk_view *view) {
    pk_feature walls = pk_walls_in_view(arena, view);
    return judge(view->constraint, view->working->spec, view->limits, &walls);
}

static void propose(const pk_view *view, pk_proposals *proposals) {
    if (view->constraint == &PK_BUILDING_WIDTH) {
        pk_propose_operator(proposals, &pk_widen_wing_operator, NULL);
        pk_propose_operator(proposals, &pk_enlarge_operator, NULL);
    } else if (view->constraint == &PK_MIN_EDGE) {
        pk_propose_operator(proposals, &pk_simplify_walls_operator, NULL);
    } else {
        pk_propose_operator(proposals, &pk_square_operator, NULL);
    }
    pk_propose_operator(proposals, &pk_rectangle_operator, NULL);
}

static void inspect(pk_arena *arena, const pk_case *subject, pk_findings *findings) {
    const pk_dataset *map = subject->map->dataset;
    for (uint32_t f = 0; f < map->feature_count; f++) {
        const pk_feature *own = &map->features[f];
        for (size_t p = 0; pk_is_building(subject->spec, own) && p < own->path_count;
             p = pk_part_end(own, p)) {
            PK_SCRATCH_SCOPE(arena);
            pk_feature part = pk_part_at(own, p), walls = pk_walls_of(arena, &part);
            for (size_t c = 0; c < findings->constraints.count; c++) {
                const pk_constraint *check = findings->constraints.items[c];
                pk_finding found =
                    judge(check, subject->spec, pk_limits_of(subject, subject->map, f), &walls);
                pk_note_items(findings, check, own->layer, found.applies);
                if (found.violated)
                    pk_note_fault(findings, check,
                                  (pk_fault){found.place, 0, found.value, found.goal,
                                             check == &PK_SQUARENESS ? "degrees" : "mm",
                                             .feature = f, .other = PK_NO_FEATURE,
                                             .reason = found.reason});
            }
        }
    }
}

#define OUTLINE_CONSTRAINT                                                                         \
    .element = "conceptual consistency", .unit = "count", .items = "buildings",                    \
    .weight = PK_BINDS, .audit = inspect, .concerns = pk_concerns_buildings, .evaluate = evaluate, \
    .propose = propose

const pk_constraint PK_BUILDING_WIDTH = {
    .name = "building_width",
    .fault = "the building, or a wing of it, is narrower than min_width",
    .family = PK_FAMILY_SIZE,
    .needs_redrawing = true,
    .kinds = PK_FOR_OUTLINES,
    .rule = "size.min_width",
    .says = {"a width of only %s mm", .goal = "%s mm needed"},
    OUTLINE_CONSTRAINT,
};

const pk_constraint PK_MIN_EDGE = {
    .name = "min_edge",
    .fault = "a wall is shorter than min_edge",
    .family = PK_FAMILY_LEGIBILITY,
    .needs_redrawing = true,
    .kinds = PK_FOR_BUILDING,
    .rule = "legibility.min_edge",
    .says = {"a wall of only %s mm", .goal = "%s mm needed"},
    OUTLINE_CONSTRAINT,
};

const pk_constraint PK_SQUARENESS = {
    .name = "squareness",
    .fault = "a corner is nearly a right angle, but visibly not one",
    .family = PK_FAMILY_SHAPE,
    .needs_redrawing = true,
    .kinds = PK_FOR_BUILDING,
    .rule = "character",
    .says = {"a corner %s° off square", .goal = "%s° allowed"},
    OUTLINE_CONSTRAINT,
};
