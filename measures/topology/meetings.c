#include "measures/topology/meetings.h"

#include "base/sort.h"

/* A path at a node. */
typedef struct visit {
    pk_point place;
    pk_path_id path;
    bool ends;
} visit;

typedef PK_LIST(visit) visit_list;

enum { LEAST_AT_A_HUB = 24, CHAINED_NEIGHBOURS = 2, MOST_HUB_FACES = 16 };

typedef struct hub {
    pk_meeting_kind kind;
    pk_point place;
    double size;
} hub;

/* A path of some feature at a hub. */
typedef struct seat {
    uint32_t hub, path;
    bool ends;
} seat;

typedef PK_LIST(seat) seat_list;

typedef struct pk_hubs {
    pk_arena *arena;
    PK_LIST(hub) all;                 /* faces come last, the largest first */
    seat_list *seats;                 /* of each feature, by hub */
    pk_meetings between, next, probe; /* room for the answers */
} hubs;

typedef struct finder {
    pk_arena *arena;
    const pk_faces *faces;
    const bool *has_relatives;
    pk_meetings found;
    hubs *hubs;
    visit_list gathered;
} finder;

static int compare_visits(const void *left, const void *right) {
    const visit *a = left;
    const visit *b = right;
    int order = pk_point_order(a->place, b->place);
    order = order ? order : pk_compare_path_ids(&a->path, &b->path);
    return order ? order : b->ends - a->ends;
}

static pk_point end_of_use(const pk_graph *graph, pk_arc_use use, bool last) {
    return pk_track_at(graph->arcs[use.arc].source,
                       use.reversed == last ? use.from_station : use.to_station);
}

static void add_visits(pk_arena *arena, const pk_dataset *dataset, const pk_graph *graph,
                       pk_path_id id, visit_list *visits) {
    pk_line line = dataset->features[id.feature].paths[id.path].line;
    pk_route route = graph->routes[id.feature][id.path];
    for (size_t u = 0; u < route.use_count; u++)
        PK_PUSH(arena, *visits,
                (visit){end_of_use(graph, route.uses[u], false), id, !u && !line.closed});
    if (route.use_count && !line.closed)
        PK_PUSH(arena, *visits,
                (visit){end_of_use(graph, route.uses[route.use_count - 1], true), id, true});
    if (!route.use_count && line.count)
        PK_PUSH(arena, *visits, (visit){line.points[0], id, false});
}

static pk_path_id id_of(pk_owner owner) {
    return (pk_path_id){owner.feature, owner.path};
}

static pk_meeting meeting_of(visit one, visit other, hub at, bool is_at_hub) {
    visit low = one.path.feature < other.path.feature ? one : other;
    visit high = one.path.feature < other.path.feature ? other : one;
    return (pk_meeting){
        {low.path, high.path}, {low.ends, high.ends}, is_at_hub, at.kind, at.place, at.size};
}

static void add_meeting(finder *self, visit one, visit other, hub at, bool is_at_hub) {
    if (one.path.feature != other.path.feature)
        PK_PUSH(self->arena, self->found, meeting_of(one, other, at, is_at_hub));
}

static void add_hub(finder *self, visit *visits, size_t count, hub at) {
    if (!self->hubs) {
        self->hubs = PK_ZEROED(self->arena, hubs, 1);
        self->hubs->arena = self->arena;
        self->hubs->seats = PK_ZEROED(self->arena, seat_list, self->faces->dataset->feature_count);
    }
    for (size_t i = 0, chained = 0; i < count; i++) {
        visit own = visits[i];
        PK_PUSH(self->arena, self->hubs->seats[own.path.feature],
                (seat){(uint32_t)self->hubs->all.count, own.path.path, own.ends});
        if (self->has_relatives && !self->has_relatives[own.path.feature])
            continue;
        for (size_t k = 1; k <= chained && k <= CHAINED_NEIGHBOURS; k++)
            add_meeting(self, own, visits[chained - k], at, true);
        visits[chained++] = own;
    }
    PK_PUSH(self->arena, self->hubs->all, at);
}

/* All that have been gathered meet each other. */
static void meet_gathered(finder *self, hub at) {
    visit_list all = self->gathered;
    self->gathered.count = 0;
    if (all.count >= LEAST_AT_A_HUB)
        add_hub(self, all.items, all.count, at);
    for (size_t i = 0; i < all.count && all.count < LEAST_AT_A_HUB; i++)
        for (size_t k = 0; k < i; k++)
            add_meeting(self, all.items[i], all.items[at.kind == PK_MEET_AT_NODE ? i - 1 - k : k],
                        at, false);
}

static void add_pins(pk_arena *arena, const pk_arc *arc, visit_list *visits) {
    const pk_span *span = arc->spans;
    for (size_t i = 0; i < arc->pin_count; i++) {
        while (span->to_station < arc->pins[i])
            span++;
        for (size_t o = 0; o < span->owner_count; o++)
            PK_PUSH(arena, *visits,
                    (visit){pk_track_at(arc->source, arc->pins[i]), id_of(span->owners[o]), false});
    }
}

static void meet_at_nodes(finder *self) {
    const pk_dataset *dataset = self->faces->dataset;
    const pk_graph *graph = self->faces->graph;
    visit_list visits = {0};
    for (uint32_t f = 0; f < dataset->feature_count; f++)
        for (uint32_t p = 0; p < dataset->features[f].path_count; p++) {
            add_visits(self->arena, dataset, graph, (pk_path_id){f, p}, &visits);
            if (graph->routes[f][p].use_count || !dataset->features[f].paths[p].line.count)
                continue;
            visit point = visits.items[visits.count - 1];
            pk_path_ids parts = pk_face_at(self->faces, point.place)->parts;
            for (size_t i = 0; i < parts.count; i++)
                add_meeting(self, point, (visit){.path = parts.items[i]},
                            (hub){PK_MEET_WITHIN, point.place, 0}, false);
        }
    for (size_t a = 0; a < graph->arc_count; a++)
        add_pins(self->arena, &graph->arcs[a], &visits);
    PK_SORT(visits, compare_visits);
    for (const visit *own = visits.items; visits.count--; own++) {
        if (!self->gathered.count || pk_compare_path_ids(&own[-1].path, &own->path) != 0)
            PK_PUSH(self->arena, self->gathered, *own);
        if (!visits.count || !pk_same(own[1].place, own->place))
            meet_gathered(self, (hub){PK_MEET_AT_NODE, own->place, 0});
    }
}

static size_t count_passes(const pk_span *span, uint32_t feature, bool of_rings) {
    size_t count = 0;
    for (size_t o = 0; o < span->owner_count; o++)
        count += span->owners[o].feature == feature && (span->owners[o].side != 0) == of_rings;
    return count;
}

static void meet_along(finder *self, size_t a) {
    const pk_arc *arc = &self->faces->graph->arcs[a];
    pk_path_ids parts = self->faces->items[self->faces->of_bank[2 * a]].parts;
    for (const pk_span *span = arc->spans; span < arc->spans + arc->span_count; span++) {
        double length = span->to_station - (span > arc->spans ? span[-1].to_station : 0);
        pk_point middle = pk_track_at(arc->source, span->to_station - length / 2);
        for (size_t o = 0; o < span->owner_count; o++) {
            visit own = {middle, id_of(span->owners[o]), false};
            PK_PUSH(self->arena, self->gathered, own);
            /* Beside a hub, the ground in common tells that an outline lies within. */
            if (parts.count >= LEAST_AT_A_HUB && span->owners[o].side)
                continue;
            for (size_t k = 0; k < parts.count; k++)
                if (!count_passes(span, parts.items[k].feature, true))
                    add_meeting(self, own, (visit){.path = parts.items[k]},
                                (hub){PK_MEET_WITHIN, middle, length}, false);
        }
        meet_gathered(self, (hub){PK_MEET_ALONG, middle, length});
    }
}

static int largest_first(const void *left, const void *right) {
    const pk_graph_face *a = left, *b = right;
    return PK_IN_TURN(PK_COMPARE(b->area, a->area), pk_point_order(a->place, b->place));
}

static void meet_on(finder *self, const pk_graph_face *face) {
    for (size_t i = 0; i < face->parts.count; i++)
        PK_PUSH(self->arena, self->gathered, (visit){face->place, face->parts.items[i], false});
    meet_gathered(self, (hub){PK_MEET_ON_GROUND, face->place, face->area});
}

static void meet_on_ground(finder *self) {
    PK_LIST(pk_graph_face) deep = {0};
    for (size_t i = 0; i < self->faces->count; i++)
        if (self->faces->items[i].parts.count >= LEAST_AT_A_HUB)
            PK_PUSH(self->arena, deep, self->faces->items[i]);
        else
            meet_on(self, &self->faces->items[i]);
    PK_SORT(deep, largest_first);
    for (size_t i = 0; i < deep.count; i++)
        meet_on(self, &deep.items[i]);
}

static uint64_t pair_of(const pk_meeting *meeting) {
    return (uint64_t)meeting->paths[0].feature << 32 | meeting->paths[1].feature;
}

static int compare_meetings(const void *left, const void *right) {
    const pk_meeting *a = left;
    const pk_meeting *b = right;
    if (pair_of(a) != pair_of(b))
        return pair_of(a) < pair_of(b) ? -1 : 1;
    return a->kind != b->kind ? (int)a->kind - (int)b->kind : pk_point_order(a->place, b->place);
}

pk_meeting_index pk_find_meetings(pk_arena *arena, const pk_faces *faces,
                                  const bool *has_relatives) {
    finder self = {arena, faces, .has_relatives = has_relatives};
    meet_at_nodes(&self);
    for (size_t a = 0; a < faces->graph->arc_count; a++)
        meet_along(&self, a);
    meet_on_ground(&self);
    PK_SORT(self.found, compare_meetings);
    return (pk_meeting_index){self.found, self.hubs};
}

static bool has_lower_pair(const void *meeting, const void *pair) {
    return pair_of(meeting) < *(const uint64_t *)pair;
}

static size_t first_from(pk_meetings all, uint64_t pair) {
    return pk_count_before(&pair, all.items, all.count, sizeof(pk_meeting), has_lower_pair);
}

static pk_meetings listed_between(pk_meetings all, uint32_t one, uint32_t other) {
    uint64_t pair = one < other ? (uint64_t)one << 32 | other : (uint64_t)other << 32 | one;
    size_t first = first_from(all, pair);
    size_t count = first_from(all, pair + 1) - first;
    return (pk_meetings){count ? all.items + first : NULL, count, count};
}

/* Adds the meetings of two features at hubs, and stops early once there are `enough`. */
static void meet_at_hubs(hubs *self, uint32_t one, uint32_t other, size_t enough,
                         pk_meetings *found) {
    seat_list ones = self->seats[one], others = self->seats[other];
    size_t faces = 0;
    for (size_t i = 0, k = 0;
         i < ones.count && k < others.count && faces < MOST_HUB_FACES && found->count < enough;
         i++) {
        seat own = ones.items[i];
        while (k < others.count && others.items[k].hub < own.hub)
            k++;
        for (size_t m = k; m < others.count && others.items[m].hub == own.hub; m++) {
            hub at = self->all.items[own.hub];
            seat its = others.items[m];
            faces += at.kind == PK_MEET_ON_GROUND;
            PK_PUSH(self->arena, *found,
                    meeting_of((visit){at.place, {one, own.path}, own.ends},
                               (visit){at.place, {other, its.path}, its.ends}, at, true));
        }
    }
}

static bool have_seats(const pk_meeting_index *all, uint32_t one, uint32_t other) {
    return all->hubs && one != other && all->hubs->seats[one].count &&
           all->hubs->seats[other].count;
}

static pk_meetings completed(hubs *self, pk_meetings listed, uint32_t one, uint32_t other,
                             pk_meetings *room) {
    room->count = 0;
    for (size_t i = 0; i < listed.count; i++)
        if (!listed.items[i].is_at_hub)
            PK_PUSH(self->arena, *room, listed.items[i]);
    meet_at_hubs(self, one, other, SIZE_MAX, room);
    PK_SORT(*room, compare_meetings);
    return *room;
}

pk_meetings pk_meetings_between(const pk_meeting_index *all, uint32_t one, uint32_t other) {
    pk_meetings listed = listed_between(all->listed, one, other);
    return have_seats(all, one, other)
               ? completed(all->hubs, listed, one, other, &all->hubs->between)
               : listed;
}

bool pk_features_meet(const pk_meeting_index *all, uint32_t one, uint32_t other) {
    if (listed_between(all->listed, one, other).count)
        return true;
    if (!have_seats(all, one, other))
        return false;
    pk_meetings *room = &all->hubs->probe;
    room->count = 0;
    meet_at_hubs(all->hubs, one, other, 1, room);
    return room->count > 0;
}

pk_meetings pk_next_meetings(const pk_meeting_index *all, size_t *position) {
    if (*position == all->listed.count)
        return (pk_meetings){0};
    uint32_t one = all->listed.items[*position].paths[0].feature;
    uint32_t other = all->listed.items[*position].paths[1].feature;
    pk_meetings listed = listed_between(all->listed, one, other);
    *position += listed.count;
    return have_seats(all, one, other) ? completed(all->hubs, listed, one, other, &all->hubs->next)
                                       : listed;
}

/* Adds a visit in the middle of each stretch taken twice, since its ends may be ends of lines. */
static void add_doubled(pk_arena *arena, const pk_graph *graph, pk_path_id id, bool of_rings,
                        visit_list *visits) {
    pk_route route = graph->routes[id.feature][id.path];
    for (size_t u = 0; u < route.use_count; u++) {
        pk_arc_use use = route.uses[u];
        const pk_arc *arc = &graph->arcs[use.arc];
        for (size_t s = pk_span_at(arc, use.from_station); s < arc->span_count; s++) {
            double from = s ? arc->spans[s - 1].to_station : 0;
            double middle = (from + arc->spans[s].to_station) / 2;
            if (middle > use.to_station)
                break;
            if (middle > use.from_station && count_passes(&arc->spans[s], id.feature, of_rings) > 1)
                PK_PUSH(arena, *visits, (visit){pk_track_at(arc->source, middle), id, false});
        }
    }
}

pk_point_list pk_self_meetings(pk_arena *arena, const pk_dataset *dataset, const pk_graph *graph,
                               uint32_t feature, bool of_rings) {
    visit_list visits = {0};
    for (uint32_t p = 0; p < dataset->features[feature].path_count; p++) {
        pk_role role = dataset->features[feature].paths[p].role;
        if (of_rings ? role < PK_ROLE_SHELL : role != PK_ROLE_LINE)
            continue;
        add_visits(arena, dataset, graph, (pk_path_id){feature, p}, &visits);
        add_doubled(arena, graph, (pk_path_id){feature, p}, of_rings, &visits);
    }
    PK_SORT(visits, compare_visits);
    pk_point_list places = {0};
    for (size_t i = 1; i < visits.count; i++) {
        const visit *pair = visits.items + i - 1;
        if (pk_same(pair[0].place, pair[1].place) && !(pair[0].ends && pair[1].ends) &&
            !(places.count && pk_same(places.items[places.count - 1], pair->place)))
            PK_PUSH(arena, places, pair->place);
    }
    return places;
}
