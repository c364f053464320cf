/* The frame along which a layer was clipped stays where it is. Line agents may round a
 * corner where an outline leaves it, but never cross it. */
#include "constraints/findings.h"

static pk_point outwards_of(const pk_neatline_side *side) {
    return pk_left_of(pk_unit(pk_sub(side->from, side->to)));
}

static double beyond(const pk_neatline_side *side, pk_point place) {
    return pk_dot(pk_sub(place, side->from), outwards_of(side));
}

/* How far beyond a side an outline may go that touched it: as far as it did. Else INFINITY. */
static double allowance(const pk_neatline_side *side, const pk_strand *strand) {
    double most = 0;
    bool touches = false;
    for (size_t i = 0; i < strand->source.line.count && strand->face_side_count; i++) {
        touches |= pk_is_on_side(side, strand->source.line.points[i]);
        most = pk_max(most, beyond(side, strand->source.line.points[i]));
    }
    return touches && most <= side->tolerance ? most : INFINITY;
}

/* What an operator pushes over the frame slides along it. */
static void amend(pk_arena *arena, const pk_site *site, pk_line *lines) {
    for (size_t k = 0; site->neatline && k < site->neatline->sides.count; k++)
        for (size_t s = 0; s < site->strand_count; s++) {
            const pk_neatline_side *side = &site->neatline->sides.items[k];
            double most = lines[s].points == site->strands[s].track.line.points
                              ? INFINITY
                              : allowance(side, &site->strands[s]);
            if (isinf(most))
                continue;
            lines[s] = pk_line_copy(arena, lines[s]);
            size_t fixed = !lines[s].closed;
            for (pk_point *p = lines[s].points + fixed;
                 p + fixed < lines[s].points + lines[s].count; p++)
                *p = pk_add_scaled(*p, outwards_of(side), pk_min(most - beyond(side, *p), 0));
        }
}

static pk_finding evaluate(pk_arena *arena, const pk_view *view) {
    (void)arena;
    const pk_site *site = view->site;
    for (size_t k = 0; view->before && site->neatline && k < site->neatline->sides.count; k++)
        for (size_t s = 0; s < site->strand_count; s++) {
            const pk_neatline_side *side = &site->neatline->sides.items[k];
            pk_line line = site->strands[s].track.line;
            if (line.points == view->before->site->strands[s].track.line.points ||
                isinf(allowance(side, &site->strands[s])))
                continue;
            for (const pk_point *p = line.points; p < line.points + line.count; p++)
                if (beyond(side, *p) > side->tolerance)
                    return (pk_finding){true, true, pk_view_mm(view, beyond(side, *p)), .goal = 0};
        }
    return (pk_finding){0};
}

/* The vertex of a polygon that lies furthest beyond a side. */
static pk_fault furthest_beyond(const pk_feature *polygon, const pk_neatline_side *side) {
    pk_fault worst = {.other = PK_NO_FEATURE};
    for (const pk_path *path = polygon->paths; path < polygon->paths + polygon->path_count; path++)
        for (size_t i = 0; i < path->line.count && path->role == PK_ROLE_SHELL; i++) {
            double own = beyond(side, path->line.points[i]);
            worst.place = own > worst.value ? path->line.points[i] : worst.place;
            worst.value = pk_max(worst.value, own);
        }
    return worst;
}

static void inspect(pk_arena *arena, const pk_case *subject, pk_findings *findings) {
    (void)arena;
    const pk_dataset *map = subject->map->dataset;
    double mm = subject->spec->ground_per_mm;
    for (size_t s = 0; map->neatline && s < map->neatline->sides.count; s++) {
        const pk_neatline_side *side = &map->neatline->sides.items[s];
        pk_feature_range range = pk_features_of_layer(map, side->layer);
        pk_note_items(findings, &PK_FRAME, side->layer, 1);
        for (uint32_t f = range.from; f < range.to; f++) {
            pk_fault fault = furthest_beyond(&map->features[f], side);
            fault.feature = f;
            fault.value /= mm;
            fault.limit = side->tolerance / mm;
            fault.unit = "mm";
            if (fault.value > fault.limit && !map->features[f].is_solid)
                pk_note_fault(findings, &PK_FRAME, fault);
        }
    }
}

const pk_constraint PK_FRAME = {
    .name = "frame",
    .element = "relative positional accuracy",
    .unit = "count",
    .items = "sides",
    .fault = "a polygon reaches beyond the frame along which its layer was clipped",
    .family = PK_FAMILY_SHAPE,
    .weight = PK_WARNS,
    .audit = inspect,
    .compares = true,
    .kinds = PK_FOR_LINES,
    .veto = true,
    .says = {.value = "an outline %s mm beyond the frame"},
    .evaluate = evaluate,
    .amend = amend,
};
