#include "measures/network/streams.h"

#include "base/sort.h"
#include "base/union_find.h"
#include "geometry/graph/piece_index.h"
#include "geometry/index/point_table.h"
#include "model/change.h"

/* An inflow that drains this many times as much as another is the main one, whatever its heading.
 */
static const double CLEARLY_LONGER = 3;

/* A stretch of a line between two nodes. */
typedef struct reach {
    uint32_t feature, from, to;
    double length;
    pk_point leaves, arrives; /* headings */
    int order;
    uint32_t order_from; /* the node where that order arose, so that arms which rejoin keep it */
    double upstream;
    double carried; /* its share of that, so that arms which rejoin count it once */
} reach;

typedef struct node {
    pk_point place;
    pk_index_list in, out, loops;
    size_t waiting; /* for so many inflows */
    bool is_done;
} node;

typedef struct basin {
    pk_arena *arena;
    pk_stream_setting setting;
    PK_LIST(reach) reaches;
    PK_LIST(node) nodes;
    pk_point_table places;
    pk_index_list node_of_place;
    uint32_t *rivers; /* sets of reaches */
} basin;

static uint32_t new_node(basin *b, pk_point place) {
    PK_PUSH(b->arena, b->nodes, (node){.place = place});
    return (uint32_t)b->nodes.count - 1;
}

/* All places in one lake are one node, which goes by the place of the lake's number. */
static uint32_t node_at(basin *b, pk_point place) {
    const pk_proximity *lakes = b->setting.lakes;
    const pk_feature_edge *lake =
        pk_approach_nearest(lakes, (pk_line){&place, 1, false}, b->setting.snap).edge;
    lake = lake ? lake : pk_covering(lakes, place);
    pk_point key = lake ? (pk_point){INFINITY, lake->feature} : place;
    if (pk_point_table_add(b->arena, &b->places, key)) {
        uint32_t made = new_node(b, place);
        PK_PUSH(b->arena, b->node_of_place, made);
    }
    return b->node_of_place.items[pk_point_table_find(&b->places, key)];
}

/* Where lines cross and none ends, each flows on by itself. */
static void add_reaches(basin *b, const pk_graph *graph, const pk_point_table *ends,
                        uint32_t feature, pk_route route) {
    uint32_t from = PK_NO_INDEX;
    for (const pk_arc_use *use = route.uses; use < route.uses + route.use_count; use++) {
        pk_track track = graph->arcs[use->arc].source;
        double length = use->to_station - use->from_station, way = use->reversed ? -1 : 1;
        double first = use->reversed ? use->to_station : use->from_station,
               last = use->reversed ? use->from_station : use->to_station;
        double sight = way * pk_min(b->setting.sight, length);
        pk_point start = pk_track_at(track, first), end = pk_track_at(track, last);
        from = from == PK_NO_INDEX ? node_at(b, start) : from;
        uint32_t to = pk_point_table_holds(ends, end) || use + 1 == route.uses + route.use_count
                          ? node_at(b, end)
                          : new_node(b, end);
        uint32_t index = (uint32_t)b->reaches.count;
        PK_PUSH(b->arena, b->reaches,
                (reach){feature, from, to, length,
                        pk_unit(pk_sub(pk_track_at(track, first + sight), start)),
                        .arrives = pk_unit(pk_sub(end, pk_track_at(track, last - sight)))});
        if (from == to) {
            PK_PUSH(b->arena, b->nodes.items[to].loops, index);
        } else {
            PK_PUSH(b->arena, b->nodes.items[from].out, index);
            PK_PUSH(b->arena, b->nodes.items[to].in, index);
            b->nodes.items[to].waiting++;
        }
        from = to;
    }
}

static bool shares_name(const basin *b, const reach *one, const reach *other) {
    const double *names = b->setting.names;
    return names[one->feature] != 0 && names[one->feature] == names[other->feature];
}

/* Whether the river runs from `in` to `out` rather than from `best_in` to `best_out`. */
static bool runs_rather(const basin *b, const reach *in, const reach *out, const reach *best_in,
                        const reach *best_out) {
    return PK_IN_TURN(PK_COMPARE(shares_name(b, in, out), shares_name(b, best_in, best_out)),
                      PK_COMPARE(in->order, best_in->order),
                      (in->upstream >= CLEARLY_LONGER * best_in->upstream) -
                          (best_in->upstream >= CLEARLY_LONGER * in->upstream),
                      PK_COMPARE(pk_dot(in->arrives, out->leaves),
                                 pk_dot(best_in->arrives, best_out->leaves)),
                      PK_COMPARE(in->upstream, best_in->upstream)) > 0;
}

static void continue_river(const basin *b, const node *at) {
    const reach *all = b->reaches.items, *best_in = NULL, *best_out = NULL;
    for (size_t i = 0; i < at->in.count * at->out.count; i++) {
        const reach *in = &all[at->in.items[i / at->out.count]],
                    *out = &all[at->out.items[i % at->out.count]];
        if (in->order && (!best_in || runs_rather(b, in, out, best_in, best_out))) {
            best_in = in;
            best_out = out;
        }
    }
    if (best_in)
        pk_sets_join(b->rivers, (size_t)(best_in - all), (size_t)(best_out - all));
    const pk_index_list *main = at->out.count ? &at->out : &at->in;
    for (size_t i = 0; i < at->loops.count && main->count; i++)
        pk_sets_join(b->rivers, at->loops.items[i],
                     best_out ? (size_t)(best_out - all) : *main->items);
}

/* What leaves a node, before its own length is added. */
static reach confluence(const basin *b, uint32_t index) {
    const node *at = &b->nodes.items[index];
    reach sum = {.order_from = index};
    bool rises = false;
    for (size_t i = 0; i < at->in.count; i++) {
        const reach *in = &b->reaches.items[at->in.items[i]];
        if (in->order > sum.order) {
            sum.order = in->order;
            sum.order_from = in->order_from;
            rises = false;
        }
        rises |= in->order && in->order == sum.order && in->order_from != sum.order_from;
        sum.carried += in->carried;
        sum.upstream = pk_max(sum.upstream, in->upstream);
    }
    for (size_t i = 0; i < at->loops.count; i++)
        sum.carried += b->reaches.items[at->loops.items[i]].length;
    sum.upstream = pk_max(sum.upstream, sum.carried);
    sum.order_from = rises ? index : sum.order_from;
    sum.order += rises || !sum.order;
    return sum;
}

static void pass_node(basin *b, uint32_t index, pk_index_list *ready) {
    node *at = &b->nodes.items[index];
    reach sum = confluence(b, index);
    at->is_done = true;
    for (size_t i = 0; i < at->out.count + at->loops.count; i++) {
        bool leaves = i < at->out.count;
        reach *own =
            &b->reaches.items[leaves ? at->out.items[i] : at->loops.items[i - at->out.count]];
        own->order = sum.order;
        own->order_from = sum.order_from;
        own->upstream = sum.upstream + (leaves ? own->length : 0);
        own->carried = leaves ? sum.carried / (double)at->out.count + own->length : 0;
        if (leaves && !--b->nodes.items[own->to].waiting && !b->nodes.items[own->to].is_done)
            PK_PUSH(b->arena, *ready, own->to);
    }
    continue_river(b, at);
}

/* Going up the inflows that still wait must come round to a node again. */
static uint32_t node_on_circle(const basin *b, uint32_t at, size_t *walks, size_t walk) {
    while (walks[at] != walk) {
        walks[at] = walk;
        const uint32_t *in = b->nodes.items[at].in.items;
        while (b->reaches.items[*in].order)
            in++;
        at = b->reaches.items[*in].from;
    }
    return at;
}

static void flow(basin *b, pk_streams *found) {
    pk_index_list ready = {0};
    for (uint32_t n = 0; n < b->nodes.count; n++)
        if (!b->nodes.items[n].waiting)
            PK_PUSH(b->arena, ready, n);
    size_t *walks = PK_ZEROED(b->arena, size_t, b->nodes.count);
    for (uint32_t n = 0; n < b->nodes.count; n += b->nodes.items[n].is_done) {
        while (ready.count)
            pass_node(b, ready.items[--ready.count], &ready);
        if (b->nodes.items[n].is_done)
            continue;
        uint32_t at = node_on_circle(b, n, walks, found->circles + 1);
        found->circle_at = found->circles++ ? found->circle_at : b->nodes.items[at].place;
        PK_PUSH(b->arena, ready, at);
    }
}

typedef struct river {
    double length;
    pk_point place; /* settles ties */
    uint32_t set;
    int order;
} river;

static int longest_first(const void *one, const void *other) {
    const river *a = one, *b = other;
    return PK_IN_TURN(PK_COMPARE(b->length, a->length), pk_point_order(a->place, b->place));
}

static void describe_features(const basin *b, pk_stream *streams) {
    size_t count = b->reaches.count;
    river *all = PK_ZEROED(b->arena, river, count);
    for (size_t i = 0; i < count; i++) {
        const reach *own = &b->reaches.items[i];
        uint32_t set = pk_sets_find(b->rivers, i);
        pk_point place = b->nodes.items[own->from].place;
        all[set] = (river){
            all[set].length + own->length,
            all[set].order && pk_point_order(all[set].place, place) < 0 ? all[set].place : place,
            set, own->order > all[set].order ? own->order : all[set].order};
    }
    qsort(all, count, sizeof *all, longest_first);
    uint32_t *ranks = PK_NEW(b->arena, uint32_t, count);
    for (uint32_t i = 0; i < count && all[i].order; i++)
        ranks[all[i].set] = i;
    for (size_t i = 0; i < count; i++) {
        const reach *own = &b->reaches.items[i];
        uint32_t rank = ranks[pk_sets_find(b->rivers, i)];
        if (own->upstream >= streams[own->feature].upstream_length)
            streams[own->feature] =
                (pk_stream){own->order, own->upstream, rank + 1, all[rank].order, all[rank].length};
    }
}

pk_streams pk_order_streams(pk_arena *arena, const pk_dataset *lines, const pk_graph *graph,
                            pk_stream_setting setting) {
    basin b = {arena, .setting = setting};
    pk_point_table ends = {0};
    for (const pk_feature *own = lines->features; own < lines->features + lines->feature_count;
         own++)
        for (size_t i = 0; i < 2 * own->path_count; i++) {
            pk_line line = own->paths[i / 2].line;
            pk_point_table_add(arena, &ends, line.points[i % 2 * (line.count - 1)]);
        }
    for (uint32_t f = 0; f < lines->feature_count; f++)
        for (size_t p = 0; p < lines->features[f].path_count; p++)
            add_reaches(&b, graph, &ends, f, graph->routes[f][p]);
    b.rivers = pk_sets_create(arena, b.reaches.count);
    pk_streams found = {.of_feature = PK_ZEROED(arena, pk_stream, lines->feature_count)};
    flow(&b, &found);
    describe_features(&b, found.of_feature);
    return found;
}
