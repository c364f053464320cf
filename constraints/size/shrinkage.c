/* A ring that is too small neither shrinks nor leaves its own ground, and no other falls under
 * min_area. This holds under `too_small: keep` too. */
#include "constraints/registry.h"
#include "measures/topology/regions.h"

/* A ring that is given back its area gets a little more, so that rounding cannot take it under. */
static const double MARGIN = 1.002;
static const char LEAVES_GROUND[] = "a small ring would leave its own ground";
enum { MOST_ROUNDS = 6 };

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

/* Smoothing shrinks a ring, so its new lines are moved out until it has its area again. */
static void amend(pk_arena *arena, const pk_site *site, pk_line *lines) {
    const double *areas = pk_site_face_areas(arena, site, lines);
    for (size_t f = 0; f < site->face_count; f++)
        for (int round = 0; round < MOST_ROUNDS && areas[f] < least_area(&site->faces[f]);
             round++) {
            double length = 0, lack = MARGIN * least_area(&site->faces[f]) - areas[f];
            for (size_t s = 0; s < site->strand_count; s++)
                length +=
                    side_if_redrawn(&site->strands[s], lines[s], f) ? pk_line_length(lines[s]) : 0;
            /* A convex ring that grows by d gains length · d + π d². */
            double distance = (sqrt(length * length + 4 * PK_PI * lack) - length) / (2 * PK_PI);
            for (size_t s = 0; s < site->strand_count; s++) {
                int side = side_if_redrawn(&site->strands[s], lines[s], f);
                double *distances = PK_NEW(arena, double, side ? lines[s].count : 0);
                for (size_t i = 0; side && i < lines[s].count; i++)
                    distances[i] = -side * distance;
                lines[s] = side ? pk_line_offset(arena, lines[s], distances) : lines[s];
            }
            areas = pk_site_face_areas(arena, site, lines);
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
