#include "agents/line/clusters.h"

#include "agents/line/landmarks.h"
#include "agents/line/segment_agents.h"
#include "agents/line/solid_ink.h"
#include "base/sort.h"
#include "base/union_find.h"

/* A crowd is cut into tiles, as one failure in it would roll back the work on all the rest. */
static const double TILE_EPSILONS = 16;
static const double ENLISTING_EPSILONS = 1.6;
static const double MARGIN_GROWTH_EPSILONS = 0.4;
static const double LONG_NECK_EPSILONS = 3;
enum { ROUND_TO_ENLIST = 1, ROUND_TO_LEAVE_NECKS = 4, ROUNDS_OF_GROWTH = 4 };

typedef enum trouble { FINE_GRAIN = 1, ENLISTED, CLOGGED } trouble;

/* The point at which a fault enters a tile. */
typedef struct leader {
    uint64_t tile;
    uint32_t point;
} leader;

/* The sets are of the samples' points. */
typedef struct sorter {
    pk_arena *arena;
    const pk_samples *samples;
    double tile_size, tile_offset, margin;
    uint8_t *troubles;
    uint64_t *tiles;
    uint32_t *sets;
    pk_index_list members; /* of the fault being entered */
    PK_LIST(leader) leaders;
    uint32_t *cluster_of; /* of a set, plus one */
    pk_cluster_list clusters;
} sorter;

static uint64_t tile_at(const sorter *s, pk_point p) {
    p = pk_add(p, s->samples->origin);
    return (uint64_t)(int64_t)floor(p.x / s->tile_size + s->tile_offset) * 0x100000001B3U +
           (uint64_t)(int64_t)floor(p.y / s->tile_size + s->tile_offset);
}

static void add_members(sorter *s, pk_contact contact) {
    pk_sample_range range = pk_sample_range_of(s->samples, contact.line, contact.from, contact.to);
    for (uint32_t k = 0, i = range.first; k < range.count; k++, i = pk_next_sample(s->samples, i))
        PK_PUSH(s->arena, s->members, i);
}

static int by_tile(const void *one, const void *other) {
    const leader *a = one, *b = other;
    return PK_COMPARE(a->tile, b->tile);
}

static void join_leaders(sorter *s) {
    leader *all = s->leaders.items;
    if (s->leaders.count > 2)
        qsort(all, s->leaders.count, sizeof *all, by_tile);
    for (size_t k = 1; k < s->leaders.count; k++)
        if (all[k].tile == all[k - 1].tile)
            pk_sets_join(s->sets, all[k - 1].point, all[k].point);
}

/* A fault that is small beside a tile stays whole, in the tile of its first point. */
static void enter_fault(sorter *s, trouble kind) {
    const pk_point *points = s->samples->points;
    pk_box box = pk_box_empty();
    for (size_t k = 0; k < s->members.count; k++)
        box = pk_box_with(box, points[s->members.items[k]]);
    bool whole = pk_max(box.east - box.west, box.north - box.south) < s->tile_size / 2;
    s->leaders.count = 0;
    for (size_t k = 0; k < s->members.count; k++) {
        uint32_t i = s->members.items[k];
        if (!s->troubles[i])
            s->tiles[i] = whole && k ? s->tiles[s->members.items[0]] : tile_at(s, points[i]);
        s->troubles[i] = (uint8_t)(kind > s->troubles[i] ? kind : s->troubles[i]);
        if (k && s->tiles[s->members.items[k - 1]] == s->tiles[i])
            pk_sets_join(s->sets, s->members.items[k - 1], i);
        else
            PK_PUSH(s->arena, s->leaders, (leader){s->tiles[i], i});
    }
    join_leaders(s);
    s->members.count = 0;
}

static bool is_long_neck(const sorter *s, const pk_pocket *pocket) {
    double length = 0;
    for (size_t c = 0; c < pocket->contacts.count; c++)
        length += pocket->contacts.items[c].to - pocket->contacts.items[c].from;
    return pk_pocket_is_neck(pocket) && length > 2 * LONG_NECK_EPSILONS * s->samples->epsilon;
}

/* A long neck that has resisted so far lacks room, and would only hold back the bends beside it. */
static void enter_clogs(sorter *s, const pk_survey *survey, int round) {
    bool gives_up = round >= ROUND_TO_LEAVE_NECKS;
    bool *left = PK_ZEROED(s->arena, bool, gives_up ? s->samples->count : 0);
    for (size_t p = 0; p < survey->pockets.list.count; p++) {
        const pk_pocket *pocket = &survey->pockets.list.items[p];
        for (size_t c = 0; c < pocket->contacts.count; c++)
            add_members(s, pocket->contacts.items[c]);
        if (gives_up && is_long_neck(s, pocket))
            for (; s->members.count; s->members.count--)
                left[s->members.items[s->members.count - 1]] = true;
        enter_fault(s, CLOGGED);
    }
    for (size_t c = 0; c < survey->clashes.count; c++) {
        const pk_clash *clash = &survey->clashes.items[c];
        if (gives_up && (left[clash->point] || s->samples->exempt[clash->point] ||
                         s->samples->exempt[clash->other]))
            continue;
        add_members(s, clash->contact);
        PK_PUSH(s->arena, s->members, clash->other);
        enter_fault(s, CLOGGED);
    }
}

static void enlist_neighbours(sorter *s) {
    const pk_samples *samples = s->samples;
    double reach = ENLISTING_EPSILONS * samples->epsilon;
    for (uint32_t i = 0; i < samples->count; i += 2) {
        if (s->troubles[i] != CLOGGED)
            continue;
        PK_GRID_EACH (slot, &samples->grid, pk_box_around(samples->points[i], reach)) {
            uint32_t j = samples->grid.items[slot];
            if (s->troubles[j] ||
                pk_distance_squared(samples->by_cell[slot], samples->points[i]) > reach * reach ||
                (samples->line_of[j] == samples->line_of[i] &&
                 fabs(samples->along[j] - samples->along[i]) < 2 * reach))
                continue;
            s->troubles[j] = ENLISTED;
            s->tiles[j] = s->tiles[i];
            pk_sets_join(s->sets, i, j);
        }
    }
}

static bool may_turn_at(pk_arena *arena, const pk_world *world, uint32_t a, double station) {
    const pk_arc *arc = &world->graph->arcs[a];
    pk_stretch here = {a, station, station};
    pk_station_list found = {0};
    pk_landmarks_within(arena, world, world->arcs[a].corners, here, &found);
    pk_landmarks_within(arena, world, (pk_landmarks){arc->pins, arc->pin_count}, here, &found);
    return found.count ||
           pk_limits_at(&world->effective, a, station)->character == PK_CHARACTER_BUILT;
}

static void enter_grain(sorter *s, const pk_world *world, const pk_survey *survey) {
    for (uint32_t a = 0; a < s->samples->line_count; a++) {
        pk_track track = survey->tracks[a];
        const pk_grain *grains = pk_measure_grain(s->arena, track.line, s->samples->epsilon,
                                                  pk_step_size(*world->arcs[a].limits));
        for (size_t v = 0; v < track.line.count; v++) {
            double station = track.stations[v];
            if (grains[v] == PK_GRAIN_FINE ||
                (grains[v] == PK_GRAIN_KINK &&
                 (pk_samples_exempts(s->samples, track.line.points[v]) ||
                  may_turn_at(s->arena, world, a, station))))
                continue;
            uint32_t i = pk_sample_range_of(s->samples, a, station, station).first;
            if (!s->troubles[i] && survey->judged[i]) {
                s->troubles[i] = FINE_GRAIN;
                s->tiles[i] = tile_at(s, s->samples->points[i]);
            }
        }
    }
}

static double gap_between(const pk_samples *samples, uint32_t i, uint32_t later) {
    double gap = samples->along[later] - samples->along[i];
    return later > i ? gap : gap + samples->lines[samples->line_of[i]].length;
}

/* The station that lies `distance` along the line from a point, backward if it is negative. */
static double station_beyond(const pk_samples *samples, uint32_t i, double distance) {
    const pk_sampled_line *line = &samples->lines[samples->line_of[i]];
    double station = samples->stations[i];
    for (double left = fabs(distance); left > 0;) {
        uint32_t j = distance > 0 ? pk_next_sample(samples, i) : pk_previous_sample(samples, i);
        if (j == PK_NO_POINT)
            break;
        uint32_t earlier = distance > 0 ? i : j;
        uint32_t later = distance > 0 ? j : i;
        double step = samples->stations[later] - samples->stations[earlier];
        station += copysign(later > earlier ? step : step + line->period, distance);
        left -= pk_max(gap_between(samples, earlier, later), 1e-3 * samples->epsilon);
        i = j;
    }
    return station;
}

/* The troubled point before or after the kth of a line's, or PK_NO_POINT. */
static uint32_t troubled_beside(const sorter *s, pk_index_list troubled, size_t k, bool after) {
    bool at_end = after ? k + 1 == troubled.count : k == 0;
    if (at_end && !s->samples->lines[s->samples->line_of[troubled.items[k]]].closed)
        return PK_NO_POINT;
    return troubled.items[(k + (after ? 1 : troubled.count - 1)) % troubled.count];
}

static pk_index_list troubled_on(sorter *s, uint32_t line) {
    s->members.count = 0;
    for (uint32_t i = s->samples->lines[line].first; i < s->samples->lines[line].end; i++)
        if (s->troubles[i])
            PK_PUSH(s->arena, s->members, i);
    return s->members;
}

static void join_along(sorter *s, pk_index_list troubled) {
    for (size_t k = 0; k < troubled.count; k++) {
        uint32_t i = troubled.items[k];
        uint32_t next = troubled_beside(s, troubled, k, true);
        if (next != PK_NO_POINT && s->tiles[next] == s->tiles[i] &&
            gap_between(s->samples, i, next) < 1.5 * s->margin)
            pk_sets_join(s->sets, i, next);
    }
}

/* A margin is judged up to the middle of the way to another cluster's fault. */
static double judged_margin(const sorter *s, pk_index_list troubled, size_t k, bool after) {
    uint32_t own = troubled.items[k];
    uint32_t other = troubled_beside(s, troubled, k, after);
    if (other == PK_NO_POINT || pk_sets_find(s->sets, other) == pk_sets_find(s->sets, own))
        return s->margin;
    double gap = after ? gap_between(s->samples, own, other) : gap_between(s->samples, other, own);
    return pk_min(s->margin, gap / 2 - s->samples->epsilon / 8);
}

static void add_reach(sorter *s, pk_index_list troubled, size_t from, size_t to) {
    const pk_samples *samples = s->samples;
    uint32_t first = troubled.items[from];
    uint32_t last = troubled.items[to];
    uint32_t *number = &s->cluster_of[pk_sets_find(s->sets, first)];
    if (!*number) {
        PK_PUSH(s->arena, s->clusters, (pk_cluster){0});
        *number = (uint32_t)s->clusters.count;
    }
    pk_cluster *cluster = &s->clusters.items[*number - 1];
    uint32_t arc = samples->line_of[first];
    pk_reach reach = {
        {arc, station_beyond(samples, first, -s->margin), station_beyond(samples, last, s->margin)},
        station_beyond(samples, first, -pk_max(judged_margin(s, troubled, from, false), 0)),
        station_beyond(samples, last, pk_max(judged_margin(s, troubled, to, true), 0))};
    PK_PUSH(s->arena, cluster->reaches, reach);
    PK_PUSH(s->arena, cluster->cores,
            (pk_stretch){arc, samples->stations[first], samples->stations[last]});
    for (size_t k = from; k <= to; k++)
        if (s->troubles[troubled.items[k]] == CLOGGED)
            cluster->clogged_length += pk_sample_weight(samples, troubled.items[k]);
}

static void add_reaches(sorter *s, pk_index_list troubled) {
    for (size_t from = 0, to = 0; to < troubled.count; to++) {
        uint32_t i = troubled.items[to];
        if (to + 1 < troubled.count &&
            pk_sets_find(s->sets, troubled.items[to + 1]) == pk_sets_find(s->sets, i) &&
            gap_between(s->samples, i, troubled.items[to + 1]) < 2 * s->margin)
            continue;
        add_reach(s, troubled, from, to);
        from = to + 1;
    }
}

pk_cluster_list pk_find_clusters(pk_arena *arena, const pk_world *world, const pk_survey *survey,
                                 int round, bool with_grain) {
    const pk_samples *samples = &survey->samples;
    int growth = round < ROUNDS_OF_GROWTH ? round : ROUNDS_OF_GROWTH;
    sorter s = {.arena = arena,
                .samples = samples,
                .tile_size = TILE_EPSILONS * samples->epsilon,
                .tile_offset = 0.382 * round,
                .margin = (PK_MARGIN_EPSILONS + MARGIN_GROWTH_EPSILONS * growth) * samples->epsilon,
                .troubles = PK_ZEROED(arena, uint8_t, samples->count),
                .tiles = PK_NEW(arena, uint64_t, samples->count),
                .sets = pk_sets_create(arena, samples->count),
                .cluster_of = PK_ZEROED(arena, uint32_t, samples->count)};
    enter_clogs(&s, survey, round);
    for (uint32_t i = 0; world->in_solid_ink && i < samples->count; i++)
        if (pk_is_in_solid_ink(world, samples->line_of[i], samples->stations[i]))
            s.troubles[i] = 0;
    if (round >= ROUND_TO_ENLIST)
        enlist_neighbours(&s);
    if (with_grain)
        enter_grain(&s, world, survey);
    for (uint32_t line = 0; line < samples->line_count; line++)
        join_along(&s, troubled_on(&s, line));
    for (uint32_t line = 0; line < samples->line_count; line++)
        add_reaches(&s, troubled_on(&s, line));
    return s.clusters;
}
