#include "agents/line/clusters.h"

#include "agents/line/segment_agents.h"

/* A short arc leads to the next junction; the chain stops after so many. */
enum { MOST_LINKS = 3 };

typedef PK_LIST(pk_reach) reach_list;

static bool covers(reach_list reaches, uint32_t arc, double station) {
    for (size_t i = 0; i < reaches.count; i++) {
        pk_stretch stretch = reaches.items[i].stretch;
        if (stretch.arc == arc && stretch.from <= station && station <= stretch.to)
            return true;
    }
    return false;
}

/* The ends of the arcs that meet one, itself included, as stretches without length. */
static reach_list ends_at(pk_arena *arena, const pk_world *world, pk_point node) {
    pk_box box = pk_box_around(node, world->pieces.slack);
    pk_index_list pieces = pk_piece_index_find(arena, &world->pieces, &box, 1);
    reach_list ends = {0};
    for (size_t p = 0; p < 2 * pieces.count; p++) {
        uint32_t a = world->map.pieces[pieces.items[p / 2]].arc;
        pk_track source = world->graph->arcs[a].source;
        size_t vertex = p % 2 ? source.line.count - 1 : 0;
        double station = source.stations[vertex];
        if (!source.line.closed && pk_same(source.line.points[vertex], node) &&
            !covers(ends, a, station))
            PK_PUSH(arena, ends, (pk_reach){.stretch = {a, station, station}});
    }
    return ends;
}

static int priority_at(const pk_world *world, pk_stretch end) {
    return pk_limits_at(&world->effective, end.arc, end.from)->priority;
}

static void enlist(pk_arena *arena, const pk_world *world, pk_point node, reach_list *reaches) {
    reach_list ends = ends_at(arena, world, node);
    bool ranks_differ = false;
    for (size_t e = 1; e < ends.count; e++)
        ranks_differ |=
            priority_at(world, ends.items[e].stretch) != priority_at(world, ends.items[0].stretch);
    for (size_t e = 0; e < ends.count && ranks_differ; e++) {
        pk_stretch end = ends.items[e].stretch;
        double margin = PK_MARGIN_EPSILONS * world->arcs[end.arc].epsilon;
        if (!covers(*reaches, end.arc, end.from))
            PK_PUSH(arena, *reaches,
                    (pk_reach){{end.arc, end.from - margin, end.to + margin},
                               end.from - margin,
                               end.to + margin});
    }
}

void pk_enlist_at_junctions(pk_arena *arena, const pk_world *world, pk_agent *agent) {
    reach_list reaches = {PK_COPY(arena, pk_reach, agent->reaches, agent->reach_count),
                          agent->reach_count, agent->reach_count};
    for (size_t link = 0, next = 0; link < MOST_LINKS; link++)
        for (size_t end = reaches.count; next < end; next++) {
            pk_stretch stretch = reaches.items[next].stretch;
            pk_track source = world->graph->arcs[stretch.arc].source;
            if (!source.line.closed && stretch.from <= PK_STATION_QUANTUM)
                enlist(arena, world, source.line.points[0], &reaches);
            if (!source.line.closed && stretch.to >= pk_track_last(source) - PK_STATION_QUANTUM)
                enlist(arena, world, source.line.points[source.line.count - 1], &reaches);
        }
    agent->reaches = reaches.items;
    agent->reach_count = reaches.count;
}
