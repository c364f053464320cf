/* Draws the new lines that join a loose end to its host. */
#include "geometry/predicates.h"
#include "operators/collapse/parallels/bundles.h"

/* A line that comes in at under 18° is curved towards its host, or it would lie on it for long. */
static const double LEAST_SINE = 0.31;
/* A line that heads away from its host by more than 30° would have to hook back. */
static const double MOST_SINE_AWAY = 0.5;
/* A tie that ends this many spacings from a junction ends in it, so a crossroads stays one. */
static const double JUNCTION_PULL = 0.25;
/* Until a line is within this many spacings of its host, it keeps its own course. */
static const double MOST_SPAN = 1.25;
static const double MOST_SHARE_OF_SHIFT = 0.95;
static const double HAIR = 1e-3; /* of an edge */
enum { CURVE_EDGES = 4, PROBES_PER_SHIFT = 16 };

/* The kept step of a stroke that is nearest to a place, or else `host`. */
static uint32_t nearest_kept(const pk_step_graph *graph, uint32_t host, pk_point place) {
    double least = pk_distance(place, pk_foot_on_step(graph, host, place));
    PK_TREE_EACH (search, &graph->tree, pk_box_around(place, least)) {
        const pk_stroke_step *step = &graph->steps.items[search.item];
        double distance = pk_distance(place, pk_foot_on_step(graph, search.item, place));
        if (!step->is_lost && step->stroke == graph->steps.items[host].stroke && distance < least) {
            least = distance;
            host = search.item;
        }
    }
    return host;
}

static pk_point pulled(const pk_step_graph *graph, uint32_t host, pk_point foot, double spacing) {
    for (uint32_t arm = 2 * host; arm < 2 * host + 2; arm++) {
        bool is_junction = pk_count_kept(graph, pk_joint_of(graph, arm)) != 2;
        if (pk_distance(foot, pk_start_of(graph, arm)) <=
            spacing * (is_junction ? JUNCTION_PULL : JUNCTION_PULL / 16))
            return pk_start_of(graph, arm);
    }
    return foot;
}

static bool is_near_a_line(const pk_step_graph *graph, pk_point place, double max_shift) {
    const pk_ledger *ledgers = graph->net->working->ledgers;
    PK_TREE_EACH (search, &graph->tree, pk_box_around(place, max_shift))
        if (pk_distance(place, pk_foot_on_step(graph, search.item, place)) <=
            MOST_SHARE_OF_SHIFT * max_shift - ledgers[pk_owner_of_step(graph, search.item)].shift)
            return true;
    return false;
}

static bool keeps_to_source(const pk_step_graph *graph, pk_line tie, double max_shift) {
    if (!(max_shift > 0))
        return false;
    for (const pk_point *p = tie.points; p + 1 < tie.points + tie.count; p++) {
        double probes = ceil(PROBES_PER_SHIFT * pk_distance(p[0], p[1]) / max_shift);
        for (size_t k = 0; (double)k < probes; k++)
            if (!is_near_a_line(graph, pk_lerp(p[0], p[1], (double)k / probes), max_shift))
                return false;
    }
    return true;
}

static bool lines_meet(pk_line one, pk_line other) {
    for (const pk_point *a = one.points; a + 1 < one.points + one.count; a++)
        for (const pk_point *b = other.points; b + 1 < other.points + other.count; b++)
            if (pk_edges_meet(a[0], a[1], b[0], b[1]))
                return true;
    return false;
}

static bool crosses_own_layer(const pk_step_graph *graph, pk_line tie) {
    size_t first_tie = graph->steps.count - graph->ties.count;
    PK_TREE_EACH (search, &graph->tree,
                  pk_box_grown(pk_line_box(tie), PK_LONGEST_TIE_SPACINGS / 2 * graph->widest)) {
        pk_point ends[] = {pk_start_of(graph, 2 * search.item),
                           pk_start_of(graph, 2 * search.item + 1)};
        if (graph->steps.items[search.item].is_lost)
            continue;
        if (lines_meet(tie, (pk_line){ends, 2, false}))
            return true;
        for (uint32_t end = 0; end < 2; end++)
            PK_EACH_ARM (arm, graph, graph->steps.items[search.item].ends[end])
                if (arm / 2 >= first_tie && lines_meet(tie, graph->ties.items[arm / 2 - first_tie]))
                    return true;
    }
    return false;
}

static bool crosses_other_layers(const pk_step_graph *graph, pk_line tie, const pk_limits *limits) {
    pk_working_map *working = graph->net->working;
    pk_index_paths(working);
    PK_SCRATCH_SCOPE(working->scratch);
    pk_box box = pk_line_box(tie);
    pk_found_paths near = pk_map_paths_in(working, box);
    for (size_t i = 0; i < near.count; i++)
        if (working->map.features[near.items[i]->feature].layer != graph->net->layer &&
            !pk_limits_overprint(limits, pk_feature_limits(working, near.items[i]->feature)) &&
            lines_meet(tie, pk_path_near(working->scratch, near.items[i], box)))
            return true;
    return false;
}

/* Its ends lie on lines, so it is tested a hair short of them. */
static pk_line without_ends(pk_line tie, pk_point *points) {
    size_t last = tie.count - 1;
    for (size_t i = 1; i < last; i++)
        points[i] = tie.points[i];
    points[0] = pk_lerp(tie.points[0], tie.points[1], HAIR);
    points[last] = pk_lerp(tie.points[last], tie.points[last - 1], HAIR);
    return (pk_line){points, tie.count, false};
}

static bool has_free_way(const pk_step_graph *graph, pk_line tie, const pk_limits *limits) {
    tie = without_ends(tie, (pk_point[CURVE_EDGES + 1]){0});
    return !crosses_own_layer(graph, tie) && !crosses_other_layers(graph, tie, limits);
}

/* A parabola that leaves along the heading. */
static pk_line curve(pk_point *points, pk_point from, pk_point heading, pk_point to) {
    pk_point corner = pk_add_scaled(from, heading, pk_distance(from, to) / 3);
    for (size_t i = 1; i < CURVE_EDGES; i++) {
        double share = (double)i / CURVE_EDGES;
        points[i] = pk_lerp(pk_lerp(from, corner, share), pk_lerp(corner, to, share), share);
    }
    points[0] = from;
    points[CURVE_EDGES] = to;
    return (pk_line){points, CURVE_EDGES + 1, false};
}

static pk_tie tie_to(pk_step_graph *graph, uint32_t arriving, uint32_t host) {
    const pk_limits *limits = pk_limits_of_step(graph, arriving / 2);
    pk_point from = pk_start_of(graph, arriving ^ 1), heading = pk_heading_of(graph, arriving);
    host = nearest_kept(graph, host, from);
    pk_point foot = pk_foot_on_step(graph, host, from), across = pk_unit(pk_sub(foot, from));
    double sine = pk_dot(heading, across),
           spacing = pk_spacing(limits, pk_limits_of_step(graph, host));
    if (sine < -MOST_SINE_AWAY ||
        pk_distance(from, foot) > MOST_SPAN * (graph->steps.items[arriving / 2].is_in_yard
                                                   ? pk_yard_spacing(limits, limits)
                                                   : spacing))
        return (pk_tie){0};
    pk_point aim = pk_add_scaled(foot, pk_add_scaled(heading, across, -sine),
                                 pk_distance(from, foot) / pk_max(sine, LEAST_SINE));
    host = nearest_kept(graph, host, aim);
    pk_point to = pulled(graph, host, pk_foot_on_step(graph, host, aim), spacing);
    pk_point points[CURVE_EDGES + 1] = {from, to};
    pk_line line =
        sine < LEAST_SINE ? curve(points, from, heading, to) : (pk_line){points, 2, false};
    if (pk_dot(pk_sub(to, from), heading) <= pk_distance(from, to) / 4 ||
        !keeps_to_source(graph, line, limits->max_shift) ||
        pk_line_length(line) > PK_LONGEST_TIE_SPACINGS * spacing ||
        !has_free_way(graph, line, limits))
        return (pk_tie){0};
    return (pk_tie){pk_line_copy(graph->arena, line), host};
}

/* The kept step of another stroke, of no lower rank, that is met first on the way from a joint to
 * the host. */
static uint32_t first_in_the_way(const pk_step_graph *graph, uint32_t arriving, uint32_t host) {
    pk_point from = pk_start_of(graph, arriving ^ 1), to = pk_foot_on_step(graph, host, from);
    from = pk_lerp(from, to, HAIR);
    double least = pk_distance(from, to);
    PK_TREE_EACH (search, &graph->tree, pk_box_of_edge(from, to)) {
        const pk_stroke_step *step = &graph->steps.items[search.item];
        double distance = pk_distance(from, pk_foot_on_step(graph, search.item, from));
        if (!step->is_lost && step->stroke != graph->steps.items[arriving / 2].stroke &&
            distance < least &&
            pk_rank_of_step(graph, search.item) >= pk_rank_of_step(graph, arriving / 2) &&
            pk_edges_meet(from, to, pk_start_of(graph, 2 * search.item),
                          pk_start_of(graph, 2 * search.item + 1))) {
            least = distance;
            host = search.item;
        }
    }
    return host;
}

pk_tie pk_draw_tie(pk_step_graph *graph, uint32_t arriving, uint32_t host) {
    pk_point from = pk_start_of(graph, arriving ^ 1);
    uint32_t over = pk_step_across(graph, pk_joint_of(graph, arriving ^ 1));
    /* A line that was cut at a bridge ends on the other. One that goes on keeps its bridges. */
    bool is_cut = !graph->steps.items[arriving / 2].is_lost &&
                  pk_count_kept(graph, pk_joint_of(graph, arriving ^ 1)) == 1;
    if (over != PK_NO_INDEX &&
        (is_cut || graph->steps.items[over].stroke == graph->steps.items[host].stroke))
        return (pk_tie){{PK_COPY(graph->arena, pk_point, &from, 1), 1, false}, over};
    return tie_to(graph, arriving, first_in_the_way(graph, arriving, host));
}

pk_tie pk_draw_relay(pk_step_graph *graph, uint32_t arriving, uint32_t leaving) {
    const pk_limits *limits = pk_limits_of_step(graph, arriving / 2);
    pk_point ends[] = {pk_start_of(graph, arriving ^ 1), pk_start_of(graph, leaving)};
    pk_line line = {ends, 2, false};
    if (pk_same(ends[0], ends[1]) || !keeps_to_source(graph, line, limits->max_shift) ||
        !has_free_way(graph, line, limits))
        return (pk_tie){0};
    return (pk_tie){pk_line_copy(graph->arena, line), leaving / 2};
}

void pk_add_tie(pk_step_graph *graph, uint32_t arriving, pk_tie tie, uint32_t asking) {
    pk_point foot = tie.line.points[tie.line.count - 1];
    bool to_end = pk_distance(foot, pk_start_of(graph, 2 * tie.host + 1)) <
                  pk_distance(foot, pk_start_of(graph, 2 * tie.host));
    pk_add_step(graph, (pk_stroke_step){.ends = {pk_joint_of(graph, arriving ^ 1),
                                                 pk_joint_of(graph, 2 * tie.host + to_end)},
                                        .link = graph->steps.items[arriving / 2].link,
                                        .stroke = PK_NO_INDEX,
                                        .host = tie.host,
                                        .length = pk_line_length(tie.line)});
    PK_PUSH(graph->arena, graph->ties, tie.line);
    pk_note_dependence(graph, asking, (uint32_t)graph->steps.count - 1);
    if (tie.line.count < 2)
        return;
    pk_line inner = without_ends(tie.line, (pk_point[CURVE_EDGES + 1]){0});
    PK_TREE_EACH (search, &graph->tree, pk_line_box(inner)) {
        pk_point ends[] = {pk_start_of(graph, 2 * search.item),
                           pk_start_of(graph, 2 * search.item + 1)};
        if (!lines_meet(inner, (pk_line){ends, 2, false}))
            continue;
        graph->steps.items[search.item].is_crossed = true;
        pk_note_dependence(graph, asking, search.item);
    }
}
