/* The frame along which a layer was clipped stays where it is. Line agents may not move it. */
#include "measures/shape/frame.h"
#include "constraints/findings.h"

static bool concerns(const pk_limits *limits) {
    return limits->frame;
}

/* The vertex of a polygon that lies furthest beyond a side. */
static pk_fault furthest_beyond(const pk_feature *polygon, const pk_point *side) {
    pk_point outwards = pk_left_of(pk_unit(pk_sub(side[0], side[1])));
    pk_fault worst = {.other = PK_NO_FEATURE};
    for (const pk_path *path = polygon->paths; path < polygon->paths + polygon->path_count; path++)
        for (size_t i = 0; i < path->line.count && path->role == PK_ROLE_SHELL; i++) {
            double beyond = pk_dot(pk_sub(path->line.points[i], side[0]), outwards);
            worst.place = beyond > worst.value ? path->line.points[i] : worst.place;
            worst.value = pk_max(worst.value, beyond);
        }
    return worst;
}

static void inspect(pk_arena *arena, const pk_case *subject, pk_findings *findings) {
    (void)arena;
    const pk_dataset *map = subject->map->dataset;
    double mm = subject->spec->ground_per_mm;
    for (uint32_t f = 0; f < map->feature_count; f++) {
        const pk_frame *frame = pk_limits_of(subject, subject->map, f)->frame;
        if (!frame || !map->features[f].path_count)
            continue;
        pk_note_items(findings, &PK_FRAME, map->features[f].layer, 1);
        for (size_t s = 0; s < frame->sides.count; s++) {
            pk_fault fault = furthest_beyond(&map->features[f], frame->sides.items[s].points);
            fault.feature = f;
            fault.value /= mm;
            fault.limit = frame->tolerance / mm;
            fault.unit = "mm";
            if (fault.value > fault.limit)
                pk_note_fault(findings, &PK_FRAME, fault);
        }
    }
}

const pk_constraint PK_FRAME = {
    .name = "frame",
    .element = "relative positional accuracy",
    .unit = "count",
    .items = "features",
    .fault = "a polygon reaches beyond the frame along which its layer was clipped",
    .family = PK_FAMILY_SHAPE,
    .weight = PK_WARNS,
    .audit = inspect,
    .concerns = concerns,
    .compares = true,
};
