/* Points are placed in order of rank, so a point only has to avoid those already placed. They move
 * before the lines do, which leaves the lines room. Once those have settled the points wake again,
 * and are also carried along with them. */
#include "agents/point/points.h"
#include "operators/repair/related.h"

void pk_wake_symbol(pk_scheduler *scheduler, pk_agent agent, pk_symbol *symbol) {
    if (!agent.features.count)
        agent.features = (pk_index_list){&symbol->feature, 1, 1};
    pk_wake(scheduler, agent);
    const pk_feature *feature = &scheduler->working->map.features[symbol->feature];
    symbol->is_gone = !feature->path_count;
    symbol->place = symbol->is_gone ? symbol->place : *feature->paths[symbol->path].line.points;
}

void pk_wake_outranked(pk_scheduler *scheduler, const pk_agent_kind *kind, pk_symbol *symbol,
                       const pk_symbol *winner) {
    const char *why = "ranks alike and lies further west";
    if (winner->limits->priority > symbol->limits->priority || winner->rank > symbol->rank)
        why = "ranks higher";
    else if (winner->ground > symbol->ground)
        why = isinf(winner->ground) ? "is a place in its own right, not a shrunken area"
                                    : "stands for a larger area";
    why = pk_arena_printf(scheduler->scratch, "it collides with %s, which %s, so it is left out",
                          pk_feature_label(scheduler->working, winner->feature), why);
    pk_bar bar = pk_bar_of_symbol(symbol, winner);
    pk_point_setting setting = {.symbol = symbol,
                                .task.bars = {&bar, 1, 1},
                                .carriage.line = PK_NO_INDEX,
                                .may_go = true,
                                .is_outranked = true};
    pk_wake_symbol(scheduler, (pk_agent){kind, .subject = &setting, .remark = why}, symbol);
}

static bool may_go(const pk_working_map *working, const pk_symbol *symbol) {
    return symbol->is_whole && !symbol->is_gone && !symbol->is_protected &&
           pk_layer_spec_of(working->spec, symbol->layer)->colliding != PK_COLLIDING_MOVE &&
           pk_listed(symbol->limits->operators[PK_CLASS_POINT], &pk_eliminate_operator);
}

/* The more important symbol of its own layer that it still collides with, if those are thinned. */
static const pk_symbol *rival_of(const pk_point_context *around, const pk_symbol *own) {
    if (!may_go(around->working, own))
        return NULL;
    double rounding = PK_ON_LINE_MM * around->working->spec->ground_per_mm;
    const pk_symbol *rival = own;
    pk_box box = pk_box_around(own->place, pk_symbol_spacing(own, own));
    PK_TREE_EACH (search, &around->symbols.tree, box) {
        const pk_symbol *other = &around->symbols.items[search.item];
        if (other < rival && !other->is_gone && other->layer == own->layer &&
            pk_distance(own->place, other->place) < pk_symbol_spacing(own, other) - rounding)
            rival = other;
    }
    return rival == own ? NULL : rival;
}

/* False if it breaks no relation that is repaired by moving. */
static bool leave_forbidden_ground(pk_scheduler *scheduler, const pk_point_context *around,
                                   pk_symbol *symbol) {
    const pk_spec *spec = around->working->spec;
    for (size_t r = 0; r < spec->relation_count; r++) {
        const pk_relation *relation = &spec->relations[r];
        if (relation->layer != symbol->layer || relation->repair != PK_REMEDY_MOVE ||
            !pk_breaks_relation(around, relation, symbol->place))
            continue;
        pk_related own = {relation,
                          .point = &(pk_point_setting){around, symbol, .broken = relation}};
        pk_wake_symbol(scheduler, (pk_agent){&pk_relation_agents, .subject = &own}, symbol);
        return true;
    }
    return false;
}

static void place(pk_scheduler *scheduler, const pk_point_context *around,
                  const pk_proximity *before, pk_symbol *symbol) {
    bool is_drawn = symbol->limits->symbol_size > 0;
    pk_point_setting setting = {around, symbol, .carriage.line = PK_NO_INDEX};
    pk_agent agent = {&pk_point_agents, .subject = &setting,
                      .remark = "it stands for an area too small to show and would hide what is "
                                "shown, so it is left out"};
    /* A point on a plate without lines pins none, so it must follow them, drawn or not. */
    if (is_drawn || around->working->map.plates)
        setting.carriage = pk_carry(around->working, before, &around->lines, symbol);
    if (setting.carriage.is_on_line)
        pk_wake_symbol(scheduler, agent, symbol);
    if (!leave_forbidden_ground(scheduler, around, symbol) && is_drawn &&
        !setting.carriage.is_on_line) {
        pk_survey_setting(&setting, setting.carriage.place, true);
        setting.may_go = isfinite(symbol->ground) && may_go(around->working, symbol) &&
                         pk_spot_at(&setting.task.bars, symbol->place).bar;
        pk_wake_symbol(scheduler, agent, symbol);
    }
    const pk_symbol *rival = is_drawn ? rival_of(around, symbol) : NULL;
    if (rival)
        pk_wake_outranked(scheduler, &pk_point_agents, symbol, rival);
}

static void find(pk_scheduler *scheduler) {
    pk_working_map *working = scheduler->working;
    bool is_asked = pk_rules_draw_symbols(working->spec) || working->map.plates;
    for (size_t r = 0; r < working->spec->relation_count; r++)
        is_asked |= working->spec->relations[r].repair == PK_REMEDY_MOVE;
    if (!is_asked ||
        !pk_range_has(&working->map, (pk_feature_range){0, (uint32_t)working->map.feature_count},
                      PK_ROLE_POINT))
        return;
    pk_point_context around = pk_point_context_of(working);
    pk_proximity before = working->before_edits
                              ? pk_index_lines(working->scratch, working->before_edits)
                              : around.lines;
    for (size_t i = 0; i < around.symbols.count; i++) {
        PK_SCRATCH_SCOPE(working->scratch);
        place(scheduler, &around, &before, &around.symbols.items[i]);
    }
}

const pk_agent_kind pk_point_agents = {PK_FOR_POINT, PK_CLASS_POINT, .find = find,
                                       .strategy = pk_first_allowed};
