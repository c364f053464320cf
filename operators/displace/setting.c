#include "operators/displace/setting.h"

/* In a fork of 30 degrees, a symbol is clear of both arms at four times its clearance. */
static const double RANGE_IN_CLEARANCES = 4;
/* A share of the clearance that puts a point beyond doubt on the far side of a border. */
static const double OVERSTEP = 0.01;

pk_point_context pk_point_context_of(pk_working_map *working) {
    const pk_spec *spec = working->spec;
    pk_point_context around = {working, pk_list_symbols(working),
                               pk_index_lines(working->scratch, &working->map),
                               PK_ZEROED(working->scratch, pk_land, spec->relation_count), 0};
    for (size_t i = 0; i < spec->limit_count; i++)
        around.widest_line = pk_max(around.widest_line, spec->limits[i].line_width);
    for (size_t r = 0; r < spec->relation_count; r++)
        for (size_t i = 0; i < around.symbols.count && !around.lands[r].owners; i++)
            if (around.symbols.items[i].layer == spec->relations[r].layer)
                around.lands[r] =
                    pk_land_of(working->scratch, &working->map, spec->relations[r].other);
    return around;
}

static const pk_land *land_of(const pk_point_context *around, const pk_relation *relation) {
    return &around->lands[relation - around->working->spec->relations];
}

bool pk_breaks_relation(const pk_point_context *around, const pk_relation *relation,
                        pk_point place) {
    const pk_land *land = land_of(around, relation);
    return !land->lacks_polygons &&
           (pk_covering(&land->edges, place) != NULL) != relation->inside &&
           !pk_approach_nearest(&land->edges, (pk_line){&place, 1, false},
                                PK_ON_LINE_MM * around->working->spec->ground_per_mm)
                .edge;
}

static double clearance_of(const pk_symbol *symbol, double line_width) {
    return (symbol->limits->symbol_size + line_width) / 2 +
           pk_max(symbol->limits->min_gap, symbol->limits->widest_stated_gap);
}

/* An edge between two polygons of the land is no way out, so each is tried. */
bool pk_way_out(const pk_point_context *around, const pk_symbol *symbol,
                const pk_relation *relation, pk_point *place) {
    const pk_proximity *border = &land_of(around, relation)->edges;
    double least = INFINITY;
    pk_box box = pk_box_around(symbol->home, symbol->limits->max_shift);
    PK_TREE_EACH (search, &border->tree, box) {
        pk_approach way =
            pk_approach_edge(symbol->place, symbol->place, &border->edges.items[search.item]);
        pk_point across = pk_add_scaled(way.there, pk_unit(pk_sub(way.there, symbol->place)),
                                        OVERSTEP * pk_epsilon(symbol->limits));
        if (way.distance < least &&
            pk_distance(across, symbol->home) <= symbol->limits->max_shift &&
            !pk_breaks_relation(around, relation, across)) {
            least = way.distance;
            *place = across;
        }
    }
    return isfinite(least);
}

/* INFINITY if the network is out of reach. */
static double way_to_network(const pk_point_context *around, uint32_t network, pk_point place) {
    double reach = pk_layer_limits(around->working, network)->reach;
    double least = INFINITY;
    PK_TREE_EACH (search, &around->lines.tree, pk_box_around(place, reach)) {
        const pk_feature_edge *edge = &around->lines.edges.items[search.item];
        if (around->working->map.features[edge->feature].layer == network)
            least = pk_min(least, pk_edge_distance_squared(place, edge->from, edge->to));
    }
    return least <= reach * reach ? sqrt(least) : INFINITY;
}

/* Other relations hold of themselves, as no other line is crossed. */
static bool allows(const void *context, pk_point place) {
    const pk_point_setting *s = context;
    for (size_t i = 0; i < s->tethers.count; i++)
        if (way_to_network(s->around, s->tethers.items[i].network, place) >
            s->tethers.items[i].length)
            return false;
    return !s->broken || !pk_breaks_relation(s->around, s->broken, place);
}

/* Lines that have yet to be shaped may still move away by their max_shift. */
static void add_tether(pk_point_setting *s, uint32_t network) {
    const pk_working_map *working = s->around->working;
    const pk_limits *limits = pk_layer_limits(working, network);
    double present = way_to_network(s->around, network, s->symbol->place);
    double safe = limits->reach - (working->before_edits ? 0 : limits->max_shift);
    if (isfinite(present))
        PK_PUSH(working->scratch, s->tethers, (pk_tether){network, pk_max(safe, present)});
}

static void add_tethers(pk_point_setting *s) {
    const pk_working_map *working = s->around->working;
    for (uint32_t layer = 0; layer < working->map.layer_count; layer++) {
        const pk_layer_spec *rules = pk_layer_spec_of(working->spec, layer);
        for (size_t i = 0; i < rules->serves_count; i++)
            if (rules->serves[i] == s->symbol->layer)
                add_tether(s, layer);
    }
}

/* The point need not give way to a line of lower priority, but comes no closer to it. */
static void add_lines(pk_point_setting *s, pk_box ground) {
    const pk_point_context *around = s->around;
    const pk_working_map *working = around->working;
    pk_box box = pk_box_grown(ground, clearance_of(s->symbol, around->widest_line));
    PK_TREE_EACH (search, &around->lines.tree, box) {
        const pk_feature_edge *edge = &around->lines.edges.items[search.item];
        const pk_limits *limits = pk_feature_limits(working, edge->feature);
        bool is_border =
            s->broken && working->map.features[edge->feature].layer == s->broken->other;
        double white = pk_white_between(s->symbol->limits, limits, s->symbol->limits->min_gap);
        if (white < 0 && !is_border)
            continue;
        double wanted = white < 0
                            ? OVERSTEP * pk_epsilon(limits)
                            : (s->symbol->limits->symbol_size + limits->line_width) / 2 + white;
        double present = sqrt(pk_edge_distance_squared(s->symbol->place, edge->from, edge->to));
        if (!is_border && limits->priority < s->symbol->limits->priority && present < wanted) {
            s->lesser_line = (pk_bar){edge->from, edge->to, wanted, edge->feature, false, false};
            wanted = present;
        }
        PK_PUSH(working->scratch, s->task.bars,
                (pk_bar){edge->from, edge->to, wanted, edge->feature, false, is_border});
    }
}

static void add_symbols(pk_point_setting *s, pk_box ground, bool spares_lesser) {
    const pk_symbols *symbols = &s->around->symbols;
    const pk_symbol *own = s->symbol;
    PK_TREE_EACH (search, &symbols->tree, pk_box_grown(ground, clearance_of(own, 0))) {
        const pk_symbol *other = &symbols->items[search.item];
        bool can_yield = other > own && other->limits->symbol_size > 0;
        if (other == own || other->is_gone || pk_limits_overprint(own->limits, other->limits) ||
            (can_yield && !spares_lesser))
            continue;
        double wanted = pk_symbol_spacing(own, other);
        double present = pk_distance(own->place, other->place);
        PK_PUSH(s->around->working->scratch, s->task.bars,
                (pk_bar){other->place, other->place, can_yield ? pk_min(wanted, present) : wanted,
                         other->feature, can_yield || present >= wanted, true});
    }
}

void pk_survey_setting(pk_point_setting *setting, pk_point wish, bool spares_lesser) {
    const pk_symbol *own = setting->symbol;
    double max_shift = own->limits->max_shift;
    double range = pk_min(max_shift + pk_distance(own->home, wish),
                          RANGE_IN_CLEARANCES * clearance_of(own, setting->around->widest_line));
    setting->task =
        (pk_displacement){own->home, max_shift, own->place, wish, range, {0}, allows, setting};
    setting->tethers = (pk_tether_list){0};
    pk_box ground = pk_box_union(pk_box_around(wish, range), pk_box_of_edge(own->home, own->place));
    add_lines(setting, ground);
    add_symbols(setting, ground, spares_lesser);
    if (!setting->broken)
        add_tethers(setting);
}

pk_spot pk_find_spot(pk_point_setting *setting, pk_point wish, double farthest) {
    pk_survey_setting(setting, wish, true);
    setting->task.max_shift = pk_min(setting->task.max_shift, farthest);
    pk_spot spot = pk_displace(&setting->task);
    if (spot.shortfall == 0)
        return spot;
    size_t bar_count = setting->task.bars.count;
    pk_survey_setting(setting, wish, false);
    setting->task.max_shift = pk_min(setting->task.max_shift, farthest);
    if (setting->task.bars.count == bar_count)
        return spot;
    pk_spot bolder = pk_displace(&setting->task);
    return bolder.shortfall == 0 || isinf(spot.shortfall) ? bolder : spot;
}
