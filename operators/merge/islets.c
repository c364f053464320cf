#include "operators/merge/islets.h"

#include "measures/distance/proximity.h"
#include "model/clearance.h"

static const double AREA_MARGIN = 1.08, GAP_MARGIN = 1.03;
/* The radius of its corners: the disc fits into them, and it is no more than twice as long as wide.
 */
static const double LEAST_RADIUS_EPSILONS = 0.55, LEAST_RADIUS_SIDES = 0.35;
enum { CIRCLE_POINTS = 20, DIRECTIONS = 12, DISTANCES = 3 };

/* All within `radius` of a convex ring, which lies round the origin. */
typedef struct outline {
    pk_line core;
    double radius;
} outline;

static const pk_islet *islet_of(const pk_islet_group *group, size_t member) {
    return &group->all->list.items[group->members.items[member]];
}

static pk_point middle_of(const pk_islet_group *group) {
    pk_point origin = islet_of(group, 0)->centre, moment = {0, 0};
    double area = 0;
    for (size_t i = 0; i < group->members.count; i++) {
        moment = pk_add_scaled(moment, pk_sub(islet_of(group, i)->centre, origin),
                               islet_of(group, i)->area);
        area += islet_of(group, i)->area;
    }
    return area > 0 ? pk_add_scaled(origin, moment, 1 / area) : origin;
}

/* The hull of the members gives it their direction. By Steiner's formula, that hull scaled by s and
 * swollen by r has an area of s² A + s P r + π r². */
static outline outline_for(pk_arena *arena, const pk_islet_group *group, const pk_limits *limits) {
    pk_point_list points = {0};
    double area = 0;
    for (size_t i = 0; i < group->members.count; i++) {
        pk_points_append(arena, &points, islet_of(group, i)->shell.points,
                         islet_of(group, i)->shell.count);
        area += islet_of(group, i)->area;
    }
    area =
        pk_clamp(area, AREA_MARGIN * limits->min_area, PK_LARGEST_ISLET_AREAS * limits->min_area);
    outline made = {
        pk_convex_hull(arena, points),
        pk_max(LEAST_RADIUS_EPSILONS * pk_epsilon(limits), LEAST_RADIUS_SIDES * sqrt(area))};
    double lack = pk_max(area - PK_PI * made.radius * made.radius, 0),
           rim = pk_line_length(made.core) * made.radius;
    double scale =
        rim > 0 ? 2 * lack / (rim + sqrt(rim * rim + 4 * pk_line_area(made.core) * lack)) : 0;
    pk_box box = pk_line_box(made.core);
    pk_point centre = pk_box_middle(box);
    for (size_t i = 0; i < made.core.count; i++)
        made.core.points[i] = pk_scale(pk_sub(made.core.points[i], centre), scale);
    return made;
}

static pk_line ring_at(pk_arena *arena, outline shape, pk_point place) {
    pk_line ring = {PK_NEW(arena, pk_point, CIRCLE_POINTS + 1), CIRCLE_POINTS + 1, true};
    for (size_t i = 0; i < ring.count; i++) {
        double angle = 2 * PK_PI * (double)(i % CIRCLE_POINTS) / CIRCLE_POINTS;
        pk_point way = {cos(angle), sin(angle)};
        ring.points[i] =
            pk_add(place, pk_add_scaled(pk_outermost(shape.core, way), way, shape.radius));
    }
    return ring;
}

static bool comes_within(pk_line ring, pk_line other, double gap) {
    pk_box box = pk_box_grown(pk_line_box(ring), gap);
    for (size_t i = other.count > 1; i < other.count; i++) {
        pk_feature_edge edge = {.from = other.points[i ? i - 1 : 0], .to = other.points[i]};
        for (size_t k = 1; k < ring.count && pk_boxes_meet(box, pk_box_of_edge(edge.from, edge.to));
             k++)
            if (pk_approach_edge(ring.points[k - 1], ring.points[k], &edge).distance < gap)
                return true;
    }
    return pk_line_crossings(ring, *other.points);
}

static bool is_free_islet(const pk_islet_group *group, pk_line line) {
    PK_TREE_EACH (search, &group->all->tree, pk_box_around(*line.points, 0)) {
        const pk_line shell = group->all->list.items[search.item].shell;
        if (group->is_free[search.item] &&
            (shell.points == line.points ||
             (line.closed && pk_line_crossings(shell, *line.points))))
            return true;
    }
    return false;
}

static bool has_room(const pk_view *trial, pk_line ring) {
    pk_working_map *working = trial->working;
    PK_SCRATCH_SCOPE(working->scratch);
    pk_box box = pk_box_grown(pk_line_box(ring), 4 * pk_epsilon(trial->limits));
    pk_found_paths near = pk_map_paths_in(working, box);
    for (size_t i = 0; i < near.count; i++) {
        const pk_limits *other = pk_feature_limits(working, near.items[i]->feature);
        double gap =
            GAP_MARGIN * pk_max(pk_gap_between(trial->limits, other), pk_epsilon(trial->limits));
        if (!pk_limits_overprint(trial->limits, other) &&
            !is_free_islet(trial->subject, near.items[i]->path.line) &&
            comes_within(ring, pk_path_near(working->scratch, near.items[i], box), gap))
            return false;
    }
    return true;
}

/* The nearest place to the middle where it keeps clear of all that stays; no points if none. */
static pk_line find_place(const pk_view *trial, outline shape, double *distance) {
    pk_point middle = middle_of(trial->subject);
    for (int i = 0; i <= DISTANCES * DIRECTIONS; i++) {
        double angle = 2 * PK_PI * i / DIRECTIONS;
        *distance = ceil((double)i / DIRECTIONS) / DISTANCES * trial->limits->max_shift;
        pk_line ring =
            ring_at(trial->working->scratch, shape,
                    pk_add_scaled(middle, (pk_point){cos(angle), sin(angle)}, *distance));
        if (has_room(trial, ring))
            return ring;
    }
    return (pk_line){0};
}

static void take_in_what_is_near(pk_view *trial, pk_line ring) {
    pk_islet_group *group = trial->subject;
    double gap = pk_epsilon(trial->limits) / 2;
    PK_TREE_EACH (search, &group->all->tree, pk_box_grown(pk_line_box(ring), gap)) {
        bool is_new = group->is_free[search.item];
        for (size_t i = 0; i < group->members.count; i++)
            is_new &= group->members.items[i] != search.item;
        if (is_new && comes_within(ring, group->all->list.items[search.item].shell, gap))
            PK_PUSH(trial->working->scratch, group->members, search.item);
    }
}

/* The feature without the parts that are members, and with `ring` if it is the heir. */
static void change_feature(pk_view *trial, uint32_t feature, pk_line ring) {
    const pk_islet_group *group = trial->subject;
    const pk_feature *own = &trial->working->map.features[feature];
    uint32_t heir = islet_of(group, 0)->feature;
    pk_path_list left = {0};
    for (size_t p = 0, end = 0; p < own->path_count; p = end) {
        end = pk_part_end(own, p);
        bool goes = false;
        for (size_t i = 0; i < group->members.count; i++)
            goes |= islet_of(group, i)->shell.points == own->paths[p].line.points;
        for (size_t k = p; k < end && !goes; k++)
            PK_PUSH(trial->working->scratch, left, own->paths[k]);
    }
    if (feature == heir)
        PK_PUSH(trial->working->scratch, left, (pk_path){ring, PK_ROLE_SHELL});
    if (left.count)
        pk_change_redraw(trial, feature, left.items, left.count);
    else
        pk_change_retire(trial, feature, PK_MERGED, heir);
}

const char *pk_typify_islets(pk_view *trial, double *distance) {
    pk_islet_group *group = trial->subject;
    pk_working_map *working = trial->working;
    pk_line ring = find_place(trial, outline_for(working->scratch, group, trial->limits), distance);
    if (!ring.count)
        return "there is no room for an islet that can be seen";
    ring = pk_line_copy(working->arena, ring);
    if (pk_line_area(islet_of(group, 0)->shell) < 0)
        pk_points_reverse(ring.points, ring.count);
    take_in_what_is_near(trial, ring);
    for (size_t i = 0; i < group->members.count; i++)
        if (!pk_view_revision(trial, islet_of(group, i)->feature))
            change_feature(trial, islet_of(group, i)->feature, ring);
    trial->remark = group->members.count > 1 ? "one that can be seen stands for them"
                                             : "it is enlarged, to show its field";
    return NULL;
}
