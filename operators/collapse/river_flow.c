/* A polygon has no direction, so its centre lines take theirs from the lines that meet it. */
#include "measures/distance/proximity.h"
#include "measures/network/shortest_ways.h"
#include "measures/shape/direction.h"
#include "operators/collapse/ribbon.h"

/* How much a node looks like the mouth. A free end lies between 0 and 1, by its width. */
static const double FORK = -2, INLET = -1, LAKE = 1, NEAR_OUTLET = 2, OUTLET = 3;
/* An axis stops this many widths short of the end of its polygon, at most. */
static const double END_WIDTHS = 2;
/* A river is followed through so many polygons in search of a line. */
enum { MOST_POLYGONS = 64 };

typedef struct course {
    const pk_river *river;
    PK_LIST(pk_network_link)
    links; /* the axes, then a link from each shore to the middle of its area */
    size_t axis_count;
    pk_network network;
    uint32_t layer; /* of the lines */
    double width;
    double *rates; /* for each node */
} course;

static void add_link(course *c, pk_line line) {
    static const uint32_t feature = 0;
    PK_PUSH(&c->river->geos->scratch, c->links, (pk_network_link){line, &feature, 1});
}

/* What stands for a place: a spot beside the first vertex of the area that it touches, or itself.
 */
static pk_point hub_of(const course *c, pk_point place) {
    const pk_feature area = {.paths = c->river->rings.items, .path_count = c->river->rings.count};
    double hair = pk_river_hair(c->river);
    for (size_t p = 0; p < area.path_count; p = pk_part_end(&area, p))
        for (size_t k = p; k < pk_part_end(&area, p); k++)
            if (pk_line_distance_squared(area.paths[k].line, place) < hair * hair)
                return pk_add(*area.paths[p].line.points, (pk_point){hair, hair});
    return place;
}

static void lay_course(course *c) {
    pk_arena *arena = &c->river->geos->scratch;
    for (size_t i = 0; i < c->river->narrow.count; i++)
        for (size_t k = 0; k < c->river->axes[i].count; k++)
            add_link(c, c->river->axes[i].items[k].line);
    c->axis_count = c->links.count;
    for (size_t way = 0; way < 2 * c->axis_count; way++) {
        pk_line axis = c->links.items[way / 2].line;
        pk_point ends[2] = {axis.points[way % 2 ? axis.count - 1 : 0]};
        ends[1] = hub_of(c, ends[0]);
        if (!pk_same(ends[0], ends[1]))
            add_link(c, pk_line_copy(arena, (pk_line){ends, 2, false}));
    }
    c->network = pk_network_build(arena, c->links.items, c->links.count);
}

static pk_proximity banks_of(const course *c, uint32_t feature) {
    const pk_area_neighbours *all = c->river->trial->subject;
    return pk_proximity_build(&c->river->geos->scratch, &all->before,
                              (pk_feature_range){feature, feature + 1});
}

static double gap_to(const pk_proximity *banks, pk_point place, double reach) {
    pk_approach nearest = pk_approach_nearest(banks, (pk_line){&place, 1, false}, reach);
    return pk_covering(banks, place) ? 0 : nearest.edge ? nearest.distance : INFINITY;
}

/* Lines of the axes' layer, and any other of water. */
static bool shows_flow(const course *c, const pk_feature *other) {
    return other->path_count && other->paths->role == PK_ROLE_LINE &&
           (other->layer == c->layer ||
            pk_layer_spec_of(c->river->trial->working->spec, other->layer)->theme ==
                PK_THEME_WATER);
}

/* Rates the node at a place, or else the nearest free end. An outlet stays one. */
static void rate_place(const course *c, pk_point place, double rate) {
    pk_point hub = hub_of(c, place);
    if (rate == INLET && !pk_same(hub, place))
        return; /* an area that a line enters may still be where the river ends */
    size_t nearest = SIZE_MAX;
    double least = END_WIDTHS * c->width;
    for (size_t n = 0; n < c->network.nodes.count; n++) {
        const pk_node *node = &c->network.nodes.items[n];
        double distance = pk_distance(node->place, hub);
        if (distance < least && (distance == 0 || node->degree == 1)) {
            nearest = n;
            least = distance;
        }
    }
    if (nearest != SIZE_MAX && (c->rates[nearest] <= LAKE || rate > c->rates[nearest]))
        c->rates[nearest] = rate;
}

typedef struct flows {
    bool enters, leaves;
} flows;

/* The lines that start or end at a polygon. If it is the river's own, their places are rated. */
static flows meet_lines(const course *c, uint32_t polygon, const pk_proximity *banks) {
    const pk_area_neighbours *all = c->river->trial->subject;
    flows found = {0};
    PK_TREE_EACH (search, &all->tree, pk_box_grown(all->boxes[polygon], c->width)) {
        const pk_feature *other = pk_view_feature(c->river->trial, search.item);
        for (size_t p = 0; shows_flow(c, other) && p < other->path_count; p++) {
            pk_line line = other->paths[p].line;
            pk_point ends[] = {line.points[0], line.points[line.count - 1]};
            double gaps[] = {gap_to(banks, ends[0], c->width), gap_to(banks, ends[1], c->width)};
            if (gaps[0] == gaps[1])
                continue;
            bool enters = gaps[1] < gaps[0];
            found.enters |= enters;
            found.leaves |= !enters;
            double outlet = gaps[0] <= pk_river_hair(c->river) ? OUTLET : NEAR_OUTLET;
            if (polygon == c->river->feature)
                rate_place(c, ends[enters], enters ? INLET : outlet);
        }
    }
    return found;
}

/* The middle of where another polygon of the layer touches these banks; false if it does not. */
static bool borders(const course *c, const pk_proximity *banks, uint32_t other, pk_point *place) {
    const pk_area_neighbours *all = c->river->trial->subject;
    const pk_feature *polygon = &all->before.features[other];
    if (!pk_is_polygon(polygon) || polygon->layer != all->before.features[c->river->feature].layer)
        return false;
    pk_box border = pk_box_empty();
    for (size_t p = 0; p < polygon->path_count; p++) {
        pk_line ring = polygon->paths[p].line;
        for (size_t i = 0; i + 1 < ring.count; i++) {
            pk_approach way = pk_approach_nearest(banks, (pk_line){ring.points + i, 2, false},
                                                  pk_river_hair(c->river));
            border = way.edge ? pk_box_union(border, pk_box_around(way.there, 0)) : border;
        }
    }
    *place = pk_box_middle(border);
    return border.west <= border.east;
}

static bool is_listed(const uint32_t *list, size_t count, uint32_t feature) {
    while (count && list[count - 1] != feature)
        count--;
    return count > 0;
}

/* What the lines do that meet a neighbour, or the polygons beyond it. */
static flows look_beyond(const course *c, uint32_t neighbour) {
    const pk_area_neighbours *all = c->river->trial->subject;
    uint32_t met[MOST_POLYGONS] = {c->river->feature, neighbour};
    flows found = {0};
    for (size_t next = 1, count = 2; next < count && !found.leaves; next++) {
        PK_SCRATCH_SCOPE(&c->river->geos->scratch);
        pk_proximity banks = banks_of(c, met[next]);
        flows own = meet_lines(c, met[next], &banks);
        found = (flows){found.enters || own.enters, own.leaves};
        PK_TREE_EACH (search, &all->tree,
                      pk_box_grown(all->boxes[met[next]], pk_river_hair(c->river)))
            if (count < MOST_POLYGONS && !is_listed(met, count, search.item) &&
                borders(c, &banks, search.item, &(pk_point){0}))
                met[count++] = search.item;
    }
    return found;
}

static void rate_nodes(course *c) {
    const pk_river *river = c->river;
    const pk_area_neighbours *all = river->trial->subject;
    const pk_node *nodes = c->network.nodes.items;
    c->rates = PK_NEW(&river->geos->scratch, double, c->network.nodes.count);
    pk_proximity banks = banks_of(c, river->feature);
    for (size_t n = 0; n < c->network.nodes.count; n++) {
        pk_point place = nodes[n].place;
        double depth = pk_approach_nearest(&banks, (pk_line){&place, 1, false}, c->width).distance;
        c->rates[n] = nodes[n].degree > 1                     ? FORK
                      : nodes[n].ways[0] / 2 >= c->axis_count ? LAKE
                                                              : pk_min(depth / c->width, LAKE);
    }
    if (meet_lines(c, river->feature, &banks).leaves)
        return;
    PK_TREE_EACH (search, &all->tree,
                  pk_box_grown(all->boxes[river->feature], pk_river_hair(river))) {
        pk_point place;
        if (search.item == river->feature || !borders(c, &banks, search.item, &place))
            continue;
        flows beyond = look_beyond(c, search.item);
        if (beyond.leaves || beyond.enters)
            rate_place(c, place, beyond.leaves ? NEAR_OUTLET : INLET);
    }
}

/* How far the lines that run along an axis, through its polygon, advance with it. */
static double advance_of_lines(const course *c, pk_line axis) {
    const pk_area_neighbours *all = c->river->trial->subject;
    double advance = 0, length = pk_line_length(axis);
    PK_TREE_EACH (search, &all->tree, pk_line_box(axis)) {
        const pk_feature *other = pk_view_feature(c->river->trial, search.item);
        for (size_t p = 0; shows_flow(c, other) && p < other->path_count; p++)
            advance +=
                pk_common_advance(&c->river->geos->scratch, axis, other->paths[p].line, c->width);
    }
    return fabs(advance) > pk_max(length / 2, END_WIDTHS * c->width) ? advance : 0;
}

static bool is_outlet(const course *c, uint32_t node) {
    return c->rates[node] == OUTLET && c->network.nodes.items[node].degree == 1;
}

void pk_direct_downstream(const pk_river *river) {
    pk_arena *arena = &river->geos->scratch;
    const pk_limits *limits = river->trial->limits;
    course c = {river, .layer = pk_layer_named(&river->trial->working->map, limits->to_line),
                .width = limits->min_width};
    lay_course(&c);
    rate_nodes(&c);
    const pk_node *nodes = c.network.nodes.items;
    size_t mouth = 0;
    for (size_t n = 0; n < c.network.nodes.count; n++)
        mouth = c.rates[n] > c.rates[mouth] ? n : mouth;
    bool *starts = PK_ZEROED(arena, bool, c.links.count);
    for (size_t i = 0; c.links.count && i < nodes[mouth].degree; i++)
        starts[nodes[mouth].ways[i] / 2] = true;
    const uint32_t *below = pk_shortest_ways(arena, &c.network, c.network.lengths, starts);
    for (size_t i = 0; i < c.axis_count; i++) {
        uint32_t start = c.network.node_of[2 * i], end = c.network.node_of[2 * i + 1];
        pk_line axis = c.links.items[i].line;
        bool runs_up =
            starts[i] ? start == mouth
                      : below[i] != PK_NO_WAY && (c.network.node_of[2 * below[i]] == start ||
                                                  c.network.node_of[2 * below[i] + 1] == start);
        if (is_outlet(&c, start) != is_outlet(&c, end))
            runs_up = is_outlet(&c, start);
        double advance = advance_of_lines(&c, axis);
        if (advance != 0 ? advance < 0 : runs_up)
            pk_points_reverse(axis.points, axis.count);
    }
}
