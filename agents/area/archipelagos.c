/* The islets of a field form groups, each an agent that one islet is to stand for. Large islets
 * choose first, then those that mark the field's extent, then the rest. What no group takes is left
 * to the agents of small rings. */
#include "agents/core/kinds.h"
#include "base/queue.h"
#include "base/sort.h"
#include "model/clearance.h"
#include "operators/merge/islets.h"

/* An islet with this share of min_area is worth showing for itself. */
static const double LARGE_SHARE = 0.5;

typedef struct archipelago {
    pk_scheduler *scheduler;
    pk_working_map *working;
    pk_islets islets;
    bool *is_free;
    bool *is_shown; /* an islet that was drawn lies within reach of it */
} archipelago;

static bool touches(pk_line shell, pk_line other) {
    for (size_t i = 0; i < other.count; i++)
        if (pk_line_crossings(shell, other.points[i]) ||
            pk_line_distance_squared(shell, other.points[i]) == 0)
            return true;
    return false;
}

/* Whether nothing else lies on it or ends there, apart from its own holes. */
static bool stands_free(const archipelago *a, const pk_islet *islet) {
    PK_SCRATCH_SCOPE(a->working->scratch);
    const pk_limits *limits = pk_feature_limits(a->working, islet->feature);
    pk_box box = pk_line_box(islet->shell);
    pk_found_paths near = pk_map_paths_in(a->working, box);
    for (size_t i = 0; i < near.count; i++)
        if (near.items[i]->feature != islet->feature &&
            !pk_limits_overprint(limits, pk_feature_limits(a->working, near.items[i]->feature)) &&
            touches(islet->shell, pk_path_near(a->working->scratch, near.items[i], box)))
            return false;
    return !pk_is_protected(a->working, islet->feature);
}

/* The corners of each field's hull. */
static bool *find_outposts(const archipelago *a) {
    pk_arena *scratch = a->working->scratch;
    size_t count = a->islets.list.count;
    const pk_islet *all = a->islets.list.items;
    pk_point_list *fields = PK_ZEROED(scratch, pk_point_list, count);
    bool *is_outpost = PK_ZEROED(scratch, bool, count);
    for (size_t i = 0; i < count; i++)
        PK_PUSH(scratch, fields[all[i].field], all[i].centre);
    for (size_t i = 0; i < count; i++) {
        pk_line hull = fields[i].count ? pk_convex_hull(scratch, fields[i]) : (pk_line){0};
        for (size_t k = 0; k < hull.count; k++) {
            const pk_islet *own =
                bsearch(&hull.points[k], all, count, sizeof *all, pk_compare_by_point);
            is_outpost[own - all] = true;
        }
    }
    return is_outpost;
}

static pk_islet_group gather(const archipelago *a, uint32_t seed, double reach) {
    const pk_islet *all = a->islets.list.items;
    pk_islet_group group = {&a->islets, .is_free = a->is_free};
    PK_PUSH(a->working->scratch, group.members, seed);
    PK_TREE_EACH (search, &a->islets.tree, pk_box_around(all[seed].centre, reach))
        if (search.item != seed && a->is_free[search.item] &&
            pk_distance(all[seed].centre, all[search.item].centre) <= reach) {
            PK_PUSH(a->working->scratch, group.members, search.item);
            uint32_t *members = group.members.items, *last = &members[group.members.count - 1];
            if (all[*last].area > all[*members].area) {
                *last = *members;
                *members = search.item;
            }
        }
    return group;
}

static void wake(archipelago *a, uint32_t seed, bool is_special) {
    PK_SCRATCH_SCOPE(a->working->scratch);
    const pk_islet *all = a->islets.list.items;
    const pk_limits *limits = pk_feature_limits(a->working, all[seed].feature);
    pk_islet_group group = gather(a, seed, 0.7 * pk_islet_spacing(limits));
    /* Showing each stray would make the field no sparser than it was. */
    if (group.members.count == 1 && a->is_shown[seed] && !is_special)
        return;
    pk_index_list features = {0};
    for (size_t i = 0; i < group.members.count; i++)
        PK_PUSH(a->working->scratch, features, all[group.members.items[i]].feature);
    pk_index_list_settle(&features);
    if (!pk_wake(a->scheduler,
                 (pk_agent){&pk_archipelago_agents, .features = features, .subject = &group}))
        return;
    for (size_t i = 0; i < group.members.count; i++)
        a->is_free[group.members.items[i]] = false;
    PK_TREE_EACH (search, &a->islets.tree, pk_box_around(all[seed].centre, pk_field_reach(limits)))
        a->is_shown[search.item] |=
            pk_distance(all[seed].centre, all[search.item].centre) <= pk_field_reach(limits);
}

static void find(pk_scheduler *scheduler, uint32_t layer) {
    pk_working_map *working = scheduler->working;
    pk_arena *scratch = scheduler->scratch;
    archipelago a = {scheduler, working,
                     .islets = pk_find_islets(scratch, working->spec, &working->map, layer)};
    size_t count = a.islets.list.count;
    if (!count)
        return;
    pk_index_paths(working);
    a.is_free = PK_NEW(scratch, bool, count);
    a.is_shown = PK_ZEROED(scratch, bool, count);
    const bool *is_outpost = find_outposts(&a);
    pk_queue queue = {0};
    enum { LARGE, OUTPOST, OTHER };
    for (uint32_t i = 0; i < count; i++) {
        const pk_islet *own = &a.islets.list.items[i];
        bool is_large =
            own->area >= LARGE_SHARE * pk_feature_limits(working, own->feature)->min_area;
        a.is_free[i] = stands_free(&a, own);
        if (is_large || own->field_size >= PK_FEWEST_IN_FIELD)
            pk_queue_push(scratch, &queue,
                          (pk_queued){is_large        ? LARGE
                                      : is_outpost[i] ? OUTPOST
                                                      : OTHER,
                                      -own->area, i});
    }
    while (queue.count) {
        pk_queued next = pk_queue_pop(&queue);
        if (a.is_free[next.index])
            wake(&a, next.index, next.tier == LARGE);
    }
}

const pk_agent_kind pk_archipelago_agents = {PK_FOR_ISLETS, PK_CLASS_ARCHIPELAGO,
                                             .classes = {{"islets", "With the islets beside it"}},
                                             .find_in_layer = find, .strategy = pk_first_allowed};
