#include "measures/topology/meetings.h"

#include "base/sort.h"

/* A path at a node. */
typedef struct visit {
    pk_point place;
    pk_path_id path;
    bool ends;
} visit;

typedef PK_LIST(visit) visit_list;

typedef struct finder {
    pk_arena *arena;
    const pk_faces *faces;
    pk_meetings found;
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

static void add_meeting(finder *self, visit one, visit other, pk_meeting_kind kind, double size) {
    if (one.path.feature == other.path.feature)
        return;
    visit low = one.path.feature < other.path.feature ? one : other;
    visit high = one.path.feature < other.path.feature ? other : one;
    PK_PUSH(self->arena, self->found,
            (pk_meeting){{low.path, high.path}, {low.ends, high.ends}, kind, one.place, size});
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
                add_meeting(self, point, (visit){.path = parts.items[i]}, PK_MEET_WITHIN, 0);
        }
    for (size_t a = 0; a < graph->arc_count; a++)
        add_pins(self->arena, &graph->arcs[a], &visits);
    PK_SORT(visits, compare_visits);
    visit *all = visits.items;
    for (size_t i = 0, kept = 0; i < visits.count; i++) {
        if (kept && pk_same(all[kept - 1].place, all[i].place) &&
            pk_compare_path_ids(&all[kept - 1].path, &all[i].path) == 0)
            continue;
        for (size_t k = kept; k-- && pk_same(all[k].place, all[i].place);)
            add_meeting(self, all[i], all[k], PK_MEET_AT_NODE, 0);
        all[kept++] = all[i];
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
            for (size_t k = 0; k < o; k++)
                add_meeting(self, own, (visit){.path = id_of(span->owners[k])}, PK_MEET_ALONG,
                            length);
            for (size_t k = 0; k < parts.count; k++)
                if (!count_passes(span, parts.items[k].feature, true))
                    add_meeting(self, own, (visit){.path = parts.items[k]}, PK_MEET_WITHIN, length);
        }
    }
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

pk_meetings pk_find_meetings(pk_arena *arena, const pk_faces *faces) {
    finder self = {arena, faces, {0}};
    meet_at_nodes(&self);
    for (size_t a = 0; a < faces->graph->arc_count; a++)
        meet_along(&self, a);
    for (const pk_graph_face *face = faces->items; face < faces->items + faces->count; face++)
        for (size_t i = 0; i < face->parts.count; i++)
            for (size_t k = 0; k < i; k++)
                add_meeting(&self, (visit){face->place, face->parts.items[i], false},
                            (visit){.path = face->parts.items[k]}, PK_MEET_ON_GROUND, face->area);
    PK_SORT(self.found, compare_meetings);
    return self.found;
}

static bool has_lower_pair(const void *meeting, const void *pair) {
    return pair_of(meeting) < *(const uint64_t *)pair;
}

static size_t first_from(pk_meetings all, uint64_t pair) {
    return pk_count_before(&pair, all.items, all.count, sizeof(pk_meeting), has_lower_pair);
}

pk_meetings pk_meetings_between(pk_meetings all, uint32_t one, uint32_t other) {
    uint64_t pair = one < other ? (uint64_t)one << 32 | other : (uint64_t)other << 32 | one;
    size_t first = first_from(all, pair);
    size_t count = first_from(all, pair + 1) - first;
    return (pk_meetings){count ? all.items + first : NULL, count, count};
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
