#include "operators/buildings/outline.h"
#include "operators/cover/face.h"
#include "operators/site/site.h"

enum { MARGIN };
static const double USUAL_MARGIN = 0.05;

/* Later smoothing needs some of the allowed shift too. */
static const double SHIFT_SHARE = 0.85;

/* A ring that hangs on a junction or a pin grows away from that point. */
static pk_line scaled(pk_arena *arena, const pk_strand *strand, double factor) {
    pk_line ring = pk_line_copy(arena, strand->track.line);
    pk_point centre =
        ring.closed
            ? pk_centre_of(&(pk_feature){.paths = &(pk_path){ring, PK_ROLE_SHELL}, .path_count = 1})
            : ring.points[0];
    for (size_t i = 0; i < ring.count; i++) {
        double shift = pk_edge_index_nearest(&strand->source_edges, ring.points[i], NULL).distance;
        double room = SHIFT_SHARE * strand->max_shift - shift;
        if (!pk_same(ring.points[i], centre))
            factor = pk_min(factor, 1 + room / pk_distance(ring.points[i], centre));
    }
    for (size_t i = 0; i < ring.count && factor > 1; i++)
        ring.points[i] = pk_lerp(centre, ring.points[i], factor);
    return ring;
}

static bool enlarge(pk_arena *arena, const pk_site *site, pk_arguments *arguments, pk_line *lines) {
    double margin = pk_argument(arguments, MARGIN, USUAL_MARGIN);
    bool changed = false;
    for (size_t s = 0; s < site->strand_count; s++) {
        const pk_strand *strand = &site->strands[s];
        pk_line line = strand->track.line;
        double area = fabs(pk_line_area(line));
        double least = 0;
        for (size_t b = 0; b < strand->face_side_count; b++)
            least = pk_max(least, site->faces[strand->face_sides[b].face].least_area);
        if (!pk_same(line.points[0], line.points[line.count - 1]) || !(area > 0) || area >= least)
            continue;
        lines[s] = scaled(arena, strand, sqrt(least * (1 + margin) / area));
        changed = true;
    }
    return changed;
}

static const char *apply(pk_view *trial, pk_arguments *arguments) {
    if (trial->kind == PK_FOR_FACE)
        return pk_enlarge_face(trial, pk_argument(arguments, MARGIN, USUAL_MARGIN));
    return pk_reshape_building(trial, pk_enlarge_building);
}

const pk_operator pk_enlarge_operator = {
    .name = "enlarge",
    .summary = "Brings a small ring, building or face up to the least size",
    .action = "enlarge it",
    .purposes = PK_RESIZES,
    .parameters = {{"margin", PK_QUANTITY_NUMBER, 0, 1,
                    "share by which the ring ends above the least area"}},
    .draw = enlarge,
    .kinds = PK_FOR_OUTLINES | PK_FOR_FACE,
    .apply = apply,
};
