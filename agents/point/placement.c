/* The agents of points take their turns by importance, so each finds its betters in their places.
 */
#include "agents/point/carrying.h"
#include "agents/point/points.h"
#include "agents/point/setting.h"
#include "agents/relation/repair.h"

static const char NO_PLACE[] = "no place on its own side and within max_shift is clear";

static bool may_go(const pk_working_map *working, const pk_symbol *symbol) {
    return symbol->is_whole && !symbol->is_gone &&
           pk_layer_spec_of(working->spec, symbol->layer)->colliding != PK_COLLIDING_MOVE;
}

static void refuse(pk_agent_turn *turn, const char *reason) {
    pk_turn_refuse(turn, (pk_action){"displace", NULL, reason, NAN, NAN});
}

static void move(pk_agent_turn *turn, pk_symbol *symbol, pk_point place, pk_action action) {
    action.parameters = pk_move_parameters(turn->working, pk_distance(symbol->place, place));
    pk_turn_accept(turn, action);
    pk_move_symbol(turn, symbol, place);
}

/* Less important symbols are crowded out only if that makes this one clear. */
static pk_spot find_spot(pk_point_setting *setting, pk_point wish) {
    pk_survey_setting(setting, wish, true);
    pk_spot spot = pk_displace(&setting->task);
    if (spot.shortfall == 0)
        return spot;
    size_t bar_count = setting->task.bars.count;
    pk_survey_setting(setting, wish, false);
    if (setting->task.bars.count == bar_count)
        return spot;
    pk_spot bolder = pk_displace(&setting->task);
    return bolder.shortfall == 0 || isinf(spot.shortfall) ? bolder : spot;
}

static void leave_forbidden_ground(const pk_point_context *around, pk_symbol *symbol,
                                   const pk_relation *relation) {
    pk_working_map *working = around->working;
    pk_agent_turn turn =
        pk_wake_feature(working, symbol->feature, pk_relation_complaint(working, relation));
    pk_point wish;
    if (!pk_way_out(around, symbol, relation, &wish)) {
        refuse(&turn, "the nearest ground where it may lie is further than max_shift");
        return;
    }
    pk_point_setting setting = {.around = around, .symbol = symbol, .broken = relation};
    pk_spot spot = find_spot(&setting, wish);
    if (isinf(spot.shortfall))
        refuse(&turn, "another line or symbol bars the way");
    else
        move(&turn, symbol, spot.place,
             (pk_action){"displace", NULL, "it now lies where the relation wants it", 0, 1});
}

static void follow(pk_working_map *working, pk_symbol *symbol, pk_carriage carriage) {
    double gone_mm = pk_distance(symbol->place, carriage.place) / working->spec->ground_per_mm;
    const char *finding = pk_arena_printf(working->arena, "%s, %s which it lies, has moved",
                                          pk_feature_label(working, carriage.line),
                                          carriage.is_on_line ? "on" : "beside");
    pk_agent_turn turn = pk_wake_feature(
        working, symbol->feature,
        (pk_complaint){"offset", "priority", gone_mm, 0, pk_clamp(1 - gone_mm, 0, 1), finding});
    move(
        &turn, symbol, carriage.place,
        (pk_action){"carry", NULL,
                    carriage.is_on_line ? "it stays on the line" : "it keeps its place by the line",
                    0, 1});
}

/* The more important symbol of its own layer that it still collides with, if those are thinned. */
static const pk_symbol *rival_of(const pk_point_context *around, const pk_symbol *own) {
    if (!may_go(around->working, own))
        return NULL;
    double rounding = PK_ON_LINE_MM * around->working->spec->ground_per_mm;
    const pk_symbol *rival = own;
    pk_box box = pk_box_around(own->place, pk_symbol_spacing(own, own));
    for (pk_box_search search = pk_box_tree_search(&around->symbols.tree, box);
         pk_box_tree_next(&search);) {
        const pk_symbol *other = &around->symbols.items[search.item];
        if (other < rival && !other->is_gone && other->layer == own->layer &&
            pk_distance(own->place, other->place) < pk_symbol_spacing(own, other) - rounding)
            rival = other;
    }
    return rival == own ? NULL : rival;
}

static void step_aside(pk_working_map *working, pk_symbol *symbol, pk_spot present, pk_spot spot) {
    pk_agent_turn turn = pk_wake_feature(
        working, symbol->feature,
        pk_symbol_complaint(working, symbol, present.bar->feature, present.shortfall));
    if (spot.shortfall == 0) {
        const char *reason = pk_arena_printf(working->arena, "the symbol is now clear of %s",
                                             pk_feature_label(working, present.bar->feature));
        move(&turn, symbol, spot.place,
             (pk_action){"displace", NULL, reason, turn.complaint.goal, 1});
    } else if (isfinite(symbol->ground) && may_go(working, symbol)) {
        refuse(&turn, NO_PLACE);
        pk_turn_accept(&turn, (pk_action){"eliminate", NULL,
                                          "it stands for an area too small to show and would hide "
                                          "what is shown, so it is left out",
                                          NAN, NAN});
        pk_turn_retire(&turn, symbol->feature, PK_ELIMINATED, PK_NO_INDEX);
        symbol->is_gone = true;
    } else if (spot.shortfall < present.shortfall - symbol->limits->tolerance / 2) {
        pk_complaint left = pk_symbol_complaint(working, symbol, spot.bar->feature, spot.shortfall);
        move(&turn, symbol, spot.place,
             (pk_action){"displace", NULL,
                         "no place on its own side and within max_shift is clear, and this is the "
                         "least crowded",
                         left.value, left.satisfaction});
    } else {
        refuse(&turn, NO_PLACE);
    }
}

static void hold_ground(pk_working_map *working, const pk_symbol *symbol,
                        const pk_feature_edge *line) {
    double wanted =
        (symbol->limits->symbol_size + pk_feature_limits(working, line->feature)->line_width) / 2 +
        symbol->limits->min_gap;
    double shortfall = wanted - sqrt(pk_edge_distance_squared(symbol->place, line->from, line->to));
    pk_agent_turn turn = pk_wake_feature(
        working, symbol->feature, pk_symbol_complaint(working, symbol, line->feature, shortfall));
    refuse(&turn, "it has the higher priority, so it stays put");
}

static void get_clear(const pk_point_context *around, pk_symbol *symbol, pk_carriage carriage) {
    pk_working_map *working = around->working;
    pk_point_setting setting = {.around = around, .symbol = symbol};
    pk_spot spot = find_spot(&setting, carriage.place);
    pk_spot present = pk_spot_at(&setting.task.bars, symbol->place);
    if (present.bar) {
        step_aside(working, symbol, present, spot);
    } else if (carriage.line != PK_NO_INDEX && spot.shortfall == 0 &&
               pk_distance(spot.place, symbol->place) > symbol->limits->tolerance) {
        carriage.place = spot.place;
        follow(working, symbol, carriage);
    } else if (setting.underling && working->before_edits) {
        hold_ground(working, symbol, setting.underling);
    }
}

static void take_turn(const pk_point_context *around, const pk_proximity *before,
                      pk_symbol *symbol) {
    pk_working_map *working = around->working;
    bool is_drawn = symbol->limits->symbol_size > 0;
    pk_carriage carriage = {symbol->place, PK_NO_INDEX, false};
    if (is_drawn)
        carriage = pk_carry(working, before, &around->lines, symbol);
    if (carriage.is_on_line && carriage.line != PK_NO_INDEX)
        follow(working, symbol, carriage);
    const pk_relation *broken = pk_broken_relation(around, symbol);
    if (broken)
        leave_forbidden_ground(around, symbol, broken);
    else if (is_drawn && !carriage.is_on_line)
        get_clear(around, symbol, carriage);
    const pk_symbol *rival = is_drawn ? rival_of(around, symbol) : NULL;
    if (rival)
        pk_drop_symbol(working, symbol, rival);
}

void pk_place_points(pk_working_map *working) {
    bool is_asked = pk_rules_draw_symbols(working->spec);
    for (size_t r = 0; r < working->spec->relation_count; r++)
        is_asked |= working->spec->relations[r].repair == PK_REMEDY_MOVE;
    pk_feature_range all = {0, (uint32_t)working->map.feature_count};
    if (!is_asked || !pk_range_has(&working->map, all, PK_ROLE_POINT))
        return;
    pk_point_context around = pk_point_context_of(working);
    pk_proximity before = working->before_edits
                              ? pk_index_lines(working->scratch, working->before_edits)
                              : around.lines;
    for (size_t i = 0; i < around.symbols.count; i++) {
        pk_arena_mark mark = pk_arena_here(working->scratch);
        take_turn(&around, &before, &around.symbols.items[i]);
        pk_arena_rewind(working->scratch, mark);
    }
}
