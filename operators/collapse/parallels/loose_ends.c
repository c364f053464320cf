/* A joint is *loose* if it has both kept and lost arms. Stubs go first, and then each loose end is
 * led to its host. */
#include "operators/collapse/parallels/bundles.h"

/* These are in spacings. */
static const double MOST_WAY_TO_HOST = 6, MOST_WAY_TO_TIE = 60;
/* What a turn of one radian costs, so that a side road runs straight on to its host. */
static const double TURN_COST = 2;
/* A true line is preferred to a tie that is a little shorter. */
static const double TIE_COST = 1;
/* A relay bends by no more than 20° at either end. */
static const double LEAST_COSINE_OF_RELAY = 0.94;
/* A line must not double back at a switch. */
static const double MOST_TURN_RADIANS = 3 * PK_PI / 4;

static bool may_return(const pk_step_graph *graph, uint32_t step) {
    return graph->steps.items[step].is_lost && !graph->steps.items[step].is_crossed;
}

/* An arm, lost or else kept, that goes on from the far end of one; or PK_NO_INDEX. */
static uint32_t onward(const pk_step_graph *graph, uint32_t arm, bool lost) {
    PK_EACH_ARM (other, graph, pk_joint_of(graph, arm ^ 1))
        if (other != (arm ^ 1) && pk_is_lost(graph, other) == lost)
            return other;
    return PK_NO_INDEX;
}

static double distance_to_step(const pk_step_graph *graph, uint32_t joint, uint32_t step) {
    pk_point place = graph->joints.items[joint].place;
    return pk_distance(place, pk_foot_on_step(graph, step, place));
}

/* What led from the host to a lost line now sticks out of the host, and goes back to its last
 * junction or bridge. So does a scrap between two lost lines, or a dead end that thinning would
 * take. */
static void cut_stub(pk_step_graph *graph, uint32_t tip) {
    uint32_t arm = 0, lost = 0, root = tip;
    if (pk_count_arms(graph, tip, false, &arm) != 1 || !pk_count_arms(graph, tip, true, &lost))
        return;
    uint32_t host = pk_host_of(graph, lost / 2);
    double spacing = pk_spacing_at(graph, lost / 2), length = 0;
    pk_index_list stub = {0};
    do {
        length += graph->steps.items[arm / 2].length;
        if (length > PK_LONGEST_STUB_SPACINGS * spacing || arm / 2 == host ||
            !pk_is_thinned_step(graph, arm / 2))
            return;
        PK_PUSH(graph->arena, stub, arm / 2);
        root = pk_joint_of(graph, arm ^ 1);
        arm = onward(graph, arm, false);
    } while (pk_count_kept(graph, root) == 2 && pk_step_across(graph, root) == PK_NO_INDEX);
    /* One that comes from afar and heads for the host is the end of a side road. */
    bool stays = arm == PK_NO_INDEX
                     ? !pk_count_arms(graph, root, true, &lost) &&
                           length >= pk_limits_of_step(graph, stub.items[0])->min_dangle
                     : distance_to_step(graph, root, host) >
                           pk_max(spacing, distance_to_step(graph, tip, host) + length / 2);
    if (stays || !pk_may_lose(graph, stub))
        return;
    for (size_t i = 0; i < stub.count; i++) {
        graph->steps.items[stub.items[i]].is_lost = true;
        graph->steps.items[stub.items[i]].host = host;
    }
}

static bool reaches_host(pk_step_graph *graph, uint32_t joint, uint32_t step) {
    return pk_leads_to(graph, joint, graph->steps.items[pk_host_of(graph, step)].ends[0],
                       MOST_WAY_TO_HOST * pk_spacing_at(graph, step), step);
}

/* Keeps the lost steps of a stroke on both sides of one. */
static void keep_run(pk_step_graph *graph, uint32_t step) {
    pk_stroke_step *steps = graph->steps.items;
    uint32_t stroke = steps[step].stroke;
    while (step > graph->first_steps[stroke] && may_return(graph, step - 1))
        step--;
    for (; step < graph->first_steps[stroke + 1] && may_return(graph, step); step++)
        steps[step].is_lost = false;
}

/* Whether a joint is on a kept line that is more than a loose end itself. */
static bool is_anchor(const pk_step_graph *graph, uint32_t joint) {
    return pk_count_kept(graph, joint) > 1;
}

/* Whether the host of a tie ends so soon after it that thinning would leave the two a cusp. */
static bool ends_soon(const pk_step_graph *graph, pk_tie tie) {
    pk_point heading = pk_sub(tie.line.points[tie.line.count - 1], tie.line.points[0]);
    uint32_t arm = 2 * tie.host + (pk_dot(heading, pk_heading_of(graph, 2 * tie.host)) < 0);
    for (double left = pk_limits_of_step(graph, tie.host)->min_dangle;
         left > 0 && arm != PK_NO_INDEX;) {
        if (pk_count_kept(graph, pk_joint_of(graph, arm ^ 1)) > 2)
            return false;
        arm = onward(graph, arm, false);
        left -= arm == PK_NO_INDEX ? 0 : graph->steps.items[arm / 2].length;
    }
    return arm == PK_NO_INDEX;
}

/* The cheapest way from a loose joint to a kept line: over lost steps, and perhaps by a tie at the
 * end. False if there is none nearby. */
static bool lead_to_host(pk_step_graph *graph, uint32_t start, uint32_t kept, uint32_t lost) {
    double spacing = pk_spacing_at(graph, lost / 2), least = MOST_WAY_TO_TIE * spacing;
    uint32_t best = PK_NO_INDEX, best_arrival = 0;
    pk_tie best_tie = {0};
    pk_begin_search(graph);
    pk_offer_joint(graph, start, kept ^ 1, 0, 0);
    for (uint32_t at; (at = pk_take_joint(graph)) != PK_NO_INDEX;) {
        pk_step_joint here = graph->joints.items[at];
        if (here.cost >= least)
            break;
        bool has_arrived = at != start && is_anchor(graph, at);
        pk_tie tie = has_arrived
                         ? (pk_tie){0}
                         : pk_draw_tie(graph, here.came_by,
                                       pk_host_of(graph, (at == start ? lost : here.came_by) / 2));
        double cost =
            here.cost + pk_line_length(tie.line) + (tie.line.count > 1) * TIE_COST * spacing;
        if ((has_arrived || tie.line.count) && cost < least) {
            least = cost;
            best = at;
            best_arrival = here.came_by;
            best_tie = tie;
        }
        PK_EACH_ARM (arm, graph, at) {
            double turn = fabs(
                pk_turn(pk_start_of(graph, here.came_by), here.place, pk_start_of(graph, arm ^ 1)));
            if (may_return(graph, arm / 2) && turn < MOST_TURN_RADIANS)
                pk_offer_joint(
                    graph, pk_joint_of(graph, arm ^ 1), arm,
                    here.cost + graph->steps.items[arm / 2].length + TURN_COST * spacing * turn, 0);
        }
    }
    if (best == PK_NO_INDEX)
        return false;
    if (best_tie.line.count > 1 && graph->steps.items[lost / 2].is_in_yard &&
        ends_soon(graph, best_tie))
        return true;
    pk_keep_way_to(graph, best, start);
    if (best_tie.line.count)
        pk_add_tie(graph, best_arrival, best_tie, lost / 2);
    return true;
}

static void mark_lost(pk_step_graph *graph, pk_index_list arms, size_t count, bool lost) {
    for (size_t i = 0; i < count; i++)
        graph->steps.items[arms.items[i] / 2].is_lost = lost;
}

/* A line is lost from where its host begins, so the two are one line with a step in it. The tie
 * then takes the place of the host's first stretch, and spreads the step over as much as it may. */
static bool relay(pk_step_graph *graph, uint32_t kept, uint32_t lost) {
    uint32_t host = pk_host_of(graph, lost / 2);
    pk_point from = pk_start_of(graph, kept), heading = pk_heading_of(graph, kept ^ 1);
    double spacing = pk_spacing_at(graph, lost / 2),
           cosine = pk_dot(heading, pk_heading_of(graph, 2 * host));
    if (fabs(cosine) < PK_LEAST_COSINE_OF_PARALLELS ||
        pk_rank_of_step(graph, host) != pk_rank_of_step(graph, lost / 2))
        return false;
    uint32_t arm = 2 * host + (cosine > 0);
    for (double back = 0; pk_count_kept(graph, pk_joint_of(graph, arm ^ 1)) > 1;
         arm = onward(graph, arm, false)) {
        back += graph->steps.items[arm / 2].length;
        if (back > PK_LONGEST_STUB_SPACINGS * spacing ||
            pk_count_kept(graph, pk_joint_of(graph, arm ^ 1)) > 2)
            return false;
    }
    pk_index_list arms = {0};
    for (arm ^= 1; arm != PK_NO_INDEX &&
                   graph->steps.items[arm / 2].stroke == graph->steps.items[host].stroke &&
                   pk_distance(from, pk_start_of(graph, arm)) <= PK_LONGEST_TIE_SPACINGS * spacing;
         arm = onward(graph, arm, false)) {
        PK_PUSH(graph->arena, arms, arm);
        if (!pk_is_thinned_step(graph, arm / 2) ||
            pk_count_kept(graph, pk_joint_of(graph, arm ^ 1)) > 2 ||
            (arms.count > 1 && pk_step_across(graph, pk_joint_of(graph, arm)) != PK_NO_INDEX))
            break;
    }
    for (size_t count = arms.count; count-- > 0;) {
        uint32_t leaving = arms.items[count];
        pk_point way = pk_unit(pk_sub(pk_start_of(graph, leaving), from));
        if (pk_min(pk_dot(way, heading), pk_dot(way, pk_heading_of(graph, leaving))) <
            LEAST_COSINE_OF_RELAY)
            continue;
        mark_lost(graph, arms, count, true);
        pk_tie tie = pk_draw_relay(graph, kept ^ 1, leaving);
        if (tie.line.count) {
            for (size_t i = 0; i < count; i++) {
                graph->steps.items[arms.items[i] / 2].host = leaving / 2;
                pk_note_dependence(graph, lost / 2, arms.items[i] / 2);
            }
            pk_add_tie(graph, kept ^ 1, tie, lost / 2);
            return true;
        }
        mark_lost(graph, arms, count, false);
    }
    return false;
}

/* Whether a lost arm leads to the end of its line and to nothing else. */
static bool is_dead_end(const pk_step_graph *graph, uint32_t arm, const bool *clipped) {
    uint32_t joint = 0, last = 0;
    for (; arm != PK_NO_INDEX; arm = onward(graph, arm, true)) {
        joint = pk_joint_of(graph, arm ^ 1);
        if (pk_count_kept(graph, joint) || pk_count_arms(graph, joint, true, &last) > 2)
            return false;
    }
    return !clipped[graph->joints.items[joint].node];
}

static void fasten(pk_step_graph *graph, uint32_t joint, const bool *clipped) {
    uint32_t kept = 0, lost = 0;
    size_t kept_count = pk_count_arms(graph, joint, false, &kept);
    size_t lost_count = kept_count ? pk_count_arms(graph, joint, true, &lost) : 0;
    if (!lost_count)
        return;
    bool ends_on_bridge = kept_count == 1 && pk_step_across(graph, joint) != PK_NO_INDEX;
    if (!ends_on_bridge && lost_count == 1 && is_dead_end(graph, lost, clipped))
        return;
    bool is_host = graph->steps.items[kept / 2].stroke ==
                   graph->steps.items[pk_host_of(graph, lost / 2)].stroke;
    if ((kept_count > 1 || is_host) && reaches_host(graph, joint, lost / 2))
        return;
    if (kept_count > 1 && fabs(pk_dot(pk_heading_of(graph, kept),
                                      pk_heading_of(graph, 2 * pk_host_of(graph, lost / 2)))) >=
                              PK_LEAST_COSINE_OF_PARALLELS)
        return;
    if (kept_count == 1 && !is_host && !ends_on_bridge && relay(graph, kept, lost))
        return;
    /* Of a line that passes through, the arm that heads most nearly for the host is carried on. */
    pk_point place = graph->joints.items[joint].place,
             across = pk_sub(pk_foot_on_step(graph, pk_host_of(graph, lost / 2), place), place);
    PK_EACH_ARM (arm, graph, joint)
        if (!pk_is_lost(graph, arm) &&
            pk_dot(pk_heading_of(graph, arm), across) < pk_dot(pk_heading_of(graph, kept), across))
            kept = arm;
    if (!lead_to_host(graph, joint, kept, lost) && kept_count == 1)
        keep_run(graph, lost / 2);
}

void pk_fasten_loose_ends(pk_step_graph *graph) {
    const bool *clipped = pk_find_clipped_ends(graph->arena, &graph->net->network,
                                               graph->net->working->spec->ground_per_mm);
    for (uint32_t joint = 0; joint < graph->joints.count; joint++)
        cut_stub(graph, joint);
    /* The greatest strokes first, since what they keep is a host for the rest. */
    bool *is_done = PK_ZEROED(graph->arena, bool, graph->joints.count);
    for (uint32_t arm = 0, count = 2 * (uint32_t)graph->steps.count; arm < count; arm++) {
        uint32_t joint = pk_joint_of(graph, arm);
        if (pk_is_lost(graph, arm) || is_done[joint])
            continue;
        is_done[joint] = true;
        fasten(graph, joint, clipped);
    }
}
