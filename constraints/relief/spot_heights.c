/* A spot height lies in the band between the two levels that enclose its value. So every contour
 * that can be seen from it is within one interval of that value. */
#include "constraints/relief/relief_audit.h"

enum { SIGHTS = 16 };
/* Further off, a contour may well be seen through a break in a nearer one. */
static const double SIGHT_MM = 20;

/* The nearest contour in sight that cannot bound the band of `height`; none if there is none. */
static pk_contour_crossing first_stranger(const pk_relief_case *with, pk_point place,
                                          double height) {
    PK_SCRATCH_SCOPE(with->arena);
    pk_interval interval = with->relief.interval;
    pk_contour_crossing nearest = {.along = INFINITY};
    for (int i = 0; i < SIGHTS; i++) {
        double angle = 2 * PK_PI * (i + 0.5) / SIGHTS;
        pk_point ends[] = {place, pk_add_scaled(place, (pk_point){cos(angle), sin(angle)},
                                                SIGHT_MM * with->subject->spec->ground_per_mm)};
        pk_contour_crossings seen =
            pk_cross_contours(with->arena, &with->relief, (pk_line){ends, 2, false});
        if (seen.count && seen.items->along < nearest.along &&
            fabs(seen.items->contour->height - height) > interval.step + interval.tolerance)
            nearest = *seen.items;
    }
    return nearest;
}

static void check_spot(const pk_relief_case *with, uint32_t feature, pk_point place,
                       double height) {
    pk_note_items(with->findings, &PK_SPOT_HEIGHTS, with->layer, 1);
    const pk_contour *stranger = first_stranger(with, place, height).contour;
    if (stranger)
        pk_note_fault(
            with->findings, &PK_SPOT_HEIGHTS,
            (pk_fault){.place = place,
                       .value = 1,
                       .feature = stranger->feature,
                       .other = feature,
                       .reason = pk_arena_printf(
                           with->arena, "a spot height of %s lies next to the contour at %s",
                           pk_height_text(with->arena, height),
                           pk_height_text(with->arena, stranger->height))});
}

void pk_check_spot_heights(const pk_relief_case *with) {
    const pk_contour_rules *rules = with->relief.rules;
    const pk_case_data *map = with->subject->map;
    if (!rules->spot_heights.is_there || !(with->relief.interval.step > 0))
        return;
    size_t field =
        pk_field_find(map->attributes, rules->spot_heights.layer, rules->spot_height.text);
    if (field == PK_NO_FIELD) {
        pk_note_skipped(with->findings, &PK_SPOT_HEIGHTS, with->layer,
                        pk_arena_printf(with->arena,
                                        "the spot heights have no field '%s'; "
                                        "contours.spot_height names another",
                                        rules->spot_height.text));
        return;
    }
    for (uint32_t f = 0; f < map->dataset->feature_count; f++) {
        const pk_feature *own = &map->dataset->features[f];
        for (size_t p = 0; own->layer == rules->spot_heights.layer && p < own->path_count; p++) {
            double height = pk_height_of(with->arena, map->attributes, f, field);
            if (own->paths[p].role == PK_ROLE_POINT && !isnan(height))
                check_spot(with, f, *own->paths[p].line.points, height);
        }
    }
}

const pk_constraint PK_SPOT_HEIGHTS = {
    .name = "spot_heights",
    .element = "conceptual consistency",
    .unit = "count",
    .items = "spot heights",
    .fault = "a spot height is not between its two contours",
    .family = PK_FAMILY_ACCURACY,
    .weight = PK_BINDS_IF_INTRODUCED,
    .audit = pk_inspect_relief,
};
