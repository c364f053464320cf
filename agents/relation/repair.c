#include "agents/relation/repair.h"

#include "agents/point/symbols.h"
#include "constraints/layer_spans.h"
#include "constraints/topology/clipped_source.h"

enum { RINGS = 8, DIRECTIONS = 16 };

typedef struct repairer {
    pk_working_map *working;
    const pk_relation *relation;
    pk_land land;
    pk_territory territory;
    pk_proximity all; /* the whole map; only for moving */
    double *moved;    /* how far each feature has gone since `all` was built */
} repairer;

pk_complaint pk_relation_complaint(const pk_working_map *working, const pk_relation *relation) {
    return (pk_complaint){.constraint = "relations",
                          .rule = "relations",
                          .value = 1,
                          .finding = pk_arena_printf(working->arena, "it must lie %s '%s'",
                                                     relation->inside ? "inside" : "outside",
                                                     working->map.layer_names[relation->other])};
}

static void refuse(pk_agent_turn *turn, const char *operation, const char *reason) {
    pk_turn_refuse(turn, (pk_action){operation, NULL, reason, NAN, NAN});
}

static void eliminate(pk_agent_turn *turn, uint32_t feature, const char *reason) {
    pk_turn_accept(turn, (pk_action){"eliminate", NULL, reason, NAN, NAN});
    pk_turn_retire(turn, feature, PK_ELIMINATED, PK_NO_INDEX);
}

/* Once the lines have settled, no later step would sweep up the crumbs of a cut. */
static void drop_specks(const pk_limits *limits, pk_path_list *paths) {
    size_t count = 0;
    bool shell_stays = true;
    for (size_t p = 0; p < paths->count; p++) {
        pk_path path = paths->items[p];
        if (path.role != PK_ROLE_HOLE)
            shell_stays = path.role != PK_ROLE_SHELL || !pk_is_speck(limits, &path);
        if (shell_stays)
            paths->items[count++] = path;
    }
    paths->count = count;
}

static void clip(const repairer *r, pk_agent_turn *turn, uint32_t feature) {
    pk_working_map *working = r->working;
    pk_path_list kept;
    if (!pk_clip(working->arena, &working->map.features[feature], &r->land, r->relation->inside,
                 &kept)) {
        refuse(turn, "clip", "it, or a polygon that it is held against, is invalid");
        return;
    }
    if (working->before_edits)
        drop_specks(pk_feature_limits(working, feature), &kept);
    if (!kept.count) {
        eliminate(turn, feature, "nothing that can be shown lies where it may");
        return;
    }
    pk_turn_accept(turn, (pk_action){"clip", NULL, "it now ends at the border", 0, 1});
    pk_turn_redraw(turn, feature, kept.items, kept.count);
}

/* How far a feature can go in any direction, up to `limit`, and still be legibly apart from
 * everything but the land. */
static double leeway_of(const repairer *r, uint32_t feature, double limit) {
    const pk_working_map *working = r->working;
    const pk_limits *limits = pk_feature_limits(working, feature);
    double gap = limits->line_width + limits->min_gap;
    pk_proximity own = pk_proximity_build(working->scratch, &working->map,
                                          (pk_feature_range){feature, feature + 1});
    for (size_t i = 0; i < own.edges.count && limit > 0; i++) {
        const pk_feature_edge *edge = &own.edges.items[i];
        pk_box box =
            pk_box_grown(pk_box_of_edge(edge->from, edge->to), 2 * limits->max_shift + gap);
        for (pk_box_search search = pk_box_tree_search(&r->all.tree, box);
             pk_box_tree_next(&search);) {
            const pk_feature_edge *other = &r->all.edges.items[search.item];
            if (other->feature != feature &&
                working->map.features[other->feature].layer != r->relation->other)
                limit = pk_min(limit, pk_approach_edge(edge->from, edge->to, other).distance -
                                          r->moved[other->feature] - gap);
        }
    }
    return limit;
}

static pk_feature translated(pk_arena *arena, pk_feature feature, pk_point step) {
    feature.paths = PK_COPY(arena, pk_path, feature.paths, feature.path_count);
    for (size_t p = 0; p < feature.path_count; p++) {
        pk_line line = feature.paths[p].line = pk_line_copy(arena, feature.paths[p].line);
        for (size_t i = 0; i < line.count; i++)
            line.points[i] = pk_add(line.points[i], step);
    }
    return feature;
}

/* The distance from the border after a step, up to `enough`; 0 if it would still trespass. */
static double gap_after(const repairer *r, uint32_t feature, pk_point step, double enough) {
    pk_arena *scratch = r->working->scratch;
    pk_arena_mark mark = pk_arena_here(scratch);
    pk_feature moved = translated(scratch, r->working->map.features[feature], step);
    pk_dataset alone = {.features = &moved, .feature_count = 1};
    double gap = enough;
    for (size_t p = 0; p < moved.path_count && gap > 0; p++)
        gap = pk_approach_nearest(&r->land.edges, moved.paths[p].line, gap).distance;
    if (gap > 0 && pk_measure_containment(scratch, &r->territory, &alone, 0).found)
        gap = 0;
    pk_arena_rewind(scratch, mark);
    return gap;
}

/* A line or an area moves as a whole, and only before the lines spend their share of max_shift. */
static void move(const repairer *r, pk_agent_turn *turn, uint32_t feature) {
    pk_working_map *working = r->working;
    const pk_limits *limits = pk_feature_limits(working, feature);
    double leeway = working->before_edits ? 0 : leeway_of(r, feature, limits->max_shift);
    double best_gap = 0;
    pk_point best = {0, 0};
    for (int ring = 1; ring < RINGS && leeway > 0 && best_gap < pk_epsilon(limits); ring++)
        for (int i = 0; i < DIRECTIONS; i++) {
            double angle = 2 * PK_PI * i / DIRECTIONS;
            pk_point step = pk_scale((pk_point){cos(angle), sin(angle)}, leeway * ring / RINGS);
            double gap = gap_after(r, feature, step, pk_epsilon(limits));
            best = gap > best_gap ? step : best;
            best_gap = pk_max(best_gap, gap);
        }
    if (!(best_gap > 0)) {
        refuse(turn, "displace",
               "no move within max_shift frees it and keeps it apart from its neighbours");
        return;
    }
    pk_feature moved = translated(working->arena, working->map.features[feature], best);
    pk_turn_accept(turn, (pk_action){"displace", pk_move_parameters(working, pk_norm(best)),
                                     "it now lies where the relation wants it", 0, 1});
    pk_turn_redraw(turn, feature, moved.paths, moved.path_count);
    r->moved[feature] = pk_norm(best);
}

static void mend(repairer *r, uint32_t feature) {
    pk_working_map *working = r->working;
    pk_agent_turn turn =
        pk_wake_feature(working, feature, pk_relation_complaint(working, r->relation));
    if (r->relation->repair == PK_REMEDY_CLIP) {
        clip(r, &turn, feature);
    } else if (r->relation->repair == PK_REMEDY_DELETE) {
        eliminate(&turn, feature, "the relation has such features deleted");
    } else {
        if (!r->moved) {
            r->all =
                pk_proximity_build(working->scratch, &working->map,
                                   (pk_feature_range){0, (uint32_t)working->map.feature_count});
            r->moved = PK_ZEROED(working->scratch, double, working->map.feature_count);
        }
        move(r, &turn, feature);
    }
}

static void repair(pk_working_map *working, const pk_relation *relation) {
    repairer r = {.working = working,
                  .relation = relation,
                  .land = pk_land_of(working->scratch, &working->map, relation->other)};
    r.territory = pk_territory_to_repair(working->spec, relation, &r.land);
    for (uint32_t f = 0; f < working->map.feature_count && !r.land.lacks_polygons; f++) {
        const pk_feature *feature = &working->map.features[f];
        if (feature->layer == relation->layer && feature->path_count &&
            (relation->repair != PK_REMEDY_MOVE || feature->paths[0].role != PK_ROLE_POINT) &&
            pk_measure_containment(working->scratch, &r.territory, &working->map, f).found)
            mend(&r, f);
    }
}

void pk_repair_relations(pk_working_map *working) {
    for (size_t i = 0; i < working->spec->relation_count; i++) {
        pk_arena_mark mark = pk_arena_here(working->scratch);
        if (working->spec->relations[i].repair != PK_REMEDY_NONE)
            repair(working, &working->spec->relations[i]);
        pk_arena_rewind(working->scratch, mark);
    }
}
