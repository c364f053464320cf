#include "operators/site.h"

static void append(pk_track *whole, pk_track part) {
    for (size_t i = whole->line.count ? 1 : 0; i < part.line.count; i++) {
        whole->line.points[whole->line.count] = part.line.points[i];
        whole->stations[whole->line.count++] = part.stations[i];
    }
}

static pk_track joined(pk_arena *arena, const pk_site *site, const pk_run *run) {
    if (!run->strand_count)
        return run->fixed[0];
    const pk_strand *strands = site->strands + run->first_strand;
    size_t most = run->fixed[run->strand_count].line.count;
    for (size_t i = 0; i < run->strand_count; i++)
        most += run->fixed[i].line.count + strands[i].track.line.count;
    pk_track whole = {{PK_NEW(arena, pk_point, most), 0, run->closed}, PK_NEW(arena, double, most)};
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

pk_site pk_site_with(pk_arena *arena, const pk_site *site, const pk_track *tracks) {
    pk_site next = *site;
    next.strands = PK_COPY(arena, pk_strand, site->strands, site->strand_count);
    for (size_t s = 0; s < site->strand_count; s++)
        next.strands[s].track = tracks[s];
    pk_site_join(arena, &next);
    return next;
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

/* Grain is measured on whole runs, so that a kink where a strand joins on is seen too. */
static void measure_grain(pk_arena *arena, pk_site *site, uint32_t r) {
    const pk_run *run = &site->runs[r];
    pk_track whole = site->tracks[r];
    const pk_grain *all = pk_measure_grain(arena, whole.line, site->epsilon);
    for (size_t s = run->first_strand; s < run->first_strand + run->strand_count; s++) {
        const pk_strand *strand = &site->strands[s];
        size_t count = strand->track.line.count;
        size_t start = pk_site_first_vertex(site, strand);
        pk_grain *own = site->grains[s] = PK_COPY(arena, pk_grain, all + start, count);
        for (size_t i = 0; i < count; i++) {
            bool is_end = !strand->track.line.closed && (i == 0 || i + 1 == count);
            bool may_turn =
                strand->built || (is_end && (i ? strand->sharp_end : strand->sharp_start));
            bool excused = own[i] == PK_GRAIN_KINK ? may_turn : is_end;
            if (excused || !is_judged(strand, strand->track.stations[i]))
                own[i] = PK_GRAIN_FINE;
        }
    }
}

void pk_site_sample(pk_arena *arena, pk_site *site) {
    site->cloud = pk_cloud_build(arena, site->tracks, site->run_count, site->junctions.items,
                                 site->junctions.count, site->epsilon);
    site->judged = PK_ZEROED(arena, bool, site->cloud.count);
    for (size_t s = 0; s < site->strand_count; s++) {
        const pk_cloud_line *line = &site->cloud.lines[site->strands[s].run];
        for (uint32_t i = line->first; i < line->end; i++)
            site->judged[i] |= is_judged(&site->strands[s], site->cloud.stations[i]);
    }
}

void pk_site_measure(pk_arena *arena, pk_site *site) {
    pk_site_sample(arena, site);
    site->pockets = pk_find_pockets(arena, &site->cloud, site->judged, site->least_pocket);
    site->clashes = pk_find_clashes(arena, &site->cloud, site->judged, site->least_gap);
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
        if (!strand->bound_count)
            continue;
        double gain =
            pk_line_area(lines ? lines[s] : strand->track.line) - strand->chord_area_found;
        for (size_t b = 0; b < strand->bound_count; b++)
            areas[strand->bounds[b].face] += strand->bounds[b].side * gain;
    }
    return areas;
}
