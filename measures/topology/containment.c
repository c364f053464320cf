/* Each edge is cut where the territory's border meets it, and each part is judged by a probe at its
 * middle. The cost follows the feature, however large the polygons round it. */
#include "measures/topology/containment.h"

#include "base/sort.h"

typedef struct prober {
    pk_arena *arena;
    const pk_territory *territory;
    pk_proximity own;
    PK_LIST(double) cuts;
    pk_containment_fault outside;
    double longest;
} prober;

static bool is_forbidden(const pk_territory *territory, pk_point place) {
    return (pk_covering(territory->polygons, place) != NULL) != territory->keeps_in &&
           !pk_approach_nearest(territory->polygons, (pk_line){&place, 1, false},
                                territory->tolerance / 2)
                .edge;
}

static void note(prober *p, pk_point place, double length) {
    if (!p->outside.found || length > p->longest)
        p->outside.place = place;
    p->longest = pk_max(p->longest, length);
    p->outside.found = true;
    p->outside.length += length;
    p->outside.box = pk_box_with(p->outside.box, place);
}

static pk_point left_of(const pk_feature_edge *edge, pk_point place, double distance) {
    return pk_add_scaled(place, pk_left_of(pk_unit(pk_sub(edge->to, edge->from))), distance);
}

/* Returns whether the border is anywhere near. */
static bool cut(prober *p, const pk_feature_edge *edge) {
    const pk_proximity *border = p->territory->polygons;
    double reach = 2 * p->territory->tolerance;
    p->cuts.count = 0;
    PK_PUSH(p->arena, p->cuts, 1);
    PK_TREE_EACH (search, &border->tree,
                  pk_box_grown(pk_box_of_edge(edge->from, edge->to), reach)) {
        pk_approach way = pk_approach_edge(edge->from, edge->to, &border->edges.items[search.item]);
        if (way.distance <= reach)
            PK_PUSH(p->arena, p->cuts, pk_edge_share(way.here, edge->from, edge->to));
    }
    PK_SORT(p->cuts, pk_compare_doubles);
    return p->cuts.count > 1;
}

/* A polygon is probed just inside its outline, which may lie on the border. */
static void probe_parts(prober *p, const pk_feature_edge *edge) {
    bool is_ring = edge->role >= PK_ROLE_SHELL;
    double length = pk_distance(edge->from, edge->to);
    for (size_t i = 0; i < p->cuts.count; i++) {
        double from = i ? p->cuts.items[i - 1] : 0, to = p->cuts.items[i];
        pk_point middle = pk_lerp(edge->from, edge->to, (from + to) / 2);
        pk_point probe = is_ring ? left_of(edge, middle, p->territory->tolerance) : middle;
        if (to > from && is_forbidden(p->territory, probe) &&
            (!is_ring || pk_covering(&p->own, probe)))
            note(p, middle, (to - from) * length);
    }
}

static void probe_edges(prober *p) {
    const pk_feature_edge *clear = NULL; /* the edge before, if the border was not near it */
    bool forbidden = false;
    for (size_t i = 0; i < p->own.edges.count; i++) {
        const pk_feature_edge *edge = &p->own.edges.items[i];
        if (cut(p, edge)) {
            probe_parts(p, edge);
            clear = NULL;
            continue;
        }
        if (!clear || !(pk_same(clear->to, edge->from) || pk_same(clear->from, edge->to)))
            forbidden = is_forbidden(p->territory, edge->from);
        if (forbidden)
            note(p, pk_lerp(edge->from, edge->to, 0.5), pk_distance(edge->from, edge->to));
        clear = edge;
    }
}

/* Forbidden ground may lie wholly within a polygon, away from its outline. */
static void probe_interior(prober *p) {
    const pk_territory *territory = p->territory;
    double aside = territory->keeps_in ? -territory->tolerance : territory->tolerance;
    pk_box_search search = pk_box_tree_search(&territory->polygons->tree, p->own.tree.nodes[0].box);
    while (!p->outside.found && pk_box_tree_next(&search)) {
        const pk_feature_edge *border = &territory->polygons->edges.items[search.item];
        pk_point probe = left_of(border, pk_lerp(border->from, border->to, 0.5), aside);
        if (pk_covering(&p->own, probe) && is_forbidden(territory, probe) &&
            !pk_approach_nearest(&p->own, (pk_line){&probe, 1, false}, territory->tolerance / 2)
                 .edge)
            note(p, probe, 0);
    }
}

pk_containment_fault pk_measure_containment(pk_arena *arena, const pk_territory *territory,
                                            const pk_dataset *dataset, uint32_t feature) {
    PK_SCRATCH_SCOPE(arena);
    pk_feature_range alone = {feature, feature + 1};
    prober p = {.arena = arena,
                .territory = territory,
                .own = pk_proximity_build(arena, dataset, alone),
                .outside.box = pk_box_empty()};
    probe_edges(&p);
    if (pk_range_has(dataset, alone, PK_ROLE_SHELL))
        probe_interior(&p);
    return p.outside;
}
