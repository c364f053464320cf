/* The guard. Ends of strands stay, or move together in a movable node, so connections hold; what
 * remains to be shown is that no new line meets another, and that the ground between an old and a
 * new line holds nothing. */
#include "constraints/registry.h"
#include "geometry/predicates.h"
#include "measures/topology/contacts.h"
#include "operators/site/movable_nodes.h"

/* A line this near to a point feature would touch it after a change of coordinate system. */
static const double TOUCH_EPSILONS = 1e-4;

typedef struct change {
    uint32_t run;
    pk_line old, fresh;
    pk_box box;
} change;

static change change_of(const pk_view *view, size_t s) {
    change c = {view->site->strands[s].run, view->before->site->strands[s].track.line,
                view->site->strands[s].track.line, pk_box_empty()};
    c.box = pk_box_union(pk_line_box(c.old), pk_line_box(c.fresh));
    return c;
}

/* The way that an end has gone closes the ground between the old line and the new. */
static int link_crossings(const change *c, bool last, pk_point p) {
    pk_point link[] = {c->old.points[last ? c->old.count - 1 : 0],
                       c->fresh.points[last ? c->fresh.count - 1 : 0]};
    return c->old.closed ? 0 : pk_line_crossings((pk_line){link, 2, false}, p);
}

static bool sweeps(const change *c, pk_point p) {
    return pk_box_holds(c->box, p) &&
           pk_line_crossings(c->old, p) + link_crossings(c, true, p) !=
               link_crossings(c, false, p) + pk_line_crossings(c->fresh, p);
}

static bool crosses_oddly(pk_line line, pk_point from, pk_point to) {
    bool odd = false;
    for (size_t i = 1; i < line.count && !pk_same(from, to); i++) {
        pk_point a = line.points[i - 1];
        pk_point b = line.points[i];
        odd ^= (pk_orientation(from, to, a) > 0) != (pk_orientation(from, to, b) > 0) &&
               (pk_orientation(a, b, from) > 0) != (pk_orientation(a, b, to) > 0);
    }
    return odd;
}

static pk_point middle_of(pk_line line) {
    return pk_lerp(line.points[(line.count - 1) / 2], line.points[(line.count + 1) / 2], 0.5);
}

static pk_point nearest_middle(pk_line line, pk_point p) {
    pk_point nearest = middle_of(line);
    for (size_t i = 1; i < line.count; i++) {
        pk_point middle = pk_lerp(line.points[i - 1], line.points[i], 0.5);
        if (pk_distance_squared(middle, p) < pk_distance_squared(nearest, p))
            nearest = middle;
    }
    return nearest;
}

/* No lines cross, so one point tells the side of a whole run. If the run has no fixed point to
 * spare, a moving one serves: it must pass the old line just if the change sweeps over its goal. */
static bool moves_run_across(const pk_view *view, const change *c, uint32_t r, pk_point *place) {
    const pk_site_run *run = &view->site->runs[r];
    pk_line fresh = view->site->tracks[r].line;
    for (size_t k = 0; k <= run->strand_count; k++)
        if (run->fixed[k].line.count > 1)
            return sweeps(c, *place = middle_of(run->fixed[k].line));
    pk_point ends[] = {fresh.points[0], fresh.points[fresh.count - 1]};
    /* A run whose end has moved goes where its movable node goes, and the lines beyond that are
     * tested. */
    pk_line old = view->before->site->tracks[r].line;
    if (!fresh.closed &&
        !(pk_same(ends[0], old.points[0]) && pk_same(ends[1], old.points[old.count - 1])))
        return false;
    for (size_t k = 0; k < PK_COUNT(ends) && !fresh.closed; k++)
        if (!pk_same(ends[k], c->fresh.points[0]) &&
            !pk_same(ends[k], c->fresh.points[c->fresh.count - 1]))
            return sweeps(c, *place = ends[k]);
    pk_point from = middle_of(view->before->site->tracks[r].line);
    *place = nearest_middle(fresh, from);
    return sweeps(c, *place) != crosses_oddly(c->old, from, *place);
}

static bool disturbs_point(const change *c, pk_point p, double touch) {
    if (!pk_box_holds(pk_box_grown(c->box, touch), p))
        return false;
    return pk_line_distance_squared(c->fresh, p) <
               pk_min(touch * touch, pk_line_distance_squared(c->old, p) / 2) ||
           sweeps(c, p);
}

static const char *side_fault(const pk_view *view, const change *c, pk_point *place) {
    const pk_site *site = view->site;
    pk_line run = site->tracks[c->run].line;
    *place = c->fresh.points[0];
    if (pk_same(run.points[0], run.points[run.count - 1]) &&
        !(pk_line_area(run) * pk_line_area(view->before->site->tracks[c->run].line) > 0))
        return "a ring would collapse or turn inside out";
    for (size_t i = 0; i < site->obstacles.count; i++)
        if (disturbs_point(c, *place = site->obstacles.items[i], TOUCH_EPSILONS * site->epsilon))
            return "a point feature would end up on the line or across it";
    for (size_t i = 0; i < site->witnesses.count; i++)
        if (sweeps(c, *place = site->witnesses.items[i]))
            return "an island or another line would end up on the other side";
    for (uint32_t r = 0; r < site->run_count; r++)
        if (r != c->run && moves_run_across(view, c, r, place))
            return "an island or another line would end up on the other side";
    return NULL;
}

static const char *first_fault(pk_arena *arena, const pk_view *view, pk_point *place,
                               size_t *strand) {
    const pk_site *site = view->site;
    pk_line *runs = PK_NEW(arena, pk_line, site->run_count);
    for (size_t r = 0; r < site->run_count; r++)
        runs[r] = site->tracks[r].line;
    if (!pk_nodes_hold(site, view->before->site, strand))
        return "lines that meet would part, or change places";
    pk_edge_index edges = pk_edge_index_build(arena, runs, site->run_count, site->epsilon / 2);
    for (size_t s = 0; s < site->strand_count; s++) {
        change c = change_of(view, *strand = s);
        if (c.old.points == c.fresh.points)
            continue;
        size_t first = pk_site_first_vertex(site, &site->strands[s]);
        if (pk_find_contact(&edges, runs, c.run, first, first + c.fresh.count - 1, place))
            return "the line would cross or touch itself or another";
        const char *fault = side_fault(view, &c, place);
        if (fault)
            return fault;
    }
    return NULL;
}

static pk_finding evaluate(pk_arena *arena, const pk_view *view) {
    pk_finding found = {.applies = view->before != NULL};
    found.reason = found.applies ? first_fault(arena, view, &found.place, &found.strand) : NULL;
    found.violated = found.reason != NULL;
    found.value = found.violated;
    found.satisfaction = !found.violated;
    return found;
}

const pk_constraint PK_TOPOLOGY = {
    .name = "topology",
    .family = PK_FAMILY_TOPOLOGY,
    .unit = "count",
    .element = "topological consistency",
    .fault = "lines cross, or something has changed side",
    .veto = true,
    .kinds = PK_FOR_LINES,
    .evaluate = evaluate,
};
