#include "agents/line/clusters.h"

#include "agents/line/solid_ink.h"
#include "measures/legibility/disc.h"
#include "measures/legibility/precedence.h"

/* The parts are the same on any number of threads, and so is what they find. */
enum { POINTS_IN_A_JOB = 4096, PARTS = 4 };

/* A change can make or mend a fault this far away, or have lines enlisted from there. */
static const double NEIGHBOURHOOD_EPSILONS = 3;

typedef struct surveyor {
    pk_survey survey;
    pk_broad_phase filter;
    pk_pockets parts[PARTS];
    pk_arena *arena; /* for the faults, if there is no thread pool */
} surveyor;

static void filter_some(void *context, pk_worker *worker, size_t index) {
    (void)worker;
    const pk_broad_phase *filter = context;
    size_t first = index * POINTS_IN_A_JOB;
    size_t end = first + POINTS_IN_A_JOB < filter->samples->count ? first + POINTS_IN_A_JOB
                                                                  : filter->samples->count;
    pk_broad_phase_run(filter, first, end);
    for (size_t i = first; i < end; i++)
        if (filter->may_border_pocket[i] && !filter->samples->exempt[i])
            pk_disc_look_ahead(filter->samples, (uint32_t)i);
}

static void find_faults(void *context, pk_worker *worker, size_t index) {
    surveyor *s = context;
    pk_survey *survey = &s->survey;
    pk_arena *arena = worker ? &worker->outbox : s->arena;
    size_t count = survey->samples.count;
    if (index == PARTS)
        survey->clashes =
            pk_find_clashes(arena, &survey->samples, s->filter.may_clash, survey->least_gap);
    else
        s->parts[index] = pk_trace_pockets(arena, &survey->samples, s->filter.may_border_pocket,
                                           survey->least_pocket, (uint32_t)(count * index / PARTS),
                                           (uint32_t)(count * (index + 1) / PARTS));
}

static bool has_epsilon(const pk_world *world, uint32_t arc, double epsilon) {
    for (size_t s = 0; s < world->graph->arcs[arc].span_count; s++)
        if (pk_epsilon(world->arcs[arc].limits[s]) == epsilon)
            return true;
    return false;
}

/* An arc far from every piece that is looked at is given as one point. */
static pk_track *tracks_near(pk_arena *arena, const pk_world *world, pk_beat beat, uint32_t since) {
    const pk_map *map = &world->map;
    bool *is_near = PK_ZEROED(arena, bool, world->graph->arc_count);
    for (size_t p = map->first_piece[beat.first_arc]; p < map->first_piece[beat.end_arc]; p++) {
        bool is_looked_at = !since || (world->pieces.edited_at[p] > since &&
                                       has_epsilon(world, map->pieces[p].arc, beat.epsilon));
        is_near[map->pieces[p].arc] |= is_looked_at;
        if (!since || !is_looked_at || world->effective.has_loners)
            continue;
        PK_SCRATCH_SCOPE(arena);
        pk_box box =
            pk_box_grown(world->pieces.boxes[p], NEIGHBOURHOOD_EPSILONS * world->pieces.slack);
        pk_index_list pieces = pk_piece_index_find(arena, &world->pieces, &box, 1);
        for (size_t i = 0; i < pieces.count; i++)
            is_near[map->pieces[pieces.items[i]].arc] = true;
    }
    pk_track *tracks = PK_NEW(arena, pk_track, world->graph->arc_count);
    for (uint32_t a = 0; a < world->graph->arc_count; a++) {
        pk_track source = world->graph->arcs[a].source;
        tracks[a] = is_near[a] ? pk_map_track(arena, map, a)
                               : (pk_track){{source.line.points, 1, false}, source.stations};
    }
    return tracks;
}

/* Before any edit the map is its source, which needs no copy. */
static pk_track *tracks_of(pk_arena *arena, const pk_world *world, pk_beat beat, uint32_t since) {
    return world->edit_count ? tracks_near(arena, world, beat, since)
                             : pk_graph_tracks(arena, world->graph);
}

pk_survey pk_take_survey(pk_arena *arena, const pk_world *world, pk_beat beat, double pocket_share,
                         uint32_t since) {
    pk_survey survey =
        pk_survey_begin(arena, &world->effective, tracks_of(arena, world, beat, since), beat);
    survey.least_pocket *= pocket_share;
    if (world->junctions_wait)
        pk_samples_heed_priorities(arena, &survey.samples);
    for (size_t i = 0; since && i < survey.samples.count; i++) {
        size_t piece =
            pk_map_piece_at(&world->map, survey.samples.line_of[i], survey.samples.stations[i]);
        survey.judged[i] &= world->pieces.edited_at[piece] > since;
    }
    for (size_t i = 0; world->in_solid_ink && i < survey.samples.count; i++)
        survey.judged[i] &=
            !pk_is_in_solid_ink(world, survey.samples.line_of[i], survey.samples.stations[i]);
    survey.samples.ways = PK_ZEROED(arena, uint32_t, 2 * survey.samples.count);
    surveyor s = {.survey = survey, .arena = arena};
    s.filter = pk_survey_broad_phase(arena, &s.survey);
    pk_pool_run(world->pool, arena, survey.samples.count / POINTS_IN_A_JOB + 1, filter_some,
                &s.filter);
    pk_pool_run(world->pool, arena, PARTS + 1, find_faults, &s);
    s.survey.pockets =
        pk_join_pockets(arena, &s.survey.samples, survey.least_pocket, s.parts, PARTS);
    return s.survey;
}
