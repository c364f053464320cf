/* Before size is judged, a building becomes what the eye takes for one: a feature of several parts
 * is split, and buildings that share a wall or overlap are a group agent. */
#include "agents/preprocessing/prescribe.h"
#include "base/sort.h"
#include "base/union_find.h"
#include "measures/buildings/barriers.h"
#include "measures/distance/polygon_gaps.h"
#include "model/attributes/fields.h"
#include "model/clearance.h"

/* Two that meet along less than so many times the touching gap only share a corner. */
static const double LEAST_WALL_GAPS = 4;

static const double MOST_BEND = 10 * PK_PI / 180, LARGE_AREAS = 2;

typedef struct joint {
    double wall; /* the extent of their contact; infinite if one lies within the other */
    uint32_t one, other;
} joint;

typedef struct linker {
    const pk_working_map *working;
    pk_index_list buildings;
    pk_group_key key;
    PK_LIST(joint) joints;
} linker;

static double common_wall(const pk_feature *one, const pk_feature *other, double gap) {
    pk_box contact = pk_box_empty();
    for (const pk_path *a = one->paths; a < one->paths + one->path_count; a++)
        for (const pk_point *p = a->line.points; p + 1 < a->line.points + a->line.count; p++)
            for (const pk_path *b = other->paths; b < other->paths + other->path_count; b++)
                for (const pk_point *q = b->line.points; q + 1 < b->line.points + b->line.count;
                     q++) {
                    if (!pk_boxes_meet(pk_box_grown(pk_box_of_edge(p[0], p[1]), gap),
                                       pk_box_of_edge(q[0], q[1])))
                        continue;
                    pk_approach way =
                        pk_approach_edge(p[0], p[1], &(pk_feature_edge){.from = q[0], .to = q[1]});
                    contact = way.distance <= gap ? pk_box_with(contact, way.here) : contact;
                }
    if (pk_polygon_covers(one, pk_centre_of(other)) || pk_polygon_covers(other, pk_centre_of(one)))
        return INFINITY;
    return contact.west > contact.east
               ? 0
               : hypot(contact.east - contact.west, contact.north - contact.south);
}

/* Only buildings of one class merge, and protected ones only with their own parts. */
static bool are_alike(const linker *l, uint32_t one, uint32_t other) {
    const pk_working_map *working = l->working;
    const pk_feature *a = &working->map.features[one];
    const pk_layer_spec *rules = pk_layer_spec_of(working->spec, a->layer);
    uint32_t originals[] = {pk_original_of(working, one), pk_original_of(working, other)};
    if (originals[0] == originals[1])
        return true;
    return a->rule == working->map.features[other].rule && !pk_is_protected(working, one) &&
           (!rules->group_by.count || pk_share_key(&l->key, originals[0], originals[1])) &&
           pk_rank_of(working->scratch, working->attributes, rules, a->layer, originals[0]) ==
               pk_rank_of(working->scratch, working->attributes, rules, a->layer, originals[1]);
}

static void note_pair(void *context, uint32_t one, uint32_t other) {
    linker *l = context;
    uint32_t a = l->buildings.items[one], b = l->buildings.items[other];
    const pk_feature *features = l->working->map.features;
    double gap = pk_touching_gap(l->working->spec, pk_feature_limits(l->working, a));
    if (!are_alike(l, a, b))
        return;
    double wall = common_wall(&features[a], &features[b], gap);
    if (wall > LEAST_WALL_GAPS * gap)
        PK_PUSH(l->working->scratch, l->joints,
                (joint){wall, one < other ? one : other, one < other ? other : one});
}

static int longest_first(const void *one, const void *other) {
    const joint *a = one, *b = other;
    return PK_IN_TURN(PK_COMPARE(b->wall, a->wall), PK_COMPARE(a->one, b->one),
                      PK_COMPARE(a->other, b->other));
}

/* Buildings that are joined so far. */
typedef struct terrace {
    pk_point centre, direction; /* the second is fourfold, and summed by area */
    double area;
} terrace;

/* A terrace ends at a bend, and does not wrap round a street: one solid could not keep to it. */
static bool may_join(const pk_barriers *lines, const pk_limits *limits, terrace one,
                     terrace other) {
    return (pk_min(one.area, other.area) <= LARGE_AREAS * limits->min_area ||
            pk_dot(pk_unit(one.direction), pk_unit(other.direction)) >= cos(4 * MOST_BEND)) &&
           !pk_is_behind_barrier(lines, one.centre, other.centre);
}

static uint32_t *link_terraces(linker *l, uint32_t layer) {
    const pk_working_map *working = l->working;
    uint32_t *sets = pk_sets_create(working->scratch, l->buildings.count);
    if (!l->joints.count)
        return sets;
    terrace *all = PK_NEW(working->scratch, terrace, l->buildings.count);
    for (size_t i = 0; i < l->buildings.count; i++) {
        const pk_feature *own = &working->map.features[l->buildings.items[i]];
        double radians = 4 * pk_wall_direction_of(own->paths->line).radians,
               area = pk_polygon_area(own);
        all[i] = (terrace){pk_centre_of(own), {area * cos(radians), area * sin(radians)}, area};
    }
    pk_barriers lines = pk_barriers_of(working->scratch, working->spec, &working->map,
                                       working->source, layer, NULL);
    PK_SORT(l->joints, longest_first);
    for (const joint *own = l->joints.items; own < l->joints.items + l->joints.count; own++) {
        uint32_t a = pk_sets_find(sets, own->one), b = pk_sets_find(sets, own->other);
        if (a == b ||
            (isfinite(own->wall) &&
             !may_join(&lines, pk_feature_limits(working, l->buildings.items[a]), all[a], all[b])))
            continue;
        pk_sets_join(sets, a, b);
        double area = all[a].area + all[b].area;
        all[a] = all[b] = (terrace){pk_lerp(all[a].centre, all[b].centre, all[b].area / area),
                                    pk_add(all[a].direction, all[b].direction), area};
    }
    return sets;
}

static void split_parts(pk_scheduler *scheduler, uint32_t layer) {
    const pk_working_map *working = scheduler->working;
    for (uint32_t f = 0; f < working->map.feature_count; f++) {
        const pk_feature *own = &working->map.features[f];
        if (own->layer == layer && pk_is_building(working->spec, own) && pk_is_multipart(own))
            pk_prescribe(scheduler,
                         (pk_agent){.features = PK_ONE_FEATURE(f),
                                    .finding = "it is several buildings in one feature",
                                    .rule = "character",
                                    .remark = "each part is now a building of its own"},
                         pk_choice_of(&pk_split_operator),
                         (pk_drawing_plan){.needs_no_audit = true});
    }
}

/* Of equals the first is taken, so a feature comes before the parts that were split from it. */
static void put_heir_first(const pk_working_map *working, pk_index_list members) {
    const pk_feature *features = working->map.features;
    for (size_t i = 1; i < members.count; i++) {
        uint32_t own = members.items[i];
        if (pk_original_of(working, own) != *members.items &&
            pk_polygon_area(&features[own]) > pk_polygon_area(&features[*members.items])) {
            members.items[i] = *members.items;
            *members.items = own;
        }
    }
}

static void find(pk_scheduler *scheduler, uint32_t layer) {
    pk_working_map *working = scheduler->working;
    pk_arena *scratch = scheduler->scratch;
    split_parts(scheduler, layer);
    linker l = {.working = working};
    pk_box_list boxes = {0};
    for (uint32_t f = 0; f < working->map.feature_count; f++) {
        const pk_feature *own = &working->map.features[f];
        const pk_limits *limits = pk_feature_limits(working, f);
        if (own->layer != layer || !pk_is_building(working->spec, own) ||
            pk_limits_overprint(limits, limits))
            continue;
        PK_PUSH(scratch, l.buildings, f);
        PK_PUSH(scratch, boxes,
                pk_box_grown(pk_feature_box(own), pk_touching_gap(working->spec, limits)));
    }
    if (!boxes.count)
        return;
    l.key = pk_group_key_of(scratch, working->attributes, pk_layer_spec_of(working->spec, layer),
                            layer);
    pk_box_tree tree = pk_box_tree_build(scratch, boxes.items, boxes.count);
    pk_box_tree_pairs(&tree, note_pair, &l);
    uint32_t *sets = link_terraces(&l, layer);
    pk_index_list *terraces = PK_ZEROED(scratch, pk_index_list, boxes.count);
    for (size_t i = 0; i < boxes.count; i++) {
        pk_index_list *own = &terraces[pk_sets_find(sets, i)];
        PK_PUSH(scratch, *own, l.buildings.items[i]);
    }
    for (size_t i = 0; i < boxes.count; i++) {
        PK_SCRATCH_SCOPE(scratch);
        put_heir_first(working, terraces[i]);
        if (terraces[i].count > 1)
            pk_wake(scheduler, (pk_agent){&pk_terrace_agents, .features = terraces[i]});
    }
}

const pk_agent_kind pk_terrace_agents = {
    PK_FOR_TERRACE,
    PK_CLASS_BLOCK,
    .classes = {{"terrace", "Together with the buildings that it touches"}},
    .is_group = true,
    .find_in_layer = find,
    .strategy = pk_first_allowed};
