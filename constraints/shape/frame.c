/* The frame along which a layer was clipped stays where it is. Line agents may not move it. */
#include "constraints/findings.h"

/* The vertex of a polygon that lies furthest beyond a side. */
static pk_fault furthest_beyond(const pk_feature *polygon, const pk_neatline_side *side) {
    pk_point outwards = pk_left_of(pk_unit(pk_sub(side->from, side->to)));
    pk_fault worst = {.other = PK_NO_FEATURE};
    for (const pk_path *path = polygon->paths; path < polygon->paths + polygon->path_count; path++)
        for (size_t i = 0; i < path->line.count && path->role == PK_ROLE_SHELL; i++) {
            double beyond = pk_dot(pk_sub(path->line.points[i], side->from), outwards);
            worst.place = beyond > worst.value ? path->line.points[i] : worst.place;
            worst.value = pk_max(worst.value, beyond);
        }
    return worst;
}

static void inspect(pk_arena *arena, const pk_case *subject, pk_findings *findings) {
    (void)arena;
    const pk_dataset *map = subject->map->dataset;
    double mm = subject->spec->ground_per_mm;
    for (size_t s = 0; map->neatline && s < map->neatline->sides.count; s++) {
        const pk_neatline_side *side = &map->neatline->sides.items[s];
        pk_feature_range range = pk_features_of_layer(map, side->layer);
        pk_note_items(findings, &PK_FRAME, side->layer, 1);
        for (uint32_t f = range.from; f < range.to; f++) {
            pk_fault fault = furthest_beyond(&map->features[f], side);
            fault.feature = f;
            fault.value /= mm;
            fault.limit = side->tolerance / mm;
            fault.unit = "mm";
            if (fault.value > fault.limit && !map->features[f].is_solid)
                pk_note_fault(findings, &PK_FRAME, fault);
        }
    }
}

const pk_constraint PK_FRAME = {
    .name = "frame",
    .element = "relative positional accuracy",
    .unit = "count",
    .items = "sides",
    .fault = "a polygon reaches beyond the frame along which its layer was clipped",
    .family = PK_FAMILY_SHAPE,
    .weight = PK_WARNS,
    .audit = inspect,
    .compares = true,
};
