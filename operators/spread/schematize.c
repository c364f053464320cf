/* A series of hairpins that cannot fit loses a pair of them (Lecordix et al. 1997). The three legs
 * that the pair joins become one, which starts as the first and ends as the third. */
#include "base/sort.h"
#include "operators/registry.h"
#include "operators/spread/cluster.h"

/* The outer legs cannot use all of max_displacement, since the road must lead on from them. */
static const double USABLE_SHARE = 0.8;
/* In gaps: the stretch round an apex that stays as it is, and the step of the new leg. */
static const double APEX_GAPS = 0.35, STEP_GAPS = 0.15;

static const pk_stroke *stroke_of(const pk_hairpin_series *series) {
    return &series->plate->survey.hairpins.strokes.items[series->first->stroke];
}

/* The outer legs count as far as the ones beside them reach. */
static pk_point middle_of_leg(const pk_hairpin_series *series, size_t leg) {
    const pk_hairpin *all = series->first, *last = all + series->count - 1;
    double station = leg == 0               ? all->station - (all[1].station - all->station) / 2
                     : leg == series->count ? last->station + (last->station - last[-1].station) / 2
                                            : (all[leg - 1].station + all[leg].station) / 2;
    return pk_stroke_point_at(stroke_of(series), station);
}

double pk_lacking_room(const pk_hairpin_series *series, size_t legs[2]) {
    const pk_truss *truss = &series->plate->truss;
    double most = 0;
    for (size_t first = 0; first < series->count; first++) {
        double need = 0, room = 0;
        for (size_t last = first + 1; last <= series->count; last++) {
            const pk_hairpin *between = &series->first[last - 1];
            bool is_removed = series->removed && last - series->removed < 2;
            need += is_removed ? 0 : between->gap;
            room += fabs(pk_dot(between->across, pk_sub(middle_of_leg(series, last),
                                                        middle_of_leg(series, last - 1))));
            double reach = pk_joint_at(truss, series->first[first].post)->reach +
                           pk_joint_at(truss, between->post)->reach;
            if (need - room - USABLE_SHARE * reach > most) {
                most = need - room - USABLE_SHARE * reach;
                legs[0] = first;
                legs[1] = last;
            }
        }
    }
    return most;
}

typedef struct removal {
    uint32_t arc;
    double from, to;  /* stations on the arc */
    double apexes[2]; /* of the pair, likewise */
} removal;

static double arc_station(const pk_hairpin_series *series, double station, uint32_t arc,
                          double fallback) {
    pk_stroke_place at = pk_stroke_place_at(stroke_of(series), station);
    const pk_post *posts = series->plate->truss.posts.items;
    return posts[at.from].arc == arc && posts[at.to].arc == arc
               ? pk_station_round(posts[at.from].station +
                                  at.share * (posts[at.to].station - posts[at.from].station))
               : fallback;
}

/* False if a junction or a point lies on the pair. The outer legs change up to the next one. */
static bool plan_removal(const pk_hairpin_series *series, size_t pair, removal *plan) {
    const pk_hairpin *first = &series->first[pair];
    const pk_post *one = &series->plate->truss.posts.items[first->post],
                  *other = &series->plate->truss.posts.items[first[1].post];
    const pk_arc *arc = &series->plate->graph.arcs[one->arc];
    if (one->arc != other->arc || arc->source.line.closed ||
        series->tracks[one->arc].line.points != arc->source.line.points)
        return false;
    bool forward = one->station < other->station;
    double margin = APEX_GAPS * first->gap;
    double before =
        arc_station(series, first[-1].station + margin, one->arc, forward ? 0 : pk_arc_length(arc));
    double after =
        arc_station(series, first[2].station - margin, one->arc, forward ? pk_arc_length(arc) : 0);
    *plan = (removal){one->arc,
                      pk_min(before, after),
                      pk_max(before, after),
                      {pk_min(one->station, other->station), pk_max(one->station, other->station)}};
    for (size_t p = 0; p < arc->pin_count; p++) {
        if (arc->pins[p] >= plan->apexes[0] && arc->pins[p] <= plan->apexes[1])
            return false;
        plan->from = arc->pins[p] < plan->apexes[0] ? pk_max(plan->from, arc->pins[p]) : plan->from;
        plan->to = arc->pins[p] > plan->apexes[1] ? pk_min(plan->to, arc->pins[p]) : plan->to;
    }
    /* The two outer legs must overlap, or the new one would run backwards. */
    return plan->apexes[0] - plan->from + plan->to - plan->apexes[1] >
           plan->apexes[1] - plan->apexes[0] + first->gap / 2;
}

static pk_track without_pair(pk_arena *arena, pk_track track, removal plan, double gap) {
    /* Along the slope, the third leg starts one middle leg behind the end of the first. */
    double shortcut = 2 * (plan.apexes[1] - plan.apexes[0]);
    double length = plan.to - plan.from - shortcut;
    double start = pk_max(plan.apexes[1] - shortcut - plan.from, 0);
    double end = pk_min(plan.apexes[0] - plan.from, length);
    size_t steps = (size_t)ceil(length / (STEP_GAPS * gap));
    pk_track fresh = pk_track_with_room(arena, track.line.count + steps + 1, false);
    size_t v = 0;
    for (; track.stations[v] < plan.from; v++)
        pk_track_append(&fresh, track.line.points[v], track.stations[v]);
    for (size_t k = 0; k <= steps; k++) {
        double share = (double)k / (double)steps, along = share * length;
        double t = pk_clamp((along - start) / (end - start), 0, 1);
        pk_point first = pk_track_at(track, plan.from + pk_min(along, end)),
                 third = pk_track_at(track, plan.to - (length - pk_max(along, start)));
        pk_track_append(&fresh, t < 1 ? pk_lerp(first, third, t * t * (3 - 2 * t)) : third,
                        k < steps ? pk_station_round(plan.from + share * (plan.to - plan.from))
                                  : plan.to);
    }
    fresh.line.points[fresh.line.count - 1] = pk_track_at(track, plan.to);
    for (; v < track.line.count; v++)
        if (track.stations[v] > plan.to)
            pk_track_append(&fresh, track.line.points[v], track.stations[v]);
    return fresh;
}

static const char *apply(pk_view *trial, pk_arguments *arguments) {
    pk_arena *scratch = trial->working->scratch;
    pk_hairpin_series *series = trial->subject =
        PK_COPY(scratch, pk_hairpin_series, trial->subject, 1);
    size_t legs[2] = {0};
    pk_lacking_room(series, legs);
    removal best = {0}, plan;
    double shortest = INFINITY;
    /* The first and the last hairpin stay; of the rest, the pair with the shortest leg between
     * goes. */
    for (size_t pair = legs[0] ? legs[0] : 1; pair + 2 < series->count && pair + 2 <= legs[1];
         pair++)
        if (plan_removal(series, pair, &plan) && plan.apexes[1] - plan.apexes[0] < shortest) {
            shortest = plan.apexes[1] - plan.apexes[0];
            best = plan;
            series->removed = pair + 1;
        }
    if (!series->removed)
        return "each pair of its hairpins carries a junction, or is the first or last";
    arguments->values[0] = shortest;
    pk_track *own = &series->tracks[series->arc = best.arc], before = *own;
    *own = series->track = without_pair(scratch, before, best, series->first->gap);
    pk_redraw_arcs(trial, series->plate, (pk_index_list){&series->arc, 1, 1}, series->tracks);
    *own = before;
    trial->remark = "a pair of hairpins is left out, so that the rest have room";
    return NULL;
}

const pk_operator pk_schematize_operator = {
    .name = "schematize",
    .summary = "Leaves out a pair of hairpins from a series that cannot fit",
    .action = "leave out a pair of hairpins",
    .parameters = {{"leg", PK_QUANTITY_LENGTH,
                    .meaning = "The length of the leg between the pair"}},
    .result_count = 1,
    .kinds = PK_FOR_HAIRPINS,
    .apply = apply,
};
