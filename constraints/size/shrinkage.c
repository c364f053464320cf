/* A ring that is too small neither shrinks nor leaves its own ground, and no other falls under
 * min_area. This holds under `too_small: keep` too. */
#include "constraints/registry.h"
#include "measures/topology/regions.h"

static const char LEAVES_GROUND[] = "a small ring would leave its own ground";

static double least_area(const pk_face *face) {
    return pk_min(face->area, pk_min(face->source_area, face->limits->min_area));
}

/* On which side of a strand the face lies; 0 if on neither, or if `line` is the strand as it is. */
static int side_if_redrawn(const pk_strand *strand, pk_line line, size_t face) {
    for (size_t b = 0; line.points != strand->track.line.points && b < strand->face_side_count; b++)
        if (strand->face_sides[b].face == face)
            return strand->face_sides[b].side;
    return 0;
}

static pk_finding evaluate_site(pk_arena *arena, const pk_site *site, const pk_site *before) {
    const double *areas = pk_site_face_areas(arena, site, NULL);
    double square_mm = pow(site->ground_per_mm, 2);
    for (size_t f = 0; f < site->face_count; f++) {
        const pk_face *face = &site->faces[f];
        pk_finding found = {true, true, areas[f] / square_mm, least_area(face) / square_mm,
                            .satisfaction = 0};
        bool is_small = face->source_area < face->limits->min_area,
             shrinks = areas[f] < least_area(face) * (1 - 1e-9);
        int windings = 0;
        for (size_t s = 0; s < site->strand_count && (is_small || shrinks); s++) {
            pk_line line = site->strands[s].track.line;
            int side = side_if_redrawn(&before->strands[s], line, f);
            found.strand = side ? s : found.strand;
            if (side && is_small)
                windings += side * (pk_line_crossings(line, face->middle) -
                                    pk_line_crossings(before->strands[s].track.line, face->middle));
        }
        found.reason = shrinks ? NULL : LEAVES_GROUND;
        if (shrinks || windings)
            return found;
    }
    return (pk_finding){0};
}

static pk_finding evaluate(pk_arena *arena, const pk_view *view) {
    if (view->site && view->before)
        return evaluate_site(arena, view->site, view->before->site);
    for (size_t i = 0; i < view->revisions.count; i++) {
        const pk_revision *own = &view->revisions.items[i];
        pk_line ring = own->gone.count ? own->gone.items->line : (pk_line){0};
        if (ring.closed && fabs(pk_line_area(ring)) < view->limits->min_area &&
            !pk_line_crossings(ring, pk_sub(pk_middle_of_ring(arena, ring), own->step)))
            return (pk_finding){true, true, NAN, NAN, .reason = LEAVES_GROUND};
    }
    return (pk_finding){0};
}

static double gain_of(const pk_strand *strand, pk_line line) {
    return pk_line_area_from(line, strand->ends_found[0], strand->ends_found[1]) -
           pk_line_area_from(strand->track.line, strand->ends_found[0], strand->ends_found[1]);
}

static pk_line moved_aside(pk_arena *arena, pk_line line, double distance) {
    double *distances = PK_NEW(arena, double, line.count);
    for (size_t i = 0; i < line.count; i++)
        distances[i] = distance;
    return pk_line_offset(arena, line, distances);
}

/* The gain is a quadratic in the distance moved, so three values tell where it is zero. */
static pk_line without_gain(pk_arena *arena, const pk_strand *strand, pk_line line, double unit) {
    double c = gain_of(strand, line), left = gain_of(strand, moved_aside(arena, line, unit)),
           right = gain_of(strand, moved_aside(arena, line, -unit));
    double a = (left + right) / 2 - c, b = (left - right) / 2,
           root = -2 * c / (b + copysign(sqrt(b * b - 4 * a * c), b));
    return isfinite(root) ? moved_aside(arena, line, root * unit) : line;
}

/* Smoothing shrinks a ring, so a line that takes too much of its area gives all of it back. No more
 * than that, since a ring on its other side may have none to spare. */
static void amend(pk_arena *arena, const pk_site *site, pk_line *lines) {
    bool *is_amended = PK_ZEROED(arena, bool, site->strand_count);
    for (bool goes_on = true; goes_on;) {
        const double *areas = pk_site_face_areas(arena, site, lines);
        goes_on = false;
        for (size_t f = 0; f < site->face_count; f++)
            for (size_t s = 0; areas[f] < least_area(&site->faces[f]) && s < site->strand_count;
                 s++) {
                const pk_strand *strand = &site->strands[s];
                if (is_amended[s] ||
                    !(side_if_redrawn(strand, lines[s], f) * gain_of(strand, lines[s]) < 0))
                    continue;
                lines[s] = without_gain(arena, strand, lines[s], site->epsilon);
                goes_on = is_amended[s] = true;
            }
    }
}

const pk_constraint PK_SHRINKAGE = {
    .name = "shrinkage",
    .unit = "mm2",
    .fault = "a ring would shrink under min_area, or further under it",
    .family = PK_FAMILY_SIZE,
    .veto = true,
    .kinds = PK_FOR_LINES | PK_FOR_ISLAND,
    .says = {"a ring of %s mm²", .goal = "no less than %s mm²"},
    .evaluate = evaluate,
    .amend = amend,
};
