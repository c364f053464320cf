/* Keeps the connections that the lost steps made. Steps are only added here, so a connection that
 * has been found holds. */
#include "operators/collapse/parallels/bundles.h"

/* The way round may be this many times as long as the one that is lost, and so many spacings more.
 * A yard that shows one track in ten cannot show its crossovers. */
static const double MOST_DETOUR = 2;
static const double DETOUR_ALLOWANCE = 12, DETOUR_ALLOWANCE_IN_YARD = 120;
/* In spacings, from where the lost line changed hosts. */
static const double MOST_WAY_TO_TIE = 6;
/* In the search for a connection, a lost step counts this many times its length. One that a tie
 * crosses is the last resort, and costs so many spacings. */
static const double LOST_COST = 16, CROSSING_COST = 1000;

/* Lost steps that led from one kept line to another. */
typedef struct passage {
    uint32_t ends[2]; /* joints */
    pk_index_list steps;
    double length;
} passage;

typedef PK_LIST(passage) passage_list;

/* Appends the steps back from a joint to where the last search began, and returns that joint. */
static uint32_t trace_back(const pk_step_graph *graph, uint32_t joint, pk_index_list *steps) {
    for (uint32_t arm; (arm = graph->joints.items[joint].came_by) != PK_NO_INDEX;
         joint = pk_joint_of(graph, arm))
        PK_PUSH(graph->arena, *steps, arm / 2);
    return joint;
}

/* A search spreads over the lost steps from all loose joints at once. Where two fronts meet is a
 * passage, and together these connect all that the lost steps did. */
static passage_list find_passages(pk_step_graph *graph) {
    const pk_step_joint *joints = graph->joints.items;
    uint32_t *origins = PK_NEW(graph->arena, uint32_t, graph->joints.count), last = 0;
    pk_begin_search(graph);
    for (uint32_t j = 0; j < graph->joints.count; j++)
        if (pk_count_arms(graph, j, true, &last) && pk_count_kept(graph, j))
            pk_offer_joint(graph, j, PK_NO_INDEX, 0, 0);
    passage_list passages = {0};
    for (uint32_t at; (at = pk_take_joint(graph)) != PK_NO_INDEX;) {
        uint32_t came_by = joints[at].came_by;
        origins[at] = came_by == PK_NO_INDEX ? at : origins[pk_joint_of(graph, came_by)];
        PK_EACH_ARM (arm, graph, at) {
            uint32_t next = pk_joint_of(graph, arm ^ 1);
            double cost = joints[at].cost + graph->steps.items[arm / 2].length;
            if (!pk_is_lost(graph, arm))
                continue;
            pk_offer_joint(graph, next, arm, cost, 0);
            if (joints[next].search <= graph->search || origins[next] == origins[at])
                continue;
            passage found = {.length = cost + joints[next].cost};
            found.ends[0] = trace_back(graph, at, &found.steps);
            for (size_t i = 0, k = found.steps.count; i + 1 < k; i++, k--) {
                uint32_t step = found.steps.items[i];
                found.steps.items[i] = found.steps.items[k - 1];
                found.steps.items[k - 1] = step;
            }
            PK_PUSH(graph->arena, found.steps, arm / 2);
            found.ends[1] = trace_back(graph, next, &found.steps);
            PK_PUSH(graph->arena, passages, found);
        }
    }
    return passages;
}

/* Ties the stroke of one host to that of another, by the shortest tie from near the first. Where
 * they cross, the bridge becomes a junction. */
static void tie_hosts(pk_step_graph *graph, uint32_t one, uint32_t other, uint32_t asking) {
    uint32_t stroke = graph->steps.items[one].stroke, best_arrival = 0;
    pk_tie best = {0};
    pk_box near = pk_box_around(pk_middle_of_step(graph, one), MOST_WAY_TO_TIE * graph->widest);
    PK_TREE_EACH (search, &graph->tree, near) {
        if (graph->steps.items[search.item].stroke != stroke || pk_is_lost(graph, 2 * search.item))
            continue;
        for (uint32_t arm = 2 * search.item; arm < 2 * search.item + 2; arm++) {
            pk_tie tie = pk_draw_tie(graph, arm, other);
            if (tie.line.count &&
                graph->steps.items[tie.host].stroke == graph->steps.items[other].stroke &&
                (!best.line.count || pk_line_length(tie.line) < pk_line_length(best.line))) {
                best = tie;
                best_arrival = arm;
            }
        }
    }
    if (best.line.count)
        pk_add_tie(graph, best_arrival, best, asking);
}

/* Keeps as little of the lost steps as connects the ends of a passage. */
static void keep_least(pk_step_graph *graph, const passage *way) {
    pk_point goal = graph->joints.items[way->ends[1]].place;
    pk_begin_search(graph);
    pk_offer_joint(graph, way->ends[0], PK_NO_INDEX, 0, 0);
    for (uint32_t at; (at = pk_take_joint(graph)) != way->ends[1];)
        PK_EACH_ARM (arm, graph, at) {
            const pk_stroke_step *step = &graph->steps.items[arm / 2];
            double cost = step->is_crossed ? CROSSING_COST * graph->widest
                                           : step->length * (step->is_lost ? LOST_COST : 1);
            pk_offer_joint(graph, pk_joint_of(graph, arm ^ 1), arm,
                           graph->joints.items[at].cost + cost,
                           pk_distance(pk_start_of(graph, arm ^ 1), goal));
        }
    pk_keep_way_to(graph, way->ends[1], way->ends[0]);
    pk_leads_to(graph, way->ends[0], way->ends[1], INFINITY, way->steps.items[0]);
}

static void secure(pk_step_graph *graph, const passage *way) {
    uint32_t asking = way->steps.items[0];
    size_t in_yard = 0;
    for (size_t i = 0; i < way->steps.count; i++)
        in_yard += graph->steps.items[way->steps.items[i]].is_in_yard;
    double most_length = MOST_DETOUR * way->length + graph->widest * (2 * in_yard > way->steps.count
                                                                          ? DETOUR_ALLOWANCE_IN_YARD
                                                                          : DETOUR_ALLOWANCE);
    if (pk_leads_to(graph, way->ends[0], way->ends[1], most_length, asking))
        return;
    /* It passed from one host to another that has no way to it. */
    for (const uint32_t *pair = way->steps.items; pair + 1 < way->steps.items + way->steps.count;
         pair++) {
        uint32_t one = pk_host_of(graph, pair[0]), other = pk_host_of(graph, pair[1]);
        const pk_stroke_step *steps = graph->steps.items;
        if (steps[one].stroke != steps[other].stroke &&
            !pk_leads_to(graph, steps[one].ends[0], steps[other].ends[0], most_length, asking))
            tie_hosts(graph, steps[one].stroke > steps[other].stroke ? one : other,
                      steps[one].stroke > steps[other].stroke ? other : one, asking);
    }
    if (!pk_leads_to(graph, way->ends[0], way->ends[1], most_length, asking))
        keep_least(graph, way);
}

void pk_secure_passages(pk_step_graph *graph) {
    passage_list passages = find_passages(graph);
    for (size_t i = 0; i < passages.count; i++)
        secure(graph, &passages.items[i]);
}
