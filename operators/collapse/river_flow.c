/* A polygon has no direction, so its centre lines take theirs from the lines that meet it. */
#include "measures/distance/proximity.h"
#include "measures/network/shortest_ways.h"
#include "operators/collapse/ribbon.h"

typedef struct course {
    const pk_river *river;
    PK_LIST(pk_network_link)
    links; /* the axes, then a link from each shore to the middle of its area */
    size_t axis_count;
    pk_network network;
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

/* How much a node looks like the mouth. */
static double *rate_nodes(const course *c) {
    const pk_river *river = c->river;
    const pk_area_neighbours *all = river->trial->subject;
    const pk_dataset *map = &river->trial->working->map;
    const pk_node *nodes = c->network.nodes.items;
    double *rates = PK_NEW(&river->geos->scratch, double, c->network.nodes.count);
    pk_proximity banks = pk_proximity_build(&river->geos->scratch, &all->before,
                                            (pk_feature_range){river->feature, river->feature + 1});
    double width = river->trial->limits->min_width;
    for (size_t n = 0; n < c->network.nodes.count; n++) {
        pk_point place = nodes[n].place;
        double depth = pk_approach_nearest(&banks, (pk_line){&place, 1, false}, width).distance;
        rates[n] = nodes[n].degree > 1                     ? -2
                   : nodes[n].ways[0] / 2 >= c->axis_count ? 1
                                                           : pk_min(depth / width, 1);
    }
    uint32_t layer = pk_layer_named(map, river->trial->limits->to_line);
    PK_TREE_EACH (search, &all->tree, pk_box_grown(all->boxes[river->feature], width)) {
        const pk_feature *other = pk_view_feature(river->trial, search.item);
        for (size_t i = 0; i < 2 * other->path_count && other->layer == layer; i++) {
            pk_line line = other->paths[i / 2].line;
            pk_point end = hub_of(c, line.points[i % 2 ? line.count - 1 : 0]);
            if (i % 2 && !pk_same(end, line.points[line.count - 1]))
                continue; /* an area that a line enters may still be where the river ends */
            for (size_t n = 0; n < c->network.nodes.count && !line.closed; n++)
                if (pk_same(nodes[n].place, end))
                    rates[n] = i % 2 ? (rates[n] > 1 ? rates[n] : -1) : 2;
        }
    }
    return rates;
}

void pk_direct_downstream(const pk_river *river) {
    pk_arena *arena = &river->geos->scratch;
    course c = {.river = river};
    lay_course(&c);
    const double *rates = rate_nodes(&c);
    const pk_node *nodes = c.network.nodes.items;
    size_t mouth = 0;
    for (size_t n = 0; n < c.network.nodes.count; n++)
        mouth = rates[n] > rates[mouth] ? n : mouth;
    bool *starts = PK_ZEROED(arena, bool, c.links.count);
    for (size_t i = 0; c.links.count && i < nodes[mouth].degree; i++)
        starts[nodes[mouth].ways[i] / 2] = true;
    const uint32_t *below = pk_shortest_ways(arena, &c.network, c.network.lengths, starts);
    for (size_t i = 0; i < c.axis_count; i++) {
        uint32_t start = c.network.node_of[2 * i];
        bool runs_up =
            starts[i] ? start == mouth
                      : below[i] != PK_NO_WAY && (c.network.node_of[2 * below[i]] == start ||
                                                  c.network.node_of[2 * below[i] + 1] == start);
        if (runs_up)
            pk_points_reverse(c.links.items[i].line.points, c.links.items[i].line.count);
    }
}
