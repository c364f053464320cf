/* Points, islands and the free ends of lines must stay on their side of the features around them.
 *
 * A line as it was and as it is enclose the ground that it swept. A probe is on a new side if it
 * lay on that ground or has stepped over the line, but not both. Unlike the side of the nearest
 * edge, this holds round bends, and whichever way the line is drawn. */
#include "constraints/density/spared.h"
#include "constraints/topology/clipped_source.h"
#include "constraints/topology/swept_areas.h"

const pk_constraint PK_SIDES = {.name = "sides",
                                .code = "G8",
                                .element = "conceptual consistency",
                                .unit = "count",
                                .items = "points, rings and free ends",
                                .fault = "it has come to lie on the other side of a line",
                                .family = PK_FAMILY_TOPOLOGY,
                                .weight = PK_BINDS,
                                .audit = pk_inspect_contacts,
                                .audits_trials = true,
                                .compares = true};

static const double HAIR_SHARE = 1e-6; /* of the reach */

typedef struct inspector {
    const pk_contact_case *with;
    pk_swept_areas lineages, strokes;
    size_t *last_probes;  /* of each lineage, so that each probe is set against it once */
    size_t *last_covered; /* of each lineage: the last probe that lies in it on the map */
    bool *is_unmoved;     /* of each source feature */
    double reach;
    size_t probe_count;
} inspector;

typedef struct probe {
    uint32_t feature, heir;
    pk_point was, is;
    bool is_ring;
} probe;

static bool lines_meet(const pk_layout *layout, uint32_t one, uint32_t other) {
    pk_meetings meetings = pk_meetings_between(&layout->meetings, one, other);
    return meetings.count && meetings.items->kind <= PK_MEET_ALONG;
}

static pk_labelled relatives_of(const inspector *in, const pk_layout *layout, uint32_t feature) {
    return (pk_labelled){layout->lineages, in->with->source.lineages[feature]};
}

/* What touches a feature's line is on neither side of it. `other` is a feature of the source. */
static bool touches(const inspector *in, const probe *at, uint32_t other) {
    const pk_contact_case *with = in->with;
    bool found = at->is_ring && lines_meet(&with->source, at->feature, other);
    for (size_t k = 0; at->is_ring && k < with->heirs[other].count; k++)
        found |= lines_meet(&with->map, at->heir, with->heirs[other].features[k]);
    double hair = HAIR_SHARE * in->reach;
    pk_point place;
    return found ||
           pk_nearest_line(&with->source.faces.index, relatives_of(in, &with->source, other),
                           at->was, hair, &place) < hair ||
           pk_nearest_line(&with->map.faces.index, relatives_of(in, &with->map, other), at->is,
                           hair, &place) < hair;
}

static bool is_in_speck_of(const pk_contact_case *with, uint32_t feature, pk_point p) {
    const pk_feature *own = &with->source.faces.dataset->features[feature];
    for (size_t i = 0; i < own->path_count; i++)
        if (with->specks[feature][i] && pk_line_crossings(own->paths[i].line, p))
            return true;
    return false;
}

static void note(const inspector *in, const probe *at, uint32_t other, const char *reason) {
    const pk_contact_case *with = in->with;
    if (touches(in, at, other) || is_in_speck_of(with, other, at->was))
        return;
    if (pk_merge_may_cover(with, at->heir, with->heirs[other].features[0]))
        return;
    pk_point place;
    double distance = pk_nearest_line(&with->map.faces.index, relatives_of(in, &with->map, other),
                                      at->is, INFINITY, &place);
    pk_note_fault(with->findings, &PK_SIDES,
                  (pk_fault){.place = at->is,
                             .value = distance / with->subject->spec->ground_per_mm,
                             .unit = "mm",
                             .feature = at->heir,
                             .other = with->heirs[other].features[0],
                             .reason = reason});
}

/* Whether the probe has yet to be set against a source feature of this dimension, and its
 * relatives. */
static bool take_up(inspector *in, uint32_t other, int dimension) {
    const pk_contact_case *with = in->with;
    size_t *last_probe = &in->last_probes[with->source.lineages[other]];
    if (*last_probe == in->probe_count || !with->heirs[other].count ||
        !with->source.faces.dataset->features[other].path_count ||
        pk_dimension_of(&with->source, other) != dimension ||
        pk_dimension_of(&with->map, with->heirs[other].features[0]) != dimension)
        return false;
    *last_probe = in->probe_count;
    return true;
}

/* A short piece can slide along its road past a probe, so the whole stroke must agree. */
static void judge_against_line(inspector *in, const probe *at, uint32_t other) {
    if (pk_has_sides(&in->lineages, other) && take_up(in, other, 1) &&
        !(in->is_unmoved[other] && pk_same(at->was, at->is)) &&
        pk_changes_side(&in->lineages, other, at->was, at->is) &&
        (!pk_has_sides(&in->strokes, other) ||
         pk_changes_side(&in->strokes, other, at->was, at->is)))
        note(in, at, other, NULL);
}

static void judge_against_polygons(inspector *in, const probe *at) {
    const pk_contact_case *with = in->with;
    const pk_graph_face *was = pk_face_at(&with->source.faces, at->was);
    pk_path_ids is = pk_face_at(&with->map.faces, at->is)->parts;
    for (size_t i = 0; i < was->rings.count; i++)
        if (was->rings.items[i].feature != at->feature &&
            pk_is_small_ring(with, was->rings.items[i]))
            return;
    for (size_t i = 0; i < is.count; i++)
        in->last_covered[with->map.lineages[is.items[i].feature]] = in->probe_count;
    for (size_t i = 0; i < was->parts.count; i++) {
        uint32_t other = was->parts.items[i].feature;
        if (take_up(in, other, 2) &&
            in->last_covered[with->source.lineages[other]] != in->probe_count &&
            !pk_must_move(with->subject, at->feature, other, false))
            note(in, at, other, "it has left the polygon in which it lay");
    }
    for (size_t i = 0; i < is.count; i++) {
        pk_relatives ancestors = with->subject->lineage.ancestors[is.items[i].feature];
        if (ancestors.count && take_up(in, ancestors.features[0], 2) &&
            !pk_must_move(with->subject, at->feature, ancestors.features[0], true))
            note(in, at, ancestors.features[0], "it has come to lie inside a polygon");
    }
}

/* The probe is on neither side of the lines on which it lies, however many they are. */
static void pass_over_own_lines(inspector *in, pk_point place) {
    const pk_arc_index *index = &in->with->source.faces.index;
    PK_TREE_EACH (search, &index->tree, pk_box_around(place, 0)) {
        const pk_edge_run *run = &index->runs[search.item];
        bool is_on = pk_line_distance_squared(run->line, place) < pow(HAIR_SHARE * in->reach, 2);
        for (size_t o = 0; is_on && o < run->span->owner_count; o++)
            take_up(in, run->span->owners[o].feature, 1);
    }
}

static void judge(inspector *in, const probe *at) {
    const pk_contact_case *with = in->with;
    const pk_box *change = with->subject->change;
    if (change && !pk_boxes_meet(*change, pk_box_of_edge(at->was, at->is)))
        return;
    in->last_probes[with->source.lineages[at->feature]] = ++in->probe_count;
    pk_note_items(with->findings, &PK_SIDES, with->map.faces.dataset->features[at->heir].layer, 1);
    judge_against_polygons(in, at);
    pass_over_own_lines(in, at->was);
    /* The line to the west may be a meander, cut off, that is wider than the reach. */
    const pk_arc_index *index = &with->source.faces.index;
    uint32_t bank = pk_bank_west_of(index, at->was);
    if (bank != UINT32_MAX)
        judge_against_line(in, at, with->source.faces.graph->arcs[bank / 2].spans->owners->feature);
    pk_box near = pk_box_grown(pk_box_of_edge(at->was, at->is), in->reach);
    PK_TREE_EACH (search, &index->tree, near) {
        const pk_span *span = index->runs[search.item].span;
        for (size_t o = 0; o < span->owner_count; o++)
            judge_against_line(in, at, span->owners[o].feature);
    }
}

static bool is_free_end(const pk_arc_index *index, pk_point p) {
    size_t edges = 0;
    PK_TREE_EACH (search, &index->tree, pk_box_around(p, 0)) {
        pk_line line = index->runs[search.item].line;
        edges += pk_same(line.points[0], p) ? 1 : 0;
        edges += pk_same(line.points[line.count - 1], p) ? 1 : 0;
    }
    return edges == 1;
}

static void probe_path(inspector *in, pk_path_id id) {
    const pk_contact_case *with = in->with;
    pk_line line = pk_path_at(&with->source, id)->line;
    bool is_whole = with->source.faces.dataset->features[id.feature].path_count == 1;
    probe at = {.feature = id.feature,
                .heir = with->heirs[id.feature].features[0],
                .was = line.points[0],
                .is_ring = line.closed && line.count > 1};
    if (at.is_ring) {
        bool is_alone = is_whole && with->subject->lineage.ancestors[at.heir].count == 1;
        if ((is_alone || !with->specks[id.feature][id.path]) &&
            pk_nearest_line(&with->map.faces.index, relatives_of(in, &with->map, id.feature),
                            at.was, in->reach, &at.is) < in->reach)
            judge(in, &at);
        return;
    }
    for (size_t end = 0; end < (line.count > 1 ? 2 : 1); end++) {
        at.was = line.points[end * (line.count - 1)];
        if ((line.count == 1 || is_free_end(&with->source.faces.index, at.was)) &&
            !pk_is_spared(with->subject, id.feature, at.was) &&
            pk_nearest_tip(with, id.feature, at.was, &at.is, &at.heir) <
                (line.count == 1 && is_whole ? INFINITY : in->reach))
            judge(in, &at);
    }
}

static bool is_unmoved(const pk_contact_case *with, uint32_t feature) {
    pk_relatives heirs = with->heirs[feature];
    if (heirs.count != 1 || with->subject->lineage.ancestors[*heirs.features].count != 1)
        return false;
    const pk_feature *was = &with->source.faces.dataset->features[feature];
    const pk_feature *is = &with->map.faces.dataset->features[*heirs.features];
    return was->path_count == 1 && is->path_count == 1 &&
           pk_same_line(was->paths->line, is->paths->line);
}

void pk_check_sides(const pk_contact_case *with) {
    const pk_dataset *source = with->source.faces.dataset;
    size_t count = source->feature_count + with->map.faces.dataset->feature_count;
    inspector in = {.with = with,
                    .last_probes = PK_ZEROED(with->arena, size_t, count),
                    .last_covered = PK_ZEROED(with->arena, size_t, count),
                    .reach = pk_recognition_reach(with->subject->spec)};
    in.is_unmoved = PK_NEW(with->arena, bool, source->feature_count);
    for (uint32_t f = 0; f < source->feature_count; f++)
        in.is_unmoved[f] = is_unmoved(with, f);
    in.lineages = pk_swept_by_lineages(with, in.reach);
    in.strokes = pk_swept_by_strokes(&in.lineages);
    for (uint32_t f = 0; f < source->feature_count; f++)
        for (uint32_t p = 0; with->heirs[f].count && p < source->features[f].path_count; p++)
            probe_path(&in, (pk_path_id){f, p});
}
