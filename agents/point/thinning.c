/* Symbols are accepted greedily, the most important first (after Blana 2022). To typify, each one
 * that stays then takes in the nearest of those that went, and moves to their middle. */
#include "agents/point/points.h"
#include "agents/point/symbols.h"
#include "geometry/graph/piece_index.h"
#include "operators/displace/clear_spot.h"

typedef struct thinner {
    pk_working_map *working;
    pk_symbols symbols;
    pk_proximity lines; /* only if a layer is typified */
    bool has_lines;
    uint32_t *winners;      /* of each symbol: the nearest that displaces it, or PK_NO_INDEX */
    pk_index_list *members; /* of each symbol: those that it stands for */
} thinner;

static pk_colliding remedy_for(const thinner *t, const pk_symbol *symbol) {
    return symbol->limits->symbol_size > 0 && symbol->is_whole
               ? pk_layer_spec_of(t->working->spec, symbol->layer)->colliding
               : PK_COLLIDING_MOVE;
}

static void claim_ground(thinner *t, uint32_t index) {
    const pk_symbol *all = t->symbols.items, *own = &all[index];
    pk_box box = pk_box_around(own->place, own->limits->symbol_size / 2 + own->limits->min_gap);
    for (pk_box_search search = pk_box_tree_search(&t->symbols.tree, box);
         pk_box_tree_next(&search);) {
        const pk_symbol *other = &all[search.item];
        uint32_t *winner = &t->winners[search.item];
        double distance = pk_distance(own->place, other->place);
        if (search.item > index && other->layer == own->layer &&
            remedy_for(t, other) != PK_COLLIDING_MOVE && distance < pk_symbol_spacing(own, other) &&
            (*winner == PK_NO_INDEX || distance < pk_distance(all[*winner].place, other->place)))
            *winner = index;
    }
}

static bool is_parted(const thinner *t, pk_point one, pk_point other) {
    pk_point ends[] = {one, other};
    return pk_approach_nearest(&t->lines, (pk_line){ends, 2, false},
                               PK_ON_LINE_MM * t->working->spec->ground_per_mm)
        .edge;
}

typedef struct group {
    const thinner *with;
    uint32_t head;
} group;

static bool is_among_members(const void *context, pk_point place) {
    const group *g = context;
    const pk_symbol *all = g->with->symbols.items;
    pk_index_list members = g->with->members[g->head];
    for (size_t i = 0; i < members.count; i++)
        if (is_parted(g->with, all[members.items[i]].place, place))
            return false;
    return !is_parted(g->with, all[g->head].place, place);
}

static pk_point middle_of(const thinner *t, uint32_t head) {
    const pk_symbol *all = t->symbols.items, *own = &all[head];
    pk_index_list members = t->members[head];
    pk_point offset = {0, 0};
    for (size_t i = 0; i < members.count; i++)
        offset = pk_add(offset, pk_sub(all[members.items[i]].place, own->place));
    offset = pk_scale(offset, 1 / (double)(members.count + 1));
    group context = {t, head};
    pk_displacement task = {.home = own->home,
                            .max_shift = own->limits->max_shift,
                            .start = own->place,
                            .wish = pk_add(own->place, offset),
                            .range = pk_norm(offset),
                            .allows = is_among_members,
                            .context = &context};
    pk_box box = pk_box_around(task.wish, task.range + pk_symbol_spacing(own, own));
    for (pk_box_search search = pk_box_tree_search(&t->symbols.tree, box);
         pk_box_tree_next(&search);) {
        const pk_symbol *other = &all[search.item];
        if (other != own && t->winners[search.item] == PK_NO_INDEX)
            PK_PUSH(t->working->scratch, task.bars,
                    (pk_bar){other->place, other->place, pk_symbol_spacing(own, other),
                             other->feature, true, true});
    }
    return pk_displace(&task).place;
}

static void typify(thinner *t, uint32_t head) {
    pk_working_map *working = t->working;
    pk_symbol *all = t->symbols.items, *own = &all[head];
    pk_index_list members = t->members[head];
    uint32_t *features = PK_NEW(working->scratch, uint32_t, members.count + 1);
    features[0] = own->feature;
    for (size_t i = 0; i < members.count; i++)
        features[i + 1] = all[members.items[i]].feature;
    const pk_symbol *next = &all[members.items[0]];
    pk_complaint complaint =
        pk_symbol_complaint(working, own, next->feature,
                            pk_symbol_spacing(own, next) - pk_distance(own->place, next->place));
    complaint.rule = "points.colliding";
    complaint.finding =
        pk_arena_printf(working->arena, "%zu symbols run into each other", members.count + 1);
    pk_agent_turn turn = pk_wake_group(working, "cluster", features, members.count + 1, complaint);
    pk_point middle = middle_of(t, head);
    pk_turn_accept(
        &turn, (pk_action){"typify", pk_move_parameters(working, pk_distance(own->place, middle)),
                           "one symbol in their midst stands for them all", complaint.goal, 1});
    pk_move_symbol(&turn, own, middle);
    for (size_t i = 1; i <= members.count; i++)
        pk_turn_retire(&turn, features[i], PK_MERGED, own->feature);
}

/* A symbol cannot stand for one across a road, or across a border. */
static void give_way(thinner *t, uint32_t loser) {
    pk_symbol *own = &t->symbols.items[loser];
    const pk_symbol *winner = &t->symbols.items[t->winners[loser]];
    bool typifies = remedy_for(t, own) == PK_COLLIDING_TYPIFY;
    if (typifies && !t->has_lines) {
        t->lines = pk_index_lines(t->working->scratch, &t->working->map);
        t->has_lines = true;
    }
    if (typifies && !is_parted(t, own->place, winner->place))
        PK_PUSH(t->working->scratch, t->members[t->winners[loser]], loser);
    else
        pk_drop_symbol(t->working, own, winner);
}

void pk_thin_points(pk_working_map *working) {
    if (!pk_rules_draw_symbols(working->spec))
        return;
    thinner t = {.working = working, .symbols = pk_list_symbols(working)};
    size_t count = t.symbols.count;
    t.winners = PK_NEW(working->scratch, uint32_t, count);
    t.members = PK_ZEROED(working->scratch, pk_index_list, count);
    for (uint32_t i = 0; i < count; i++)
        t.winners[i] = PK_NO_INDEX;
    for (uint32_t i = 0; i < count; i++)
        if (t.winners[i] == PK_NO_INDEX)
            claim_ground(&t, i);
    for (uint32_t i = 0; i < count; i++)
        if (t.winners[i] != PK_NO_INDEX)
            give_way(&t, i);
    for (uint32_t i = 0; i < count; i++)
        if (t.members[i].count)
            typify(&t, i);
}
