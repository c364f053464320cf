#include "operators/bends/conflicts.h"

#include "base/sort.h"
#include "measures/topology/contacts.h"

/* No line further off than the disc is wide can stop it from touching the zone. */
static const double SIGHT_EPSILONS = 1.05;
/* The thinning that follows a trial may enlarge a pocket a little. */
static const double POCKET_SHARE = 0.85;
static const double LOST_POINT_COST = 1.2;
/* A longer row of bends is treated in parts, as one smoothing would not suit them all. */
static const double LONGEST_ROW_EPSILONS = 12;

/* A pocket costs more for existing than for its size, so that removing one beats shrinking it. */
static double pocket_cost(const pk_site *site, const pk_pocket *pocket) {
    return 2 * (double)pocket->patches.count + pocket->area / site->least_pocket / 2;
}

static double clash_cost(const pk_site *site, const pk_clash *clash) {
    return 0.25 + clash->length / site->epsilon * (1 - clash->gap / site->least_gap);
}

/* Whether a bend lies between fixed ends too close for the disc. It is left for a later round. */
static bool is_barred(const pk_site *site, pk_track track, double from, double to) {
    double slack = site->epsilon / 4;
    return !track.line.closed && from < pk_track_first(track) + slack &&
           to > pk_track_last(track) - slack &&
           pk_distance(track.line.points[0], track.line.points[track.line.count - 1]) <
               site->epsilon;
}

static void add_bend(pk_arena *arena, const pk_site *site, const pk_pocket *pocket,
                     pk_conflicts *faults) {
    pk_contact shore = pocket->contacts.items[0];
    const pk_sampled_line *line = &site->samples.lines[shore.line];
    for (int lap = 0; lap <= line->closed; lap++) {
        double from = shore.from - lap * line->period;
        double to = shore.to - lap * line->period;
        const pk_strand *strand = pk_site_strand_at(site, shore.line, (from + to) / 2);
        if (!strand || !(strand->max_shift > 0) || is_barred(site, strand->track, from, to))
            continue;
        PK_PUSH(arena, *faults,
                (pk_conflict){pk_line_box(pocket->outline), pocket_cost(site, pocket),
                              (size_t)(strand - site->strands), from, to, shore.side,
                              pocket->mouths.items[0].centre});
        return;
    }
}

static int by_place(const void *a, const void *b) {
    const pk_conflict *one = a, *other = b;
    if (one->strand != other->strand)
        return PK_COMPARE(one->strand, other->strand);
    return one->from != other->from ? PK_COMPARE(one->from, other->from) : one->side - other->side;
}

static pk_conflicts rows_of(pk_arena *arena, const pk_site *site, pk_conflicts bends) {
    pk_conflicts rows = {0};
    double least_length = site->epsilon - sqrt(site->least_pocket);
    for (size_t first = 0, end = 1; first < bends.count; first = end++) {
        pk_conflict row = bends.items[first];
        for (; end < bends.count; end++) {
            const pk_conflict *next = &bends.items[end];
            if (next->strand != row.strand || next->from > row.to + least_length ||
                next->to > row.from + LONGEST_ROW_EPSILONS * site->epsilon)
                break;
            row.to = pk_max(row.to, next->to);
            row.box = pk_box_union(row.box, next->box);
            row.cost += next->cost;
        }
        if (end > first + 1)
            PK_PUSH(arena, rows, row);
    }
    return rows;
}

/* A neck may be a long strait or a maze, so it is found by its narrow places. */
static pk_conflicts necks_of(pk_arena *arena, const pk_site *site) {
    const pk_samples *samples = &site->samples;
    bool *clogged = PK_NEW(arena, bool, samples->count);
    for (size_t i = 0; i < samples->count; i++)
        clogged[i] = site->judged[i] && site->pockets.bordering[i];
    for (size_t c = 0; c < site->clashes.count; c++)
        clogged[site->clashes.items[c].point] = true;
    pk_clash_list narrows = pk_find_clashes(arena, samples, clogged, site->epsilon);
    pk_conflicts necks = {0};
    for (size_t c = 0; c < narrows.count; c++) {
        pk_point middle = pk_lerp(pk_sample_place(samples, narrows.items[c].point),
                                  pk_sample_place(samples, narrows.items[c].other), 0.5);
        bool known = false;
        for (size_t n = 0; n < necks.count; n++)
            known |= pk_box_holds(necks.items[n].box, middle);
        if (!known)
            PK_PUSH(
                arena, necks,
                (pk_conflict){.box = pk_box_around(middle, 1.5 * site->epsilon), .cost = INFINITY});
    }
    return necks;
}

pk_conflicts pk_conflicts_of(pk_arena *arena, const pk_site *site, pk_conflict_kind kind) {
    if (kind == PK_CONFLICT_NECK)
        return necks_of(arena, site);
    pk_conflicts bends = {0};
    for (size_t i = 0; i < site->pockets.list.count; i++) {
        const pk_pocket *pocket = &site->pockets.list.items[i];
        if (pocket->contacts.count == 1 && pocket->mouths.count == 1 && pocket->patches.count)
            add_bend(arena, site, pocket, &bends);
    }
    PK_SORT(bends, by_place);
    return kind == PK_CONFLICT_BEND ? bends : rows_of(arena, site, bends);
}

static bool edge_meets(pk_line line, size_t from, pk_box box) {
    return pk_boxes_meet(box, pk_box_of_edge(line.points[from], line.points[from + 1]));
}

static void add_parts(pk_arena *arena, pk_zone_lines *excerpt, pk_track track, uint32_t run,
                      pk_box sight) {
    size_t edges = track.line.count - 1;
    /* A ring that is only partly in sight must not be cut at its start as well. */
    if (track.line.closed && edge_meets(track.line, 0, sight))
        for (size_t i = 1; i < edges; i++)
            if (!edge_meets(track.line, i, sight)) {
                double period = pk_track_last(track) - pk_track_first(track);
                track = pk_track_cut(arena, track, track.stations[i], track.stations[i] + period);
                edges = track.line.count - 1;
                break;
            }
    for (size_t first = 0, end = 0; first < edges; first = ++end) {
        while (end < edges && edge_meets(track.line, end, sight))
            end++;
        if (end == first)
            continue;
        bool closed = track.line.closed && end - first == edges;
        PK_PUSH(arena, excerpt->tracks,
                (pk_track){{track.line.points + first, end - first + 1, closed},
                           track.stations + first});
        PK_PUSH(arena, excerpt->runs, run);
    }
}

static pk_zone_lines parts_near(pk_arena *arena, const pk_site *site, pk_box zone) {
    pk_zone_lines excerpt = {0};
    for (uint32_t r = 0; r < site->run_count; r++)
        if (site->tracks[r].line.count > 1)
            add_parts(arena, &excerpt, site->tracks[r], r,
                      pk_box_grown(zone, SIGHT_EPSILONS * site->epsilon));
    return excerpt;
}

static void sample(pk_arena *arena, const pk_site *site, pk_box zone, pk_zone_lines *excerpt) {
    excerpt->samples =
        pk_samples_build(arena, excerpt->tracks.items, excerpt->tracks.count, site->junctions.items,
                         site->junctions.count, site->epsilon);
    excerpt->judged = PK_NEW(arena, bool, excerpt->samples.count);
    for (uint32_t i = 0; i < excerpt->samples.count; i++)
        excerpt->judged[i] = pk_box_holds(zone, pk_sample_place(&excerpt->samples, i));
}

pk_zone_lines pk_zone_lines_of(pk_arena *arena, const pk_site *site, pk_box zone) {
    pk_zone_lines excerpt = parts_near(arena, site, zone);
    sample(arena, site, zone, &excerpt);
    return excerpt;
}

double pk_cost_of_zone(pk_arena *arena, const pk_site *site, pk_box zone, pk_point_list owed,
                       double max_loss) {
    pk_zone_lines near = parts_near(arena, site, zone);
    size_t count = near.tracks.count;
    if (!count)
        return INFINITY;
    pk_line *lines = PK_NEW(arena, pk_line, count);
    for (size_t i = 0; i < count; i++)
        lines[i] = near.tracks.items[i].line;
    pk_edge_index edges = pk_edge_index_build(arena, lines, count, site->epsilon / 2);
    pk_point place;
    for (uint32_t i = 0; i < count; i++)
        if (site->runs[near.runs.items[i]].strand_count &&
            pk_find_contact(&edges, lines, i, 0, lines[i].count - 1, &place))
            return INFINITY;
    double cost = 0;
    pk_nearest nearest = {0};
    for (size_t i = 0; i < owed.count; i++) {
        nearest = pk_edge_index_nearest(&edges, owed.items[i], nearest.edge);
        cost += nearest.distance > max_loss ? LOST_POINT_COST : 0;
    }
    sample(arena, site, zone, &near);
    pk_pockets pockets =
        pk_find_pockets(arena, &near.samples, near.judged, POCKET_SHARE * site->least_pocket);
    for (size_t i = 0; i < pockets.list.count; i++)
        cost += pocket_cost(site, &pockets.list.items[i]);
    pk_clash_list clashes = pk_find_clashes(arena, &near.samples, near.judged, site->least_gap);
    for (size_t i = 0; i < clashes.count; i++)
        cost += clash_cost(site, &clashes.items[i]);
    return cost;
}
