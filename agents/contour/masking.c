/* Contours take their turns in a fixed order of heights, and each gives way to those before it. So
 * the same levels run through every cliff, and a mask never has to be undone. */
#include "agents/contour/contours.h"
#include "base/sort.h"
#include "base/union_find.h"

typedef enum standing { INDEX, SMALL_RING, EVEN, ODD, SUPPLEMENTARY, WITHOUT_HEIGHT } standing;

typedef struct turn {
    standing standing;
    double order; /* within its standing */
    uint32_t level;
    pk_index_list features;
    pk_joined_runs runs;
} turn;

typedef PK_LIST(turn) turn_list;

/* Where even index contours are crowded, every second stays, and then every fourth. */
static double halvings(double count) {
    int found = 0;
    while (found < 16 && fmod(count, ldexp(2, found)) == 0)
        found++;
    return found;
}

/* A gap would leave nothing of it, and it may be all that shows a summit. */
static bool is_small_ring(const pk_relief *relief, pk_joined_runs runs) {
    double length = 0;
    for (size_t p = 0; p < runs.items->pieces.count; p++)
        length += pk_contour_length(&relief->contours.items[runs.items->pieces.items[p].line]);
    return runs.count == 1 && runs.items->is_closed &&
           length < 2 * PK_LEAST_MASK_MM * relief->spec->ground_per_mm;
}

static void place(turn *own, const pk_relief *relief, const pk_dataset *map) {
    const pk_contour *first = &relief->contours.items[own->runs.items->pieces.items->line];
    pk_interval interval = pk_ruled_interval(relief);
    double per_index = pk_steps_per_index(interval), steps = pk_steps_to(interval, first->height);
    own->level = first->level;
    if (isnan(first->height)) {
        own->standing = WITHOUT_HEIGHT;
    } else if (map->features[first->feature].is_index) {
        own->order = -halvings(round(steps / per_index));
    } else if (is_small_ring(relief, own->runs)) {
        own->standing = SMALL_RING;
        own->order = -first->height;
    } else if (pk_height_off(interval, first->height) > 0) {
        own->standing = SUPPLEMENTARY;
    } else {
        own->order = steps - per_index * floor(steps / per_index);
        own->standing = fmod(own->order, 2) == 0 ? EVEN : ODD;
    }
}

static int in_turn(const void *one, const void *other) {
    const turn *a = one, *b = other;
    return PK_IN_TURN(PK_COMPARE(a->standing, b->standing), PK_COMPARE(a->order, b->order),
                      PK_COMPARE(a->level, b->level),
                      PK_COMPARE(*a->features.items, *b->features.items));
}

static pk_joined_runs runs_of(pk_arena *arena, const pk_relief *relief) {
    size_t count = relief->contours.count;
    pk_line *lines = PK_NEW(arena, pk_line, count);
    uint32_t *levels = PK_NEW(arena, uint32_t, count);
    for (size_t c = 0; c < count; c++) {
        lines[c] = relief->contours.items[c].line;
        levels[c] = relief->contours.items[c].level;
    }
    return pk_join_lines(arena, lines, levels, count);
}

/* The runs that share a feature have one turn, so that no feature is cut twice. */
static turn_list list_turns(pk_arena *arena, const pk_relief *relief, const pk_dataset *map) {
    const pk_contour *contours = relief->contours.items;
    pk_joined_runs runs = runs_of(arena, relief);
    uint32_t *sets = pk_sets_create(arena, map->feature_count);
    for (const pk_joined_run *run = runs.items; run < runs.items + runs.count; run++)
        for (size_t p = 1; p < run->pieces.count; p++)
            pk_sets_join(sets, contours[run->pieces.items->line].feature,
                         contours[run->pieces.items[p].line].feature);
    turn_list turns = {0};
    size_t *numbers = PK_ZEROED(arena, size_t, map->feature_count);
    for (const pk_joined_run *run = runs.items; run < runs.items + runs.count; run++) {
        size_t *number = &numbers[pk_sets_find(sets, contours[run->pieces.items->line].feature)];
        if (!*number) {
            PK_PUSH(arena, turns, (turn){0});
            *number = turns.count;
        }
        turn *own = &turns.items[*number - 1];
        PK_PUSH(arena, own->runs, *run);
        for (size_t p = 0; p < run->pieces.count; p++)
            PK_PUSH(arena, own->features, contours[run->pieces.items[p].line].feature);
    }
    for (size_t t = 0; t < turns.count; t++) {
        pk_index_list_settle(&turns.items[t].features);
        place(&turns.items[t], relief, map);
    }
    PK_SORT(turns, in_turn);
    return turns;
}

static void find_in_layer(pk_scheduler *scheduler, uint32_t layer) {
    pk_working_map *working = scheduler->working;
    pk_relief relief = pk_working_relief(working, layer);
    if (!relief.contours.count)
        return;
    if (!working->unmasked.features)
        working->unmasked = pk_dataset_copy(working->arena, &working->map);
    pk_contour *contours = relief.contours.items;
    for (size_t c = 0; c < relief.contours.count; c++)
        contours[c].is_shown = false;
    turn_list turns = list_turns(working->scratch, &relief, &working->map);
    pk_contour_on_slope slope = {
        &relief, .masks = PK_ZEROED(working->scratch, pk_extents, relief.contours.count)};
    for (const turn *own = turns.items; own < turns.items + turns.count; own++) {
        slope.runs = own->runs;
        bool is_masked =
            pk_wake(scheduler,
                    (pk_agent){&pk_contour_agents, .features = own->features, .subject = &slope});
        for (size_t r = 0; r < own->runs.count; r++)
            for (size_t p = 0; p < own->runs.items[r].pieces.count; p++) {
                uint32_t c = own->runs.items[r].pieces.items[p].line;
                contours[c].is_shown = true;
                contours[c].masks = is_masked ? slope.masks[c] : (pk_extents){0};
            }
    }
}

const pk_agent_kind pk_contour_agents = {PK_FOR_CONTOUR,
                                         PK_CLASS_CONTOUR,
                                         .classes = {{"contour", "With the rest of its contour"}},
                                         .is_group = true,
                                         .find_in_layer = find_in_layer,
                                         .strategy = pk_first_allowed};
