/* Points that crowd each other, or a line. */
#include "constraints/findings.h"
#include "operators/displace/setting.h"

static pk_inspection inspect;

const pk_constraint PK_CROWDING = {.name = "crowding",
                                   .code = "S10",
                                   .element = "usability",
                                   .unit = "count",
                                   .items = "points",
                                   .fault =
                                       "a point is too near another, or a line, to be resolved",
                                   .family = PK_FAMILY_LEGIBILITY,
                                   .audit = inspect};

static double half_width(const pk_limits *limits, pk_role role) {
    return (role == PK_ROLE_POINT ? limits->symbol_size : limits->line_width) / 2;
}

static bool lies_on(const pk_proximity *all, pk_point place, uint32_t feature, double reach) {
    PK_TREE_EACH (search, &all->tree, pk_box_around(place, reach)) {
        const pk_feature_edge *edge = &all->edges.items[search.item];
        if (edge->feature == feature && edge->role != PK_ROLE_POINT &&
            pk_edge_distance_squared(place, edge->from, edge->to) < reach * reach)
            return true;
    }
    return false;
}

/* Notes the worst of the point's conflicts. Without a symbol, it is measured to centre lines. */
static void test_point(const pk_case *subject, pk_findings *findings, const pk_proximity *all,
                       const bool *has_edges, const pk_feature_edge *point, double widest) {
    const pk_limits *limits = pk_limits_of(subject, subject->map, point->feature);
    bool drawn = limits->symbol_size > 0;
    double mm = subject->spec->ground_per_mm;
    double least = drawn ? limits->min_gap : limits->selection.resolution;
    double margin = drawn ? limits->symbol_size / 2 + widest + limits->widest_stated_gap : 0;
    double gap = least - PK_ON_LINE_MM * mm;
    const pk_feature_edge *nearest = NULL;
    /* The nearest come first, and nothing can be worse than what leaves no reach. */
    for (pk_box_search search = pk_box_tree_search(&all->tree, pk_box_empty());
         gap + margin > 0 && pk_box_tree_next_nearer(&search, point->from, pow(gap + margin, 2));) {
        const pk_feature_edge *other = &all->edges.items[search.item];
        double distance = sqrt(pk_edge_distance_squared(point->from, other->from, other->to));
        const pk_limits *theirs = pk_limits_of(subject, subject->map, other->feature);
        double white = pk_white_between(limits, theirs, least);
        if (other == point || white < 0)
            continue;
        /* A gap that the rules state counts as so much more or less distance. */
        if (drawn)
            distance -= limits->symbol_size / 2 + half_width(theirs, other->role) + white - least;
        if (distance < gap && !(has_edges[other->feature] &&
                                lies_on(all, point->from, other->feature, PK_ON_LINE_MM * mm))) {
            gap = distance;
            nearest = other;
        }
    }
    const pk_constraint *check = drawn ? &PK_SYMBOLS : &PK_CROWDING;
    pk_note_items(findings, check, subject->map->dataset->features[point->feature].layer, 1);
    if (nearest)
        pk_note_fault(findings, check,
                      (pk_fault){.place = point->from,
                                 .value = gap / mm,
                                 .limit = least / mm,
                                 .unit = "mm",
                                 .feature = point->feature,
                                 .other = nearest->feature});
}

static void inspect(pk_arena *arena, const pk_case *subject, pk_findings *findings) {
    const pk_dataset *map = subject->map->dataset;
    pk_feature_range everything = {0, (uint32_t)map->feature_count};
    if (!pk_range_has(map, everything, PK_ROLE_POINT))
        return;
    double widest = 0;
    for (size_t i = 0; i < subject->spec->limit_count; i++)
        widest = pk_max(widest, pk_max(half_width(&subject->spec->limits[i], PK_ROLE_POINT),
                                       half_width(&subject->spec->limits[i], PK_ROLE_LINE)));
    pk_proximity all = pk_proximity_build(arena, map, everything);
    bool *has_edges = PK_ZEROED(arena, bool, map->feature_count);
    for (size_t i = 0; i < all.edges.count; i++)
        has_edges[all.edges.items[i].feature] |= all.edges.items[i].role != PK_ROLE_POINT;
    for (size_t i = 0; i < all.edges.count; i++)
        if (all.edges.items[i].role == PK_ROLE_POINT)
            test_point(subject, findings, &all, has_edges, &all.edges.items[i], widest);
}

/* The agent's setting tells what is in the way. Symbols that the trial leaves out are not. */
static pk_finding evaluate(pk_arena *arena, const pk_view *view) {
    const pk_point_setting *setting = view->subject;
    const pk_feature *feature = pk_view_feature(view, setting->symbol->feature);
    if (!feature->path_count)
        return (pk_finding){0};
    pk_point place = *feature->paths[setting->symbol->path].line.points;
    pk_bars bars = {0};
    for (size_t i = 0; i < setting->task.bars.count; i++)
        if (pk_view_feature(view, setting->task.bars.items[i].feature)->path_count)
            PK_PUSH(arena, bars, setting->task.bars.items[i]);
    if (view->working->before_edits && !pk_spot_at(&bars, place).bar)
        PK_PUSH(arena, bars, setting->lesser_line);
    pk_spot spot = pk_spot_at(&bars, place);
    double gap = view->limits->min_gap;
    pk_finding found = {
        true, spot.bar != NULL, pk_view_mm(view, gap - spot.shortfall), pk_view_mm(view, gap),
        .satisfaction = pk_clamp(1 - spot.shortfall / (view->limits->symbol_size + gap), 0, 1)};
    if (spot.bar)
        found.reason = pk_arena_printf(arena, "the symbol %s %s",
                                       spot.shortfall > gap ? "overlaps" : "is too close to",
                                       pk_feature_label(view->working, spot.bar->feature));
    return found;
}

static void propose(const pk_view *view, pk_proposals *proposals) {
    const pk_point_setting *setting = view->subject;
    if (!setting->is_outranked)
        pk_propose_operator(
            proposals, setting->members.count ? &pk_typify_operator : &pk_displace_operator, NULL);
    if (setting->may_go)
        pk_propose_operator(proposals, &pk_eliminate_operator, NULL);
}

const pk_constraint PK_SYMBOLS = {
    .name = "symbols",
    .code = "G9",
    .element = "usability",
    .unit = "count",
    .items = "points",
    .fault = "a symbol is within min_gap of another, or of a line",
    .family = PK_FAMILY_LEGIBILITY,
    .weight = PK_BINDS,
    .audit = inspect,
    .audits_trials = true,
    .kinds = PK_FOR_SYMBOLS | PK_FOR_POINT,
    .rule = "legibility.symbol_size",
    .says = {"a gap of %s mm round the symbol", .goal = "%s mm needed"},
    .evaluate = evaluate,
    .propose = propose,
};
