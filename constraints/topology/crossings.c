/* Features that meet on the map and did not in the source. */
#include <stdlib.h>

#include "constraints/topology/clipped_source.h"
#include "constraints/topology/contacts.h"
#include "geometry/index/point_table.h"
#include "geometry/predicates.h"
#include "model/attributes/fields.h"

const pk_constraint PK_CROSSINGS = {.name = "crossings",
                                    .code = "G7",
                                    .element = "topological consistency",
                                    .unit = "count",
                                    .items = "features",
                                    .fault = "two features meet that were apart in the source",
                                    .family = PK_FAMILY_TOPOLOGY,
                                    .weight = PK_BINDS,
                                    .audit = pk_inspect_contacts,
                                    .audits_trials = true,
                                    .compares = true};

/* Features of the source that are closer than this were meant to meet. */
static const double SLIVER_MM = 0.02;

typedef struct inspector {
    const pk_contact_case *with;
    double sliver;
    pk_path_ids *neighbours; /* of each source feature, once they are asked for: sorted */
    pk_path_ids *specks_met; /* of each source feature: the small rings that it meets */
    pk_speck_chains chains;
    pk_point_table junctions; /* of the map */
} inspector;

static bool come_within(pk_point a, pk_point b, pk_line line, double reach) {
    pk_box box = pk_box_grown(pk_box_of_edge(a, b), reach);
    for (const pk_point *c = line.points; c + 1 < line.points + line.count; c++)
        if (pk_boxes_meet(box, pk_box_of_edge(c[0], c[1])) &&
            (pk_min(pk_min(pk_edge_distance_squared(a, c[0], c[1]),
                           pk_edge_distance_squared(b, c[0], c[1])),
                    pk_min(pk_edge_distance_squared(c[0], a, b),
                           pk_edge_distance_squared(c[1], a, b))) <= reach * reach ||
             pk_edges_meet(a, b, c[0], c[1])))
            return true;
    return false;
}

static bool was_just_listed(pk_path_ids list, pk_path_id id) {
    enum { RECENT = 8 };
    for (size_t i = list.count; i-- && list.count - i <= RECENT;)
        if (pk_compare_path_ids(&list.items[i], &id) == 0)
            return true;
    return false;
}

static void add_neighbours(const inspector *in, uint32_t feature, pk_point a, pk_point b) {
    const pk_arc_index *index = &in->with->source.faces.index;
    /* Two ends may each have snapped to a third. */
    uint32_t layer = in->with->source.faces.dataset->features[feature].layer;
    double reach =
        pk_max(in->sliver, 2 * pk_layer_spec_of(in->with->subject->spec, layer)->chain.snap);
    if (pk_dimension_of(&in->with->source, feature) == 2)
        reach = pk_max(reach,
                       pk_limits_of(in->with->subject, in->with->subject->source, feature)->snap);
    pk_box box = pk_box_grown(pk_box_of_edge(a, b), reach);
    PK_TREE_EACH (search, &index->tree, box) {
        const pk_edge_run *run = &index->runs[search.item];
        for (size_t o = 0; o < run->span->owner_count; o++) {
            pk_path_id id = {run->span->owners[o].feature, run->span->owners[o].path};
            if (id.feature != feature && !was_just_listed(in->neighbours[feature], id) &&
                come_within(a, b, run->line, reach))
                PK_PUSH(in->with->arena, in->neighbours[feature], id);
        }
    }
}

/* The paths within a sliver of a source feature. */
static pk_path_ids neighbours_of(const inspector *in, uint32_t f) {
    pk_path_ids *list = &in->neighbours[f];
    if (list->count)
        return *list;
    *list = in->specks_met[f];
    PK_PUSH(in->with->arena, *list, (pk_path_id){f, 0});
    const pk_feature *feature = &in->with->source.faces.dataset->features[f];
    for (size_t p = 0; p < feature->path_count; p++) {
        pk_line line = feature->paths[p].line;
        for (size_t i = line.count > 1; i < line.count; i++)
            add_neighbours(in, f, line.points[i ? i - 1 : 0], line.points[i]);
    }
    qsort(list->items, list->count, sizeof(pk_path_id), pk_compare_path_ids);
    return *list;
}

/* Whether no more than a sliver, or a part too small to show, lay between two source features. */
static bool nearly_met(const inspector *in, uint32_t one, uint32_t other) {
    const pk_feature *features = in->with->source.faces.dataset->features;
    if (!features[one].path_count || !features[other].path_count)
        return false;
    pk_path_ids first = neighbours_of(in, one);
    pk_path_ids second = neighbours_of(in, other);
    for (size_t i = 0; i < second.count; i++)
        if (second.items[i].feature == one)
            return true;
    for (const pk_path_id *id = first.items; id < first.items + first.count; id++)
        if (id->feature == other ||
            (pk_is_small_ring(in->with, *id) &&
             pk_path_at(&in->with->source, *id)->role == PK_ROLE_SHELL &&
             bsearch(id, second.items, second.count, sizeof *id, pk_compare_path_ids)))
            return true;
    return false;
}

static bool met_before(const inspector *in, pk_relatives ones, pk_relatives others, bool nearly) {
    for (size_t i = 0; i < ones.count; i++)
        for (size_t k = 0; k < others.count; k++) {
            uint32_t one = ones.features[i];
            uint32_t other = others.features[k];
            if (nearly ? nearly_met(in, one, other)
                       : one == other || pk_features_meet(&in->with->source.meetings, one, other))
                return true;
        }
    return false;
}

/* Whether a source of the feature passes a place, and does not end there. */
static bool ran_through(const inspector *in, uint32_t feature, pk_point place) {
    const pk_case *subject = in->with->subject;
    const pk_limits *limits = pk_limits_of(subject, subject->map, feature);
    double reach = pk_farthest_shift(limits) + pk_epsilon(limits);
    pk_relatives ancestors = subject->lineage.ancestors[feature];
    for (size_t k = 0; k < ancestors.count; k++) {
        const pk_feature *was = &subject->source->dataset->features[ancestors.features[k]];
        for (size_t p = 0; p < was->path_count; p++) {
            pk_line line = was->paths[p].line;
            if (pk_line_distance_squared(line, place) <= reach * reach &&
                (line.closed || pk_min(pk_distance(place, *line.points),
                                       pk_distance(place, line.points[line.count - 1])) > reach))
                return true;
        }
    }
    return false;
}

/* Two pieces touch end to end with nothing else there. They are of one line if they have the same
 * values, or if the source has one line there. */
static bool joins_pieces(const inspector *in, const pk_meeting *meeting) {
    const pk_case_data *map = in->with->subject->map;
    uint32_t one = meeting->paths[0].feature, other = meeting->paths[1].feature;
    uint32_t layer = map->dataset->features[one].layer;
    if (meeting->kind != PK_MEET_AT_NODE || !meeting->ends[0] || !meeting->ends[1] ||
        layer != map->dataset->features[other].layer || in->with->subject->change ||
        pk_point_table_holds(&in->junctions, meeting->place))
        return false;
    bool has_values = false;
    for (size_t i = 0; map->attributes && i < map->attributes->layers[layer].field_count; i++)
        has_values |= !map->attributes->layers[layer].fields[i].is_key;
    return (has_values && pk_features_agree(in->with->arena, map->attributes, layer, one, other)) ||
           ran_through(in, one, meeting->place) || ran_through(in, other, meeting->place);
}

/* False for a joint of pieces, which says nothing of the pair's other meetings. */
static bool note(const inspector *in, const pk_meeting *meeting, const char *reason) {
    if (joins_pieces(in, meeting))
        return false;
    if (pk_was_taken_over(in->with, meeting))
        return true;
    pk_note_fault(in->with->findings, &PK_CROSSINGS,
                  (pk_fault){.place = meeting->place,
                             .value = 1,
                             .feature = meeting->paths[0].feature,
                             .other = meeting->paths[1].feature,
                             .reason = reason});
    return true;
}

/* Two lines that meet only at nodes may not gain one. The furthest from the old ones is new. */
static void count_nodes(const inspector *in, pk_meetings now, pk_meetings was) {
    if (!was.count || now.count <= was.count || now.items[now.count - 1].kind != PK_MEET_AT_NODE ||
        was.items[was.count - 1].kind != PK_MEET_AT_NODE)
        return;
    const pk_meeting *newest = NULL;
    double greatest = in->sliver;
    for (size_t i = 0; i < now.count; i++) {
        double least = joins_pieces(in, &now.items[i]) ? 0 : INFINITY;
        for (size_t k = 0; k < was.count; k++)
            least = pk_min(least, pk_distance(now.items[i].place, was.items[k].place));
        newest = least > greatest ? &now.items[i] : newest;
        greatest = pk_max(greatest, least);
    }
    if (newest)
        note(in, newest, "two lines cross at more places than in the source");
}

static void judge_pair(const inspector *in, pk_meetings now) {
    const pk_contact_case *with = in->with;
    const pk_path_id *paths = now.items->paths;
    pk_relatives ones = with->subject->lineage.ancestors[paths[0].feature];
    pk_relatives others = with->subject->lineage.ancestors[paths[1].feature];
    if (!ones.count || !others.count)
        return;
    if (pk_merge_may_cover(with, paths[0].feature, paths[1].feature))
        return;
    /* An area that stands for a cluster covers whatever ran between its points. */
    if (pk_is_aggregate(with->subject, paths[0].feature) ||
        pk_is_aggregate(with->subject, paths[1].feature) ||
        pk_must_move(with->subject, *ones.features, *others.features, true) ||
        pk_must_move(with->subject, *others.features, *ones.features, true))
        return;
    if (!met_before(in, ones, others, false)) {
        if (!met_before(in, ones, others, true) &&
            !pk_specks_lay_between(with, &in->chains, ones, others, now.items->place))
            for (size_t i = 0; i < now.count && !note(in, &now.items[i], NULL);)
                i++;
    } else if (ones.count == 1 && others.count == 1 &&
               pk_dimension_of(&with->map, paths[0].feature) == 1 &&
               pk_dimension_of(&with->map, paths[1].feature) == 1) {
        count_nodes(in, now,
                    pk_meetings_between(&with->source.meetings, *ones.features, *others.features));
    }
}

void pk_check_crossings(const pk_contact_case *with) {
    size_t count = with->source.faces.dataset->feature_count;
    inspector in = {with, SLIVER_MM * with->subject->spec->ground_per_mm,
                    PK_ZEROED(with->arena, pk_path_ids, count),
                    PK_ZEROED(with->arena, pk_path_ids, count), .chains = pk_chain_specks(with)};
    const pk_graph *graph = with->map.faces.graph;
    for (size_t j = 0; j < graph->junction_count && !with->subject->change; j++)
        pk_point_table_add(with->arena, &in.junctions, graph->junctions[j]);
    for (size_t i = 0; i < 2 * with->source.meetings.listed.count; i++) {
        const pk_path_id *paths = with->source.meetings.listed.items[i / 2].paths;
        if (pk_is_small_ring(with, paths[i % 2]))
            PK_PUSH(with->arena, in.specks_met[paths[1 - i % 2].feature], paths[i % 2]);
    }
    const pk_dataset *map = with->map.faces.dataset;
    for (size_t f = 0; f < map->feature_count; f++)
        pk_note_items(with->findings, &PK_CROSSINGS, map->features[f].layer,
                      map->features[f].path_count > 0);
    pk_meetings pair;
    for (size_t at = 0; (pair = pk_next_meetings(&with->map.meetings, &at)).count;)
        judge_pair(&in, pair);
}
