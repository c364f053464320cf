#include "operators/site/site.h"

#include "measures/legibility/precedence.h"
#include <string.h>

#include "geometry/thin.h"
#include "measures/legibility/broad_phase.h"
#include "operators/site/movable_nodes.h"

static void append(pk_track *whole, pk_track part) {
    for (size_t i = whole->line.count ? 1 : 0; i < part.line.count; i++)
        pk_track_append(whole, part.line.points[i], part.stations[i]);
}

static pk_track joined(pk_arena *arena, const pk_site *site, const pk_site_run *run) {
    if (!run->strand_count)
        return run->fixed[0];
    const pk_strand *strands = site->strands + run->first_strand;
    size_t most = run->fixed[run->strand_count].line.count;
    for (size_t i = 0; i < run->strand_count; i++)
        most += run->fixed[i].line.count + strands[i].track.line.count;
    pk_track whole = pk_track_with_room(arena, most, run->closed);
    for (size_t i = 0; i < run->strand_count; i++) {
        append(&whole, run->fixed[i]);
        append(&whole, strands[i].track);
    }
    append(&whole, run->fixed[run->strand_count]);
    return whole;
}

void pk_site_join(pk_arena *arena, pk_site *site) {
    site->tracks = PK_NEW(arena, pk_track, site->run_count);
    for (size_t r = 0; r < site->run_count; r++)
        site->tracks[r] = joined(arena, site, &site->runs[r]);
}

pk_track *pk_present_tracks(pk_arena *arena, const pk_site *site) {
    pk_track *tracks = PK_NEW(arena, pk_track, site->strand_count);
    for (size_t s = 0; s < site->strand_count; s++)
        tracks[s] = site->strands[s].track;
    return tracks;
}

pk_site pk_site_with(pk_arena *arena, const pk_site *site, const pk_track *tracks) {
    pk_site next = *site;
    next.legible = false;
    next.strands = PK_COPY(arena, pk_strand, site->strands, site->strand_count);
    for (size_t s = 0; s < site->strand_count; s++)
        next.strands[s].track = tracks[s];
    if (site->nodes.count)
        next.junctions.items =
            PK_COPY(arena, pk_point, site->junctions.items, site->junctions.count);
    for (size_t k = 0; k < site->nodes.count; k++)
        next.junctions.items[site->nodes.items[k].junction] =
            pk_end_place(&next, site->nodes.items[k].ends.items[0]);
    pk_site_join(arena, &next);
    return next;
}

/* A conflict takes two lines, so the two highest priorities count in full. */
double pk_run_weight(const pk_site *site, size_t run) {
    const double outranked_weight = 0.25;
    int own = site->runs[run].priority;
    int higher = own;
    for (size_t r = 0; r < site->run_count; r++) {
        int priority = site->runs[r].priority;
        if (priority > own && higher > own && priority != higher)
            return outranked_weight;
        higher = priority > own ? priority : higher;
    }
    return 1;
}

size_t pk_site_first_vertex(const pk_site *site, const pk_strand *strand) {
    size_t vertex = 0;
    while (site->tracks[strand->run].stations[vertex] < pk_track_first(strand->track))
        vertex++;
    return vertex;
}

static bool is_judged(const pk_strand *strand, double station) {
    return strand->track.line.closed ||
           (station >= strand->judged_from && station <= strand->judged_to);
}

/* A strand may start in the middle of an edge, and that point is no vertex of the map. */
static bool *real_vertices(pk_arena *arena, const pk_site *site, uint32_t r) {
    pk_line whole = site->tracks[r].line;
    bool *real = PK_NEW(arena, bool, whole.count);
    memset(real, true, whole.count);
    double rounding = 1e-7 * site->epsilon;
    for (size_t k = 0; k < 2 * site->runs[r].strand_count; k++) {
        const pk_strand *strand = &site->strands[site->runs[r].first_strand + k / 2];
        size_t i = pk_site_first_vertex(site, strand) + (k % 2) * (strand->track.line.count - 1);
        if (!whole.closed && (i == 0 || i + 1 == whole.count))
            continue;
        real[i] = pk_edge_distance_squared(
                      whole.points[i], whole.points[i ? i - 1 : whole.count - 2],
                      whole.points[i + 1 < whole.count ? i + 1 : 1]) > rounding * rounding;
    }
    return real;
}

static pk_grain *grain_of_run(pk_arena *arena, const pk_site *site, uint32_t r) {
    pk_line whole = site->tracks[r].line;
    const bool *real = real_vertices(arena, site, r);
    pk_line line = pk_line_marked(arena, whole, real);
    if (whole.closed && !real[0] && line.count) {
        pk_point_list ring = {line.points, line.count, line.count};
        PK_PUSH(arena, ring, line.points[0]);
        line = (pk_line){ring.items, ring.count, true};
    }
    const pk_grain *found =
        pk_measure_grain(arena, line, site->epsilon, pk_step_size(site->runs[r].limits));
    pk_grain *grains = PK_ZEROED(arena, pk_grain, whole.count);
    for (size_t i = 0, k = 0; i < whole.count; i++)
        if (real[i])
            grains[i] = found[k++];
    return grains;
}

/* Grain is measured on whole runs, so that a kink where a strand joins on is seen too. */
static void measure_grain(pk_arena *arena, pk_site *site, uint32_t r) {
    const pk_site_run *run = &site->runs[r];
    const pk_grain *all = grain_of_run(arena, site, r);
    for (size_t s = run->first_strand; s < run->first_strand + run->strand_count; s++) {
        const pk_strand *strand = &site->strands[s];
        size_t count = strand->track.line.count;
        pk_grain *own = site->grains[s] =
            PK_COPY(arena, pk_grain, all + pk_site_first_vertex(site, strand), count);
        for (size_t i = 0; i < count; i++) {
            bool is_end = !strand->track.line.closed && (i == 0 || i + 1 == count);
            bool may_turn =
                strand->built || (is_end && (i ? strand->sharp_end : strand->sharp_start));
            may_turn |= own[i] == PK_GRAIN_KINK && site->spares_junctions &&
                        pk_samples_exempts(&site->samples, strand->track.line.points[i]);
            bool excused = own[i] >= PK_GRAIN_KINK ? may_turn : is_end;
            if (excused || !is_judged(strand, strand->track.stations[i]))
                own[i] = PK_GRAIN_FINE;
        }
    }
}

void pk_site_sample(pk_arena *arena, pk_site *site) {
    double finest = site->epsilon;
    for (size_t r = 0; r < site->run_count; r++)
        finest = pk_min(finest, pk_run_epsilon(site, r));
    pk_track *tracks = PK_COPY(arena, pk_track, site->tracks, site->run_count);
    for (size_t r = 0; r < site->run_count && site->legible; r++)
        tracks[r].line = (pk_line){tracks[r].line.points, 1, false};
    site->samples = pk_samples_build(arena, tracks, site->run_count, site->junctions.items,
                                     site->junctions.count, finest);
    uint32_t *arcs = PK_NEW(arena, uint32_t, site->run_count);
    int *priorities = PK_NEW(arena, int, site->run_count);
    for (size_t r = 0; r < site->run_count; r++) {
        arcs[r] = site->runs[r].arc;
        priorities[r] = site->runs[r].priority;
        site->samples.priorities =
            priorities[r] != *priorities ? priorities : site->samples.priorities;
    }
    site->samples.arcs = arcs;
    if (site->junctions_wait)
        pk_samples_heed_priorities(arena, &site->samples);
    if (site->has_loners)
        pk_samples_isolate(arena, &site->samples);
    site->judged = PK_ZEROED(arena, bool, site->samples.count);
    for (size_t s = 0; s < site->strand_count && !site->legible; s++) {
        const pk_sampled_line *line = &site->samples.lines[site->strands[s].run];
        for (uint32_t i = line->first; i < line->end; i++)
            site->judged[i] |= is_judged(&site->strands[s], site->samples.stations[i]);
    }
}

static void roll_one_disc(pk_arena *arena, pk_site *site) {
    pk_broad_phase filter = pk_broad_phase_create(arena, &site->samples, site->judged,
                                                  site->least_pocket, site->least_gap);
    pk_broad_phase_run(&filter, 0, site->samples.count);
    site->pockets =
        pk_find_pockets(arena, &site->samples, filter.may_border_pocket, site->least_pocket);
    site->clashes = pk_find_clashes(arena, &site->samples, filter.may_clash, site->least_gap);
}

void pk_site_measure(pk_arena *arena, pk_site *site) {
    pk_site_sample(arena, site);
    if (site->is_mixed && !site->legible)
        pk_roll_each_disc(arena, site);
    else
        roll_one_disc(arena, site);
    site->grains = PK_NEW(arena, pk_grain *, site->strand_count);
    for (uint32_t r = 0; r < site->run_count; r++)
        if (site->runs[r].strand_count)
            measure_grain(arena, site, r);
}

const pk_strand *pk_site_strand_at(const pk_site *site, uint32_t run, double station) {
    const pk_strand *strands = site->strands + site->runs[run].first_strand;
    for (size_t i = 0; i < site->runs[run].strand_count; i++)
        if (strands[i].track.line.closed || (station >= pk_track_first(strands[i].track) &&
                                             station <= pk_track_last(strands[i].track)))
            return &strands[i];
    return NULL;
}

double *pk_site_face_areas(pk_arena *arena, const pk_site *site, const pk_line *lines) {
    double *areas = PK_NEW(arena, double, site->face_count);
    for (size_t f = 0; f < site->face_count; f++)
        areas[f] = site->faces[f].area;
    for (size_t s = 0; s < site->strand_count; s++) {
        const pk_strand *strand = &site->strands[s];
        if (!strand->face_side_count)
            continue;
        pk_line line = lines ? lines[s] : strand->track.line;
        double gain = pk_line_area_from(line, strand->ends_found[0], strand->ends_found[1]) -
                      strand->chord_area_found;
        for (size_t b = 0; b < strand->face_side_count; b++)
            areas[strand->face_sides[b].face] += strand->face_sides[b].side * gain;
    }
    return areas;
}
