/* A waiver with a place accepts one violation, the nearest, so that it hides no new one beside it.
 */
#include "audit/waivers.h"

#include <strings.h>

#include "base/sort.h"
#include "constraints/constraint.h"
#include "geometry/index/box_tree.h"

/* From one run to the next a fault moves a little, and its worst place slides along it. */
static const double DRIFT_MM = 1;

typedef struct claim {
    double distance;
    size_t waiver, violation;
} claim;

typedef PK_LIST(claim) claim_list;

typedef struct matcher {
    pk_arena *arena;
    const pk_dataset *map, *source;
    pk_history *history;
    double drift;
    claim_list claims;
} matcher;

static bool names_feature(const pk_waiver *waiver, const pk_dataset *dataset, uint32_t index) {
    if (index == PK_NO_FEATURE)
        return false;
    const pk_feature *feature = &dataset->features[index];
    return (!waiver->has_feature || waiver->fid == feature->fid) &&
           (!waiver->layer || strcasecmp(waiver->layer, dataset->layer_names[feature->layer]) == 0);
}

static void consider(matcher *m, size_t w, size_t v) {
    const pk_waiver *waiver = m->history->waivers.items[w].waiver;
    const pk_violation_record *violation = &m->history->violations.items[v];
    const pk_dataset *dataset = violation->of_source ? m->source : m->map;
    double distance =
        isnan(waiver->place.x) ? INFINITY : pk_distance(waiver->place, violation->place);
    if (!violation->informs && (isinf(distance) || distance <= violation->reach + m->drift) &&
        strcmp(waiver->constraint, violation->constraint->name) == 0 &&
        (names_feature(waiver, dataset, violation->feature) ||
         names_feature(waiver, dataset, violation->other_feature)))
        PK_PUSH(m->arena, m->claims, (claim){distance, w, v});
}

static void find_claims(matcher *m) {
    const pk_history *history = m->history;
    pk_box_list boxes = {0};
    PK_LIST(size_t) placed = {0};
    for (size_t v = 0; v < history->violations.count; v++) {
        const pk_violation_record *own = &history->violations.items[v];
        if (own->informs || isnan(own->place.x))
            continue;
        PK_PUSH(m->arena, boxes, pk_box_around(own->place, own->reach + m->drift));
        PK_PUSH(m->arena, placed, v);
    }
    pk_box_tree tree = pk_box_tree_build(m->arena, boxes.items, boxes.count);
    for (size_t w = 0; w < history->waivers.count; w++) {
        pk_point place = history->waivers.items[w].waiver->place;
        for (size_t v = 0; isnan(place.x) && v < history->violations.count; v++)
            consider(m, w, v);
        if (isnan(place.x) || !placed.count)
            continue;
        PK_TREE_EACH (search, &tree, pk_box_around(place, 0))
            consider(m, w, placed.items[search.item]);
    }
}

static int nearest_first(const void *one, const void *other) {
    const claim *a = one, *b = other;
    return PK_IN_TURN(PK_COMPARE(a->distance, b->distance), PK_COMPARE(a->waiver, b->waiver),
                      PK_COMPARE(a->violation, b->violation));
}

void pk_apply_waivers(pk_arena *arena, const pk_spec *spec, const pk_dataset *map,
                      const pk_dataset *source, pk_history *history) {
    if (!spec->waivers.count)
        return;
    for (const pk_waiver *own = spec->waivers.items;
         own < spec->waivers.items + spec->waivers.count; own++)
        PK_PUSH(arena, history->waivers, (pk_waiver_record){own, 0});
    matcher m = {arena, map, source, history, .drift = DRIFT_MM * spec->ground_per_mm};
    find_claims(&m);
    PK_SORT(m.claims, nearest_first);
    for (size_t i = 0; i < m.claims.count; i++) {
        claim own = m.claims.items[i];
        pk_waiver_record *record = &history->waivers.items[own.waiver];
        pk_violation_record *violation = &history->violations.items[own.violation];
        if (violation->waiver || (record->matches && isfinite(own.distance)))
            continue;
        violation->waiver = record->waiver;
        record->matches++;
    }
}
