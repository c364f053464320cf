/* Symbols are accepted greedily, the most important first (after Blana 2022). Each of the others is
 * left out, or joins the nearest that stays, to be typified. */
#include "agents/point/points.h"

typedef struct thinner {
    pk_scheduler *scheduler;
    pk_point_context around; /* it has lines only once a symbol is to be typified */
    uint32_t *winners;       /* of each symbol: the nearest that displaces it, or PK_NO_INDEX */
    pk_index_list *members;  /* of each symbol: those that it stands for */
} thinner;

/* What `points.colliding` asks, as far as the list of operators allows. */
static pk_colliding remedy_for(const thinner *t, const pk_symbol *symbol) {
    pk_colliding asked = pk_layer_spec_of(t->around.working->spec, symbol->layer)->colliding;
    const pk_choice *typify =
        pk_listed(symbol->limits->operators[PK_CLASS_CLUSTER], &pk_typify_operator);
    const pk_choice *eliminate =
        pk_listed(symbol->limits->operators[PK_CLASS_CLUSTER], &pk_eliminate_operator);
    if (!(symbol->limits->symbol_size > 0) || !symbol->is_whole || symbol->is_protected ||
        asked == PK_COLLIDING_MOVE)
        return PK_COLLIDING_MOVE;
    if (asked == PK_COLLIDING_TYPIFY && typify && (!eliminate || typify < eliminate))
        return PK_COLLIDING_TYPIFY;
    return eliminate ? PK_COLLIDING_THIN : PK_COLLIDING_MOVE;
}

static void claim_ground(thinner *t, uint32_t index) {
    const pk_symbol *all = t->around.symbols.items, *own = &all[index];
    pk_box box = pk_box_around(own->place, own->limits->symbol_size / 2 + own->limits->min_gap);
    PK_TREE_EACH (search, &t->around.symbols.tree, box) {
        const pk_symbol *other = &all[search.item];
        uint32_t *winner = &t->winners[search.item];
        double distance = pk_distance(own->place, other->place);
        if (search.item > index && other->layer == own->layer &&
            remedy_for(t, other) != PK_COLLIDING_MOVE && distance < pk_symbol_spacing(own, other) &&
            (*winner == PK_NO_INDEX || distance < pk_distance(all[*winner].place, other->place)))
            *winner = index;
    }
}

/* A symbol cannot stand for one across a road, or across a border. */
static void give_way(thinner *t, uint32_t loser) {
    pk_symbol *own = &t->around.symbols.items[loser];
    const pk_symbol *winner = &t->around.symbols.items[t->winners[loser]];
    bool typifies = remedy_for(t, own) == PK_COLLIDING_TYPIFY;
    if (typifies && !t->around.lines.tree.nodes)
        t->around.lines = pk_index_lines(t->scheduler->scratch, &t->around.working->map);
    own->is_gone = typifies && !pk_is_parted(&t->around, own->place, winner->place);
    if (own->is_gone)
        PK_PUSH(t->scheduler->scratch, t->members[t->winners[loser]], loser);
    else
        pk_wake_outranked(t->scheduler, &pk_symbol_agents, own, winner);
}

static void wake_group(thinner *t, uint32_t head) {
    pk_arena *scratch = t->scheduler->scratch;
    pk_symbol *all = t->around.symbols.items;
    pk_point_setting group = {&t->around, &all[head], .members = t->members[head]};
    pk_agent agent = {&pk_symbol_agents, .subject = &group, .rule = "points.colliding",
                      .finding = pk_arena_printf(scratch, "%zu symbols run into each other",
                                                 group.members.count + 1)};
    PK_PUSH(scratch, agent.features, all[head].feature);
    for (size_t i = 0; i < group.members.count; i++) {
        PK_PUSH(scratch, agent.features, all[group.members.items[i]].feature);
        PK_PUSH(scratch, group.task.bars,
                pk_bar_of_symbol(&all[head], &all[group.members.items[i]]));
    }
    pk_wake_symbol(t->scheduler, agent, &all[head]);
}

static void find(pk_scheduler *scheduler) {
    pk_working_map *working = scheduler->working;
    if (!pk_rules_draw_symbols(working->spec))
        return;
    thinner t = {scheduler, .around = {working, .symbols = pk_list_symbols(working)}};
    size_t count = t.around.symbols.count;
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
            wake_group(&t, i);
}

const pk_agent_kind pk_symbol_agents = {PK_FOR_SYMBOLS, PK_CLASS_CLUSTER,
                                        .classes = {{"cluster", NULL}}, .find = find,
                                        .strategy = pk_first_allowed};
