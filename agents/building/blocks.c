/* Each block wakes its buildings, and then places them among the lines, which move no more. Blocks
 * that have settled stand still for those that follow. */
#include "agents/building/plots.h"

#include "agents/preprocessing/succession.h"
#include "base/sort.h"
#include "model/clearance.h"

/* What a building's area is multiplied by, for its importance. */
static const double CORNER_WEIGHT = 2, ROW_END_WEIGHT = 2.5, ROW_WEIGHT = 1.5,
                    ROADSIDE_WEIGHT = 1.3;

typedef struct town {
    pk_scheduler *scheduler;
    pk_street_plan plan;
    pk_plots plots;
    pk_path_index settled, built_up;
} town;

typedef struct ranked_house {
    pk_house house;
    uint32_t index; /* before the houses were sorted */
} ranked_house;

static int most_important_first(const void *one, const void *other) {
    const ranked_house *x = one, *y = other;
    const pk_plot *a = x->house.plot, *b = y->house.plot;
    return PK_IN_TURN(PK_COMPARE(b->is_protected, a->is_protected),
                      PK_COMPARE(a->was_left_out, b->was_left_out),
                      PK_COMPARE(b->limits->priority, a->limits->priority),
                      PK_COMPARE(b->rank, a->rank), PK_COMPARE((float)b->weight, (float)a->weight),
                      pk_point_order(a->home, b->home), PK_COMPARE(x->index, y->index));
}

static pk_house house_on(const pk_working_map *working, pk_plot *plot) {
    pk_house own = {plot, .heir = PK_NO_INDEX};
    own.now = pk_placed_of(working->scratch, &working->map.features[plot->feature]);
    return own;
}

/* Protected buildings stand still, and so are in no row. */
static pk_rows find_rows(const town *t, pk_index_list plots) {
    pk_arena *scratch = t->scheduler->scratch;
    PK_LIST(pk_placed) found = {0};
    uint32_t *places = PK_NEW(scratch, uint32_t, plots.count);
    for (uint32_t i = 0; i < plots.count; i++) {
        pk_plot *own = &t->plots.items[plots.items[i]];
        own->weight = own->found.solid->area * (own->is_at_corner ? CORNER_WEIGHT : 1) *
                      (pk_norm(own->drift.course) > 0 ? ROADSIDE_WEIGHT : 1);
        if (!own->is_protected) {
            places[found.count] = i;
            PK_PUSH(scratch, found, own->found);
        }
    }
    pk_rows rows = pk_find_rows(scratch, &t->plan.source, found.items, found.count);
    for (const pk_index_list *row = rows.items; row < rows.items + rows.count; row++)
        for (size_t k = 0; k < row->count; k++) {
            row->items[k] = places[row->items[k]];
            pk_plot *own = &t->plots.items[plots.items[row->items[k]]];
            own->is_in_row = true;
            own->weight *= k && k + 1 < row->count ? ROW_WEIGHT : ROW_END_WEIGHT;
        }
    return rows;
}

/* Those that the block's houses can reach. */
static pk_index_list settled_near(const town *t, const ranked_house *houses, size_t count) {
    pk_arena *scratch = t->scheduler->scratch;
    pk_index_list features = {0};
    pk_found_paths found = {0};
    for (const ranked_house *own = houses; own < houses + count; own++) {
        const pk_limits *limits = own->house.plot->limits;
        double margin = pk_max(pk_farthest_shift(limits), limits->reach) + pk_widest_gap(limits) +
                        own->house.now.solid->box.length / 4;
        found.count = 0;
        pk_path_index_find(
            scratch, &t->settled,
            pk_placed_box((pk_placed){own->house.now.solid, own->house.plot->home}, margin),
            &found);
        for (size_t i = 0; i < found.count; i++)
            PK_PUSH(scratch, features, found.items[i]->feature);
    }
    pk_index_list_settle(&features);
    return features;
}

static pk_block block_of(const town *t, pk_index_list plots) {
    const pk_working_map *working = t->scheduler->working;
    pk_arena *scratch = working->scratch;
    pk_rows rows = find_rows(t, plots);
    ranked_house *ranked = PK_NEW(scratch, ranked_house, plots.count);
    for (uint32_t i = 0; i < plots.count; i++)
        ranked[i] = (ranked_house){house_on(working, &t->plots.items[plots.items[i]]), i};
    qsort(ranked, plots.count, sizeof *ranked, most_important_first);
    pk_index_list others = settled_near(t, ranked, plots.count);
    pk_block block = {&t->plan,
                      &pk_layer_spec_of(working->spec, ranked->house.plot->limits->layer)->blocks,
                      &t->built_up,
                      PK_NEW(scratch, pk_house, plots.count + others.count),
                      (uint32_t)plots.count,
                      (uint32_t)(plots.count + others.count),
                      .rows = rows};
    uint32_t *places = PK_NEW(scratch, uint32_t, plots.count);
    for (uint32_t i = 0; i < plots.count; i++) {
        block.houses[i] = ranked[i].house;
        places[ranked[i].index] = i;
    }
    for (const pk_index_list *row = rows.items; row < rows.items + rows.count; row++)
        for (size_t k = 0; k < row->count; k++)
            row->items[k] = places[row->items[k]];
    for (size_t i = 0; i < others.count; i++) {
        pk_plot plot = {others.items[i], .limits = pk_feature_limits(working, others.items[i])};
        block.houses[plots.count + i] = house_on(working, PK_COPY(scratch, pk_plot, &plot, 1));
    }
    return block;
}

static void index_feature(pk_working_map *working, pk_path_index *index, uint32_t feature) {
    const pk_feature *own = &working->map.features[feature];
    for (size_t p = 0; p < own->path_count; p = pk_part_end(own, p))
        if (own->paths[p].role == PK_ROLE_SHELL)
            pk_path_index_add(working->scratch, index, feature, &own->paths[p], 1);
}

static void wake_block(town *t, pk_index_list plots) {
    pk_scheduler *scheduler = t->scheduler;
    pk_working_map *working = scheduler->working;
    pk_arena_mark mark = pk_arena_here(scheduler->scratch);
    size_t known = working->map.feature_count;
    for (size_t i = 0; i < plots.count; i++) {
        PK_SCRATCH_SCOPE(scheduler->scratch);
        pk_wake(scheduler,
                (pk_agent){&pk_building_agents,
                           .features = PK_ONE_FEATURE(t->plots.items[plots.items[i]].feature)});
    }
    pk_block block = block_of(t, plots);
    pk_agent agent = {&pk_block_agents, .subject = &block};
    for (uint32_t i = 0; i < block.count; i++)
        PK_PUSH(scheduler->scratch, agent.features, block.houses[i].plot->feature);
    pk_wake(scheduler, agent);
    pk_arena_rewind(scheduler->scratch, mark);
    for (size_t i = 0; i < plots.count; i++)
        index_feature(working, &t->settled, t->plots.items[plots.items[i]].feature);
    for (; known < working->map.feature_count; known++)
        index_feature(working, &t->built_up, (uint32_t)known);
    pk_path_index_settle(scheduler->scratch, &t->settled);
    pk_path_index_settle(scheduler->scratch, &t->built_up);
}

static bool has_protected(const town *t, pk_index_list plots) {
    for (size_t i = 0; i < plots.count; i++)
        if (t->plots.items[plots.items[i]].is_protected)
            return true;
    return false;
}

static void mark_left_out(const town *t) {
    const pk_previous_sheet *previous = t->scheduler->options->previous_sheet;
    const pk_working_map *working = t->scheduler->working;
    bool *is_absent = PK_ZEROED(working->scratch, bool, working->map.feature_count);
    for (size_t i = 0; previous && i < previous->count; i++)
        if (previous->features[i].feature != PK_NO_INDEX)
            is_absent[previous->features[i].feature] = !previous->features[i].path_count;
    for (pk_plot *own = t->plots.items; own < t->plots.items + t->plots.count; own++)
        own->was_left_out = is_absent[own->feature] && !own->is_protected;
}

static void survey(town *t, uint32_t layer) {
    pk_working_map *working = t->scheduler->working;
    pk_arena *scratch = working->scratch;
    uint32_t *successors = PK_NEW(scratch, uint32_t, working->source->feature_count);
    for (uint32_t f = 0; f < working->source->feature_count; f++)
        successors[f] = working->map.features[f].path_count ? f : UINT32_MAX;
    /* A copy, since the map's array moves as areas are added. */
    pk_dataset map = pk_dataset_copy(scratch, &working->map);
    t->plan = pk_street_plan_of(scratch, working->spec, working->source,
                                PK_COPY(scratch, pk_dataset, &map, 1), successors, layer);
    t->plots = pk_survey_plots(working, &t->plan, layer);
    mark_left_out(t);
}

static void wake_layer(town *t, uint32_t layer) {
    pk_working_map *working = t->scheduler->working;
    pk_arena *scratch = working->scratch;
    pk_arena_mark mark = pk_arena_here(scratch);
    survey(t, layer);
    /* Lines could move onto the buildings of an earlier layer. */
    if (!t->settled.paths.count && pk_make_room_for_protected(t->scheduler, &t->plan, t->plots)) {
        pk_arena_rewind(scratch, mark);
        survey(t, layer);
    }
    /* A symbol on the wrong side of a road is a lesser fault than one that the road hides. */
    for (pk_plot *own = t->plots.items; own < t->plots.items + t->plots.count; own++)
        own->most_leeway = own->is_protected ? PK_CROSSES_LINES : PK_GOES_STRAIGHT;
    /* Keeping it up to date would cost more than building it again, if anything needs it. */
    working->map_paths = (pk_path_index){0};
    const pk_block_rules *rules = &pk_layer_spec_of(working->spec, layer)->blocks;
    t->built_up = (pk_path_index){0};
    for (uint32_t f = 0; rules->has_built_up && f < working->map.feature_count; f++)
        if (working->map.features[f].layer == rules->built_up)
            index_feature(working, &t->built_up, f);
    pk_path_index_settle(scratch, &t->built_up);
    const pk_index_list *blocks = pk_group_plots(scratch, &t->plan, t->plots);
    size_t done = 0;
    for (int turn = 0; turn < 2; turn++)
        for (size_t i = 0; i < t->plots.count && !t->scheduler->cancelled; i++)
            if (blocks[i].count && has_protected(t, blocks[i]) == !turn) {
                wake_block(t, blocks[i]);
                done += blocks[i].count;
                pk_scheduler_progress(t->scheduler, (double)done / (double)t->plots.count);
            }
}

/* The layer of the highest priority goes first. */
static void find(pk_scheduler *scheduler) {
    pk_working_map *working = scheduler->working;
    bool *waits = PK_ZEROED(scheduler->scratch, bool, working->map.layer_count);
    for (size_t f = 0; f < working->map.feature_count; f++)
        waits[working->map.features[f].layer] |=
            pk_is_building(working->spec, &working->map.features[f]);
    town t = {.scheduler = scheduler};
    for (;;) {
        uint32_t next = PK_NO_INDEX;
        for (uint32_t layer = 0; layer < working->map.layer_count; layer++)
            if (waits[layer] &&
                (next == PK_NO_INDEX || pk_layer_limits(working, layer)->priority >
                                            pk_layer_limits(working, next)->priority))
                next = layer;
        if (next == PK_NO_INDEX || !pk_begin_stage(scheduler, "placing buildings"))
            return;
        waits[next] = false;
        wake_layer(&t, next);
    }
}

const pk_agent_kind pk_building_agents = {PK_FOR_BUILDING, PK_CLASS_BUILDING,
                                          .strategy = pk_depth_first};

const pk_agent_kind pk_block_agents = {
    PK_FOR_BLOCK,
    PK_CLASS_BLOCK,
    .classes = {{"block", "Together with the buildings of its block"}},
    .is_group = true,
    .find = find,
    .strategy = pk_depth_first};
