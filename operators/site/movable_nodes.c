#include "operators/site/movable_nodes.h"

#include "base/union_find.h"

/* Junctions this close on lines of one priority move as one, or not at all. */
static const double BUNCH_EPSILONS = 0.25;

/* This many beads follow a movable node, the nearest most, so that its lines do not cross. */
enum { HUB_BEADS = 4 };
/* The weight of the lower-priority lines in a node's step; that of the highest is 1. */
static const double FOLLOWER_SAY = 0.3;
static const double LEAST_SPREAD_RADIANS = 0.15;
enum { SPREAD_BEADS = 3 };
static const double SHIFT_SHARE = 0.85;

static pk_point end_of(pk_line line, bool last) {
    return line.points[last ? line.count - 1 : 0];
}

pk_point pk_end_place(const pk_site *site, pk_strand_end end) {
    return end_of(site->strands[end.strand].track.line, end.last);
}

/* The node has no ends unless every line at the junction is a strand that may shift. */
static pk_movable_node node_at(pk_arena *arena, const pk_site *site, size_t junction,
                               bool *ranks_differ) {
    pk_movable_node node = {.junction = junction};
    for (size_t k = 0; k < 2 * site->run_count; k++) {
        const pk_site_run *run = &site->runs[k / 2];
        bool last = k % 2;
        if (!pk_same(end_of(site->tracks[k / 2].line, last), site->junctions.items[junction]))
            continue;
        if (!run->strand_count || run->fixed[last ? run->strand_count : 0].line.count)
            return (pk_movable_node){0};
        pk_strand_end end = {(uint32_t)(run->first_strand + (last ? run->strand_count - 1 : 0)),
                             last};
        if (!(site->strands[end.strand].max_shift > 0))
            return (pk_movable_node){0};
        if (!node.ends.count || site->strands[end.strand].priority > node.priority)
            node.priority = site->strands[end.strand].priority;
        PK_PUSH(arena, node.ends, end);
        *ranks_differ |=
            site->strands[end.strand].priority != site->strands[node.ends.items[0].strand].priority;
    }
    return node;
}

void pk_find_movable_nodes(pk_arena *arena, pk_site *site, const bool *pinned) {
    size_t count = site->junctions.count;
    const pk_point *places = site->junctions.items;
    pk_movable_node *nodes = PK_NEW(arena, pk_movable_node, count);
    bool *ranks_differ = PK_ZEROED(arena, bool, count);
    uint32_t *bunches = pk_sets_create(arena, count);
    for (size_t j = 0; j < count; j++) {
        nodes[j] = node_at(arena, site, j, &ranks_differ[j]);
        for (size_t other = 0; other < j; other++)
            if (pk_distance(places[j], places[other]) < BUNCH_EPSILONS * site->epsilon &&
                (!nodes[j].ends.count || !nodes[other].ends.count ||
                 nodes[j].priority == nodes[other].priority))
                pk_sets_join(bunches, j, other);
    }
    bool *stays = PK_ZEROED(arena, bool, count);
    for (size_t j = 0; j < count; j++) {
        ranks_differ[pk_sets_find(bunches, j)] |= ranks_differ[j];
        stays[pk_sets_find(bunches, j)] |= pinned[j] || !nodes[j].ends.count;
    }
    size_t *leaders = PK_ZEROED(arena, size_t, count); /* plus one */
    for (size_t j = 0; j < count; j++) {
        size_t bunch = pk_sets_find(bunches, j);
        if (stays[bunch] || !ranks_differ[bunch])
            continue;
        leaders[bunch] = leaders[bunch] ? leaders[bunch] : site->nodes.count + 1;
        nodes[j].leader = leaders[bunch] - 1;
        PK_PUSH(arena, site->nodes, nodes[j]);
    }
}

bool pk_end_is_movable(const pk_site *site, pk_strand_end end) {
    for (size_t k = 0; k < site->nodes.count; k++) {
        const pk_movable_node *node = &site->nodes.items[k];
        for (size_t e = 0; e < node->ends.count; e++)
            if (node->ends.items[e].strand == end.strand && node->ends.items[e].last == end.last)
                return true;
    }
    return false;
}

static pk_point way_out(const pk_site *site, pk_strand_end end) {
    pk_line line = site->strands[end.strand].track.line;
    return pk_sub(line.points[end.last ? line.count - 2 : 1], end_of(line, end.last));
}

static double bearing(const pk_site *site, pk_strand_end end) {
    pk_point way = way_out(site, end);
    return atan2(way.y, way.x);
}

static bool run_anticlockwise(const pk_site *site, pk_strand_end a, pk_strand_end b,
                              pk_strand_end c) {
    double bearings[] = {bearing(site, a), bearing(site, b), bearing(site, c)};
    return (bearings[0] < bearings[1]) + (bearings[1] < bearings[2]) +
               (bearings[2] < bearings[0]) ==
           2;
}

static bool node_holds(const pk_site *site, const pk_site *before, const pk_movable_node *node) {
    const pk_strand_end *ends = node->ends.items;
    for (size_t e = 1; e < node->ends.count; e++) {
        if (!pk_same(pk_end_place(site, ends[e]), pk_end_place(site, ends[0])))
            return false;
        for (size_t k = 1; k < e; k++)
            if (run_anticlockwise(site, ends[0], ends[k], ends[e]) !=
                run_anticlockwise(before, ends[0], ends[k], ends[e]))
                return false;
    }
    return true;
}

bool pk_nodes_hold(const pk_site *site, const pk_site *before, size_t *astray) {
    for (size_t k = 0; k < site->nodes.count; k++) {
        const pk_movable_node *node = &site->nodes.items[k];
        if (node_holds(site, before, node))
            continue;
        for (size_t e = 0; e < node->ends.count; e++) {
            uint32_t s = node->ends.items[e].strand;
            if (site->strands[s].track.line.points != before->strands[s].track.line.points)
                *astray = s;
        }
        return false;
    }
    return true;
}

static uint32_t bead_at(const pk_beads *all, pk_strand_end end) {
    return end.last ? all->strands[end.strand].end : all->strands[end.strand].first;
}

/* The kth bead from a strand's end, or PK_FIXED_BEAD if it is too short. */
static uint32_t bead_from(const pk_beads *all, pk_strand_end end, uint32_t k) {
    pk_bead_range range = all->strands[end.strand];
    if (range.first + k >= range.end)
        return PK_FIXED_BEAD;
    return end.last ? range.end - k : range.first + k;
}

static double nearness(uint32_t k) {
    return 1 - (double)(k * k) / (HUB_BEADS * HUB_BEADS);
}

static pk_point common_step(const pk_forces *f, size_t leader) {
    pk_point sum = {0, 0};
    double total = 0;
    for (size_t m = leader; m < f->site->nodes.count; m++) {
        const pk_movable_node *node = &f->site->nodes.items[m];
        for (size_t e = 0; e < node->ends.count && node->leader == leader; e++) {
            pk_strand_end end = node->ends.items[e];
            double say = f->site->strands[end.strand].priority < node->priority ? FOLLOWER_SAY : 1;
            for (uint32_t k = 1, i;
                 k < HUB_BEADS && (i = bead_from(f->beads, end, k)) != PK_FIXED_BEAD; k++) {
                sum =
                    pk_add_scaled(sum, pk_sub(f->moved[i], f->beads->points[i]), say * nearness(k));
                total += say * nearness(k);
            }
        }
    }
    return total > 0 ? pk_scale(sum, 1 / total) : sum;
}

static bool is_near_sources(const pk_site *site, const pk_movable_node *node, pk_point place) {
    for (size_t e = 0; e < node->ends.count; e++) {
        const pk_strand *strand = &site->strands[node->ends.items[e].strand];
        if (pk_distance(place, end_of(strand->owed, node->ends.items[e].last)) >
            SHIFT_SHARE * strand->max_shift)
            return false;
    }
    return true;
}

/* Lines that leave a movable node side by side cannot tell by their beads which is which, so they
 * are spread in the order that the site has. */
static void spread(pk_forces *f, pk_strand_end a, pk_strand_end b) {
    const pk_beads *all = f->beads;
    pk_point ways[] = {way_out(f->site, a), way_out(f->site, b)};
    if (pk_dot(ways[0], ways[1]) <= 0)
        return;
    double order = pk_cross(ways[0], ways[1]) > 0 ? 1 : -1;
    uint32_t i = bead_at(all, a);
    uint32_t j = bead_at(all, b);
    pk_point node = all->points[i];
    for (int k = 0; k < SPREAD_BEADS; k++) {
        i = a.last ? i - 1 : i + 1;
        j = b.last ? j - 1 : j + 1;
        if (all->beads[i].strand == PK_FIXED_BEAD || all->beads[j].strand == PK_FIXED_BEAD)
            return;
        pk_point first = pk_sub(f->moved[i], node);
        pk_point second = pk_sub(f->moved[j], node);
        double lack = LEAST_SPREAD_RADIANS - order * pk_cross(pk_unit(first), pk_unit(second));
        if (lack < 0 || pk_dot(first, second) <= 0)
            continue;
        double turn = order * pk_min(lack, 2 * LEAST_SPREAD_RADIANS) / 2;
        f->moved[i] = pk_add_scaled(f->moved[i], pk_left_of(first), -turn);
        f->moved[j] = pk_add_scaled(f->moved[j], pk_left_of(second), turn);
    }
}

static void draw_node(pk_forces *f, const pk_movable_node *node, pk_point step) {
    pk_beads *all = f->beads;
    pk_point place = all->points[bead_at(all, node->ends.items[0])];
    for (size_t e = 0; e < node->ends.count; e++) {
        pk_strand_end end = node->ends.items[e];
        for (uint32_t k = 1, i; k < HUB_BEADS && (i = bead_from(all, end, k)) != PK_FIXED_BEAD; k++)
            f->moved[i] = pk_lerp(f->moved[i], pk_add(all->points[i], step), nearness(k));
        all->points[bead_at(all, end)] = pk_add(place, step);
    }
    for (size_t e = 1; e < node->ends.count; e++)
        for (size_t other = 0; other < e; other++)
            spread(f, node->ends.items[other], node->ends.items[e]);
}

void pk_move_nodes(pk_forces *f) {
    const pk_movable_node *nodes = f->site->nodes.items;
    for (size_t k = 0; k < f->site->nodes.count; k++) {
        if (nodes[k].leader != k)
            continue;
        pk_point step = common_step(f, k);
        for (size_t m = k; m < f->site->nodes.count; m++)
            if (nodes[m].leader == k &&
                !is_near_sources(
                    f->site, &nodes[m],
                    pk_add(f->beads->points[bead_at(f->beads, nodes[m].ends.items[0])], step)))
                step = (pk_point){0, 0};
        for (size_t m = k; m < f->site->nodes.count; m++)
            if (nodes[m].leader == k)
                draw_node(f, &nodes[m], step);
    }
}
