#include "constraints/topology/contacts.h"
#include "operators/collapse/parallels/steps.h"

/* An end that has moved no further than this has only been rounded. */
static const double ROUNDING_MM = 1e-4;

static bool ends_alike(pk_line a, pk_line b, double slack) {
    pk_point first = b.points[0], last = b.points[b.count - 1];
    pk_point from = a.points[0], to = a.points[a.count - 1];
    return pk_min(pk_distance(from, first) + pk_distance(to, last),
                  pk_distance(from, last) + pk_distance(to, first)) <= slack;
}

/* A line of the map, under rules that let meshes collapse, that is not one line of the source from
 * end to end. */
static bool stands_for_others(const pk_contact_case *with, uint32_t line) {
    const pk_case *subject = with->subject;
    const pk_feature *now = &subject->map->dataset->features[line];
    pk_relatives ancestors = subject->lineage.ancestors[line];
    if (!ancestors.count || pk_dimension_of(&with->map, line) != 1 ||
        !(pk_limits_of(subject, subject->map, line)->min_mesh > 0) ||
        pk_layer_spec_of(subject->spec, now->layer)->keeps_narrow_meshes)
        return false;
    const pk_feature *was = &subject->source->dataset->features[*ancestors.features];
    bool same = ancestors.count == 1 && was->path_count == now->path_count;
    /* Displacement moves the ends too, but adds no lines. One that lies its own length
     * from its ancestor continues that one, as a spoke or a tie does. */
    double slack = ROUNDING_MM * subject->spec->ground_per_mm;
    if (with->heirs[*ancestors.features].count == 1)
        slack += pk_min(2 * pk_limits_of(subject, subject->map, line)->max_displacement,
                        pk_feature_length(now));
    for (size_t p = 0; same && p < now->path_count; p++)
        same = ends_alike(was->paths[p].line, now->paths[p].line, slack);
    return !same;
}

/* The lines of a layer that pass near a place, some perhaps twice. */
static pk_path_ids lines_near(const pk_contact_case *with, const pk_layout *layout, uint32_t layer,
                              pk_point place, double reach) {
    const pk_arc_index *index = &layout->faces.index;
    pk_path_ids found = {0};
    PK_TREE_EACH (search, &index->tree, pk_box_around(place, reach)) {
        const pk_edge_run *run = &index->runs[search.item];
        bool is_near = pk_line_distance_squared(run->line, place) <= reach * reach;
        for (size_t o = 0; is_near && o < run->span->owner_count; o++) {
            pk_owner owner = run->span->owners[o];
            if (layout->faces.dataset->features[owner.feature].layer == layer)
                PK_PUSH(with->arena, found, (pk_path_id){owner.feature, owner.path});
        }
    }
    return found;
}

static bool meets_any(const pk_layout *layout, uint32_t line, pk_relatives others) {
    for (size_t k = 0; k < others.count; k++)
        if (pk_features_meet(&layout->meetings, line, others.features[k]))
            return true;
    return false;
}

static double reach_of(const pk_limits *limits) {
    return pk_epsilon(limits) + limits->max_displacement;
}

static bool took_over(const pk_contact_case *with, uint32_t line, uint32_t partner,
                      pk_point place) {
    const pk_case *subject = with->subject;
    if (!stands_for_others(with, line))
        return false;
    pk_path_ids near = lines_near(with, &with->source, subject->map->dataset->features[line].layer,
                                  place, reach_of(pk_limits_of(subject, subject->map, line)));
    for (size_t i = 0; i < near.count; i++)
        if (meets_any(&with->source, near.items[i].feature, subject->lineage.ancestors[partner]))
            return true;
    return false;
}

static bool ends_at(const pk_feature *line, pk_point place) {
    for (const pk_path *path = line->paths; path < line->paths + line->path_count; path++)
        if (pk_same(path->line.points[0], place) ||
            pk_same(path->line.points[path->line.count - 1], place))
            return true;
    return false;
}

/* Whether a line ends on another of its layer in place of a stretch that lay beside that one, and
 * that was its own or met it. */
static bool was_tied(const pk_contact_case *with, uint32_t line, uint32_t partner, pk_point place) {
    const pk_case *subject = with->subject;
    const pk_feature *features = subject->map->dataset->features;
    if (features[line].layer != features[partner].layer || !stands_for_others(with, line) ||
        !ends_at(&features[line], place))
        return false;
    const pk_limits *limits = pk_limits_of(subject, subject->map, line);
    double spacing = pk_spacing(limits, pk_limits_of(subject, subject->map, partner));
    /* A tie that comes in gently ends as far from the line that it continues as it is long. */
    double length = pk_feature_length(&features[line]), reach = PK_BLISTER_REACH * spacing;
    if (length <= PK_LONGEST_TIE_SPACINGS * spacing + 2 * limits->max_displacement)
        reach = pk_max(reach, length);
    pk_path_ids near = lines_near(with, &with->source, features[line].layer, place,
                                  reach + limits->max_displacement);
    pk_relatives own = subject->lineage.ancestors[line];
    for (size_t i = 0; i < near.count; i++)
        if (near.items[i].feature == *own.features ||
            meets_any(&with->source, near.items[i].feature, own))
            return true;
    return false;
}

/* Whether a line that ended on another, or crossed a river, is now tied to one that meets that one
 * nearby. */
static bool was_tied_instead(const pk_contact_case *with, uint32_t line, uint32_t partner,
                             pk_point place) {
    const pk_case *subject = with->subject;
    uint32_t layer = subject->source->dataset->features[line].layer;
    const pk_feature *its = &subject->source->dataset->features[partner];
    if (its->layer != layer && pk_dimension_of(&with->source, partner) != 1)
        return false;
    double reach = reach_of(pk_limits_of(subject, subject->source, line));
    pk_path_ids near = lines_near(with, &with->map, layer, place, reach);
    for (size_t k = 0; k < with->heirs[line].count; k++) {
        uint32_t heir = with->heirs[line].features[k];
        for (size_t i = 0; stands_for_others(with, heir) && i < near.count; i++) {
            pk_meetings met = pk_meetings_between(&with->map.meetings, heir, near.items[i].feature);
            for (size_t m = 0; m < met.count; m++)
                if (pk_distance(met.items[m].place, place) <= reach &&
                    meets_any(&with->map, near.items[i].feature, with->heirs[partner]))
                    return true;
        }
    }
    return false;
}

/* A side has one heir among the pieces of its median. Where that piece does not pass, the meeting
 * is another's, which thinning may have taken away. */
static bool handed_over(const pk_contact_case *with, uint32_t line, uint32_t partner,
                        pk_point place) {
    const pk_case *subject = with->subject;
    pk_relatives heirs = with->heirs[line];
    bool stands_in = false, passes = false;
    for (size_t k = 0; k < heirs.count; k++)
        stands_in |= stands_for_others(with, heirs.features[k]);
    if (!stands_in)
        return false;
    pk_path_ids near = lines_near(with, &with->map, subject->source->dataset->features[line].layer,
                                  place, reach_of(pk_limits_of(subject, subject->source, line)));
    for (size_t i = 0; i < near.count; i++) {
        uint32_t other = near.items[i].feature;
        if (stands_for_others(with, other) && meets_any(&with->map, other, with->heirs[partner]))
            return true;
        for (size_t k = 0; k < heirs.count; k++)
            passes |= heirs.features[k] == other;
    }
    return !passes;
}

typedef bool transfer(const pk_contact_case *with, uint32_t line, uint32_t partner, pk_point place);

static bool either_way(const pk_contact_case *with, const pk_meeting *meeting, transfer *test) {
    PK_SCRATCH_SCOPE(with->arena);
    uint32_t one = meeting->paths[0].feature, other = meeting->paths[1].feature;
    return test(with, one, other, meeting->place) || test(with, other, one, meeting->place);
}

bool pk_was_taken_over(const pk_contact_case *with, const pk_meeting *meeting) {
    return either_way(with, meeting, took_over) || either_way(with, meeting, was_tied);
}

bool pk_was_handed_over(const pk_contact_case *with, const pk_meeting *meeting) {
    return either_way(with, meeting, handed_over) || either_way(with, meeting, was_tied_instead);
}
