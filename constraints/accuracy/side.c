/* `accuracy.side`: a polygon contains its source, or lies within it. */
#include "constraints/findings.h"
#include "geometry/geos/overlay.h"

enum { ANY, OUTWARD, INWARD };

/* In ε: how far an agent's line may overstep by rounding, and the mean width that the audit
 * ignores. */
static const double ROUNDING = 1e-6, UNSEEN = 1e-5;
/* A line is moved aside in swells of this half length, in ε, so that it stays smooth. */
static const double SWELL = 1.5;
enum { SWELL_ROUNDS = 3, MOST_ROUNDS = 24 };

/* A strand's source, and the side of it on which the line must stay. */
typedef struct fence {
    pk_arena *arena;
    pk_line source, owed; /* the first reaches beyond the strand */
    pk_edge_index edges;
    int side; /* 1 left, -1 right */
    double epsilon;
} fence;

/* Of a vertex, and of the edge after it. */
typedef struct overstep {
    double own_depth, edge_depth;
    pk_point foot; /* of the vertex, on the source */
    pk_point cut;  /* the vertex of the source that the edge cuts off most */
} overstep;

static bool is_bound(const pk_site *site, const pk_strand *strand, int side) {
    for (size_t b = 0; b < strand->face_side_count; b++) {
        const pk_face *face = &site->faces[strand->face_sides[b].face];
        int ground = face->is_hole ? -strand->face_sides[b].side : strand->face_sides[b].side;
        if (pk_option_of(face->limits, &PK_SIDE) == (side == ground ? INWARD : OUTWARD))
            return true;
    }
    return false;
}

static fence fence_of(pk_arena *arena, const pk_site *site, const pk_strand *strand, int side) {
    pk_track whole = *strand->whole_source, near = strand->source, own = strand->track;
    fence f = {arena,
               near.line.closed
                   ? whole.line
                   : pk_track_cut(arena, whole, pk_track_first(near), pk_track_last(near)).line,
               own.line.closed
                   ? whole.line
                   : pk_track_cut(arena, whole, pk_track_first(own), pk_track_last(own)).line,
               .side = side, .epsilon = site->epsilon};
    f.edges = pk_edge_index_build(arena, &f.source, 1, site->epsilon / 2);
    return f;
}

/* How far `p` lies to the left of a line, given its nearest edge. Beyond an end, the last edge
 * tells. */
static double left_of(pk_line line, const pk_edge *edge, pk_point p) {
    pk_point a = line.points[edge->vertex], b = line.points[edge->vertex + 1];
    double share = pk_edge_share(p, a, b);
    pk_point ahead = pk_unit(pk_sub(b, a)), away = pk_sub(p, pk_lerp(a, b, share));
    size_t at = edge->vertex + (share == 1), last = line.count - 1;
    if ((share == 0 || share == 1) && (line.closed || (at > 0 && at < last)))
        ahead = pk_add(pk_unit(pk_sub(line.points[at], line.points[at ? at - 1 : last - 1])),
                       pk_unit(pk_sub(line.points[at < last ? at + 1 : 1], line.points[at])));
    return copysign(pk_norm(away), pk_cross(ahead, away));
}

/* Finds the vertices of either line that lie on the wrong side of the other. Returns the
 * greatest depth. */
static double find_oversteps(const fence *f, pk_line line, overstep **found) {
    overstep *all = *found = PK_ZEROED(f->arena, overstep, line.count);
    pk_edge_index edges = pk_edge_index_build(f->arena, &line, 1, f->epsilon / 2);
    double deepest = 0;
    const pk_edge *edge = NULL;
    for (size_t i = !line.closed; i + 1 < line.count; i++) {
        edge = pk_edge_index_nearest(&f->edges, line.points[i], edge).edge;
        all[i].own_depth = -f->side * left_of(f->source, edge, line.points[i]);
        all[i].foot = pk_nearest_on(edge, line.points[i]);
        deepest = pk_max(deepest, all[i].own_depth);
    }
    edge = NULL;
    for (const pk_point *p = f->owed.points; p < f->owed.points + f->owed.count; p++) {
        edge = pk_edge_index_nearest(&edges, *p, edge).edge;
        double depth = f->side * left_of(line, edge, *p);
        bool is_beyond =
            !line.closed && (pk_same(pk_nearest_on(edge, *p), line.points[0]) ||
                             pk_same(pk_nearest_on(edge, *p), line.points[line.count - 1]));
        if (!is_beyond && depth > all[edge->vertex].edge_depth) {
            all[edge->vertex].edge_depth = depth;
            all[edge->vertex].cut = *p;
            deepest = pk_max(deepest, depth);
        }
    }
    return deepest;
}

static pk_line swollen(const fence *f, pk_line line, const overstep *found) {
    const double *along = pk_line_along(f->arena, line);
    double *distances = PK_ZEROED(f->arena, double, line.count), length = along[line.count - 1];
    for (size_t i = 0; i < line.count; i++) {
        size_t before = i ? i - 1 : line.count - 2;
        double depth =
            pk_max(found[i].own_depth,
                   pk_max(found[i].edge_depth, i || line.closed ? found[before].edge_depth : 0));
        for (size_t k = 0; depth > ROUNDING * f->epsilon && k < line.count; k++) {
            double apart = fabs(along[k] - along[i]);
            apart = (line.closed ? pk_min(apart, length - apart) : apart) / (SWELL * f->epsilon);
            double push = apart < 1 ? 1.02 * depth * pow(1 - apart * apart, 2) : 0;
            distances[k] = f->side * pk_max(f->side * distances[k], push);
        }
    }
    return pk_line_offset(f->arena, line, distances);
}

/* Takes in the source's own points, as a string does that is drawn round it. */
static pk_line wrapped(const fence *f, pk_line line, const overstep *found) {
    pk_point *points = PK_NEW(f->arena, pk_point, 2 * line.count);
    size_t count = 0;
    for (size_t i = 0; i + 1 < line.count; i++) {
        points[count++] =
            found[i].own_depth > ROUNDING * f->epsilon ? found[i].foot : line.points[i];
        if (found[i].edge_depth > ROUNDING * f->epsilon)
            points[count++] = found[i].cut;
    }
    points[count] = line.closed ? points[0] : line.points[line.count - 1];
    return (pk_line){points, count + 1, line.closed};
}

static void amend(pk_arena *arena, const pk_site *site, pk_line *lines) {
    for (size_t s = 0; s < site->strand_count; s++) {
        const pk_strand *strand = &site->strands[s];
        int side = is_bound(site, strand, 1) - is_bound(site, strand, -1);
        if (lines[s].points == strand->track.line.points || !side || lines[s].count < 2 ||
            !isfinite(pk_line_length(lines[s])))
            continue;
        fence f = fence_of(arena, site, strand, side);
        overstep *found;
        for (int round = 0;
             round < MOST_ROUNDS && find_oversteps(&f, lines[s], &found) > ROUNDING * f.epsilon;
             round++)
            lines[s] = (round < SWELL_ROUNDS ? swollen : wrapped)(&f, lines[s], found);
    }
}

/* Stations drift, so a strand may also cut off source that lies further along its run. */
static double depth_in_run(const fence *f, const pk_site *site, const pk_strand *strand) {
    pk_track run = site->tracks[strand->run];
    pk_line source =
        pk_track_cut(f->arena, *strand->whole_source, pk_track_first(run), pk_track_last(run)).line;
    pk_edge_index edges = pk_edge_index_build(f->arena, &run.line, 1, f->epsilon / 2);
    size_t first = pk_site_first_vertex(site, strand);
    double deepest = 0;
    const pk_edge *edge = NULL;
    for (const pk_point *p = source.points; p < source.points + source.count; p++) {
        edge = pk_edge_index_nearest(&edges, *p, edge).edge;
        if (edge->vertex + 1 >= first && edge->vertex < first + strand->track.line.count)
            deepest = pk_max(deepest, f->side * left_of(run.line, edge, *p));
    }
    return deepest;
}

/* How far the end of an edge lies beyond another's line, if its ends are on both sides; else 0. */
static double straddle(pk_point from, pk_point to, pk_point a, pk_point b) {
    pk_point ahead = pk_unit(pk_sub(b, a));
    double one = pk_cross(ahead, pk_sub(from, a)), other = pk_cross(ahead, pk_sub(to, a));
    return one * other < 0 ? pk_min(fabs(one), fabs(other)) : 0;
}

/* In a narrow inlet the vertex that would betray a crossing may lie on the other bank. */
static double depth_of_crossing(const fence *f, pk_line line) {
    double deepest = 0;
    for (const pk_point *p = line.points; p + 1 < line.points + line.count; p++)
        PK_GRID_EACH (slot, &f->edges.grid, pk_box_grown(pk_box_of_edge(p[0], p[1]), f->epsilon)) {
            const pk_edge *edge = &f->edges.edges[f->edges.grid.items[slot]];
            const pk_point *q = f->source.points + edge->vertex;
            deepest = pk_max(deepest, pk_min(straddle(p[0], p[1], q[0], q[1]),
                                             straddle(q[0], q[1], p[0], p[1])));
        }
    return deepest;
}

static pk_finding evaluate(pk_arena *arena, const pk_view *view) {
    const pk_site *site = view->site;
    for (size_t s = 0; view->before && s < site->strand_count; s++)
        for (int side = -1; side <= 1; side += 2) {
            const pk_strand *strand = &site->strands[s];
            pk_line line = strand->track.line;
            if (line.points == view->before->site->strands[s].track.line.points ||
                !is_bound(site, strand, side))
                continue;
            fence f = fence_of(arena, site, strand, side);
            overstep *found;
            double depth = find_oversteps(&f, line, &found);
            depth =
                pk_max(depth, pk_max(depth_in_run(&f, site, strand), depth_of_crossing(&f, line)));
            /* Past a junction the source is another arc's, so no end may move. */
            for (size_t end = 0; end < 2 && !line.closed; end++)
                depth = pk_max(depth, pk_distance(line.points[end * (line.count - 1)],
                                                  strand->ends_found[end]));
            if (depth > ROUNDING * f.epsilon)
                return (pk_finding){
                    true, true, depth / site->ground_per_mm, 0, .place = *line.points, .strand = s};
        }
    return (pk_finding){0};
}

/* Notes the ground of one feature, of the source or else of the map, that its relatives lack. */
static void judge(pk_geos *geos, pk_findings *findings, uint32_t f, bool of_source) {
    const pk_case *subject = findings->subject;
    const pk_case_data *own = of_source ? subject->source : subject->map,
                       *other = of_source ? subject->map : subject->source;
    const pk_feature *feature = &own->dataset->features[f];
    const pk_limits *limits = pk_limits_of(subject, own, f);
    if (pk_option_of(limits, &PK_SIDE) != (of_source ? OUTWARD : INWARD) || !feature->path_count ||
        (of_source && subject->lineage.excused[f]))
        return;
    if (feature->paths->role != PK_ROLE_SHELL) {
        if (pk_findings_tally(findings, &PK_SIDE, feature->layer)->items == 0)
            pk_note_skipped(findings, &PK_SIDE, feature->layer, "only a polygon has an inside");
        return;
    }
    pk_relatives relatives = (of_source ? subject->lineage.heirs : subject->lineage.ancestors)[f];
    pk_shape rest = pk_geos_of_polygons(geos, feature);
    for (size_t k = 0; k < relatives.count; k++)
        rest = pk_shape_without(
            geos, rest,
            pk_geos_of_polygons(geos, &other->dataset->features[relatives.features[k]]));
    if (!rest) {
        pk_note_skipped(findings, &PK_SIDE, feature->layer,
                        "an invalid polygon cannot be compared");
        return;
    }
    pk_note_items(findings, &PK_SIDE, feature->layer, 1);
    pk_shapes parts = pk_shape_polygons(geos, rest);
    for (size_t i = 0; i < parts.count; i++) {
        pk_fault fault = {.feature = f, .other = PK_NO_FEATURE, .of_source = of_source};
        double area = 0, perimeter = 0;
        GEOSArea_r(geos->handle, parts.items[i], &area);
        GEOSLength_r(geos->handle, parts.items[i], &perimeter);
        if (2 * area <= UNSEEN * pk_epsilon(limits) * perimeter ||
            !pk_shape_middle(geos, parts.items[i], &fault.place))
            continue;
        fault.value = area / pow(subject->spec->ground_per_mm, 2);
        fault.reach = perimeter / 4;
        pk_note_value(findings, &PK_SIDE, feature->layer, fault.value, 1);
        pk_note_fault(findings, &PK_SIDE, fault);
    }
    pk_geos_clear(geos);
}

static void judge_all(pk_geos *geos, void *context) {
    const pk_case *subject = ((pk_findings *)context)->subject;
    for (uint32_t f = 0; f < subject->source->dataset->feature_count; f++)
        judge(geos, context, f, true);
    for (uint32_t f = 0; f < subject->map->dataset->feature_count; f++)
        judge(geos, context, f, false);
}

static void inspect(pk_arena *arena, const pk_case *subject, pk_findings *findings) {
    (void)subject;
    pk_geos_run(arena, judge_all, findings);
}

const pk_constraint PK_SIDE = {
    .name = "side",
    .element = "absolute positional accuracy",
    .unit = "mm2",
    .items = "features",
    .fault = "the outline lies on the wrong side of its source",
    .family = PK_FAMILY_ACCURACY,
    .weight = PK_BINDS,
    .key = {"constraints.accuracy.side",
            "Whether a polygon must contain its source, or lie within it",
            {"any", "outward", "inward"}},
    .audit = inspect,
    .compares = true,
    .audits_trials = true,
    .veto = true,
    .kinds = PK_FOR_LINES,
    .says = {.value = "the line %s mm on the wrong side of its source"},
    .evaluate = evaluate,
    .amend = amend,
};
