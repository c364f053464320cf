/* Meshes that touch collapse in turn, pass after pass, so a dual carriageway with its crossovers
 * and roundabouts closes like a zip. What cannot collapse is left to thinning. */
#include "agents/network/mesh_collapse.h"

#include "agents/core/shift_budget.h"
#include "agents/network/collapse_pass.h"
#include "geometry/index/edge_index.h"
#include "measures/network/substitution.h"

enum { MOST_PASSES = 32, SAMPLES_PER_SHIFT = 32 };

/* Of area to that of a circle as long round. A rectangle of three to one has 0.59. */
static const double LEAST_ROUNDNESS_OF_LOOP = 0.55;
static const double MOST_SHARE_OF_SHIFT = 0.8;

typedef struct collapser {
    pk_working_map *working;
    uint32_t layer;
    pk_edge_index before;   /* the layer's lines before any collapsed */
    pk_surroundings others; /* the other layers */
    pk_collapse_pass pass;
    pk_surroundings links; /* the pass's, each as a feature */
    bool *in_mesh;         /* for each link: it is a side of the mesh that is being tried */
} collapser;

typedef struct attempt {
    bool is_star;
    pk_skeleton skeleton;
    double *shifts;      /* of each bone */
    const char *refusal; /* in the scratch; NULL if it may be done */
    pk_upsets bridges;
} attempt;

static pk_surroundings surroundings_of(pk_arena *arena, pk_dataset dataset) {
    return (pk_surroundings){
        .dataset = PK_COPY(arena, pk_dataset, &dataset, 1),
        .index = pk_proximity_build(arena, &dataset,
                                    (pk_feature_range){0, (uint32_t)dataset.feature_count})};
}

static bool is_line(const pk_feature *feature) {
    return feature->path_count && feature->paths->role == PK_ROLE_LINE;
}

/* Shift counts from the source's lines, also where a larger sheet has moved or replaced them. */
static const pk_feature *yardstick_of(const pk_working_map *working, uint32_t feature) {
    const pk_feature *original = &working->source->features[pk_original_of(working, feature)];
    bool is_replaced = pk_spent_shift(working, feature) > 0 ||
                       working->history->lineage[feature].heir != PK_NO_INDEX;
    return is_replaced && is_line(original) ? original : &working->map.features[feature];
}

static void survey_map(collapser *c, double cell_size) {
    pk_arena *arena = c->working->scratch;
    pk_dataset others = c->working->map;
    others.features = PK_COPY(arena, pk_feature, others.features, others.feature_count);
    PK_LIST(pk_line) lines = {0};
    for (uint32_t f = 0; f < others.feature_count; f++) {
        if (others.features[f].layer != c->layer)
            continue;
        const pk_feature *yardstick = yardstick_of(c->working, f);
        for (size_t p = 0; is_line(yardstick) && p < yardstick->path_count; p++)
            PK_PUSH(arena, lines, yardstick->paths[p].line);
        if (is_line(&others.features[f]))
            others.features[f].path_count = 0;
    }
    c->before = pk_edge_index_build(arena, lines.items, lines.count, cell_size);
    c->others = surroundings_of(arena, others);
}

static void survey_links(collapser *c) {
    pk_arena *arena = c->working->scratch;
    size_t count = c->pass.network.link_count;
    pk_feature *features = PK_NEW(arena, pk_feature, count);
    pk_path *paths = PK_NEW(arena, pk_path, count);
    for (size_t i = 0; i < count; i++) {
        paths[i] = (pk_path){c->pass.network.links[i].line, PK_ROLE_LINE};
        features[i] = (pk_feature){.layer = c->layer, .paths = &paths[i], .path_count = 1};
    }
    c->links = surroundings_of(arena, (pk_dataset){.features = features, .feature_count = count});
    c->links.ignored = c->in_mesh = PK_ZEROED(arena, bool, count);
}

/* No less than the greatest distance from the layer's first lines. */
static double shift_of(const collapser *c, pk_line line, double step) {
    pk_line samples = pk_line_densify(c->working->scratch, line, step);
    pk_nearest nearest = {0};
    double greatest = 0;
    for (size_t i = 0; i < samples.count; i++) {
        nearest = pk_edge_index_nearest(&c->before, samples.points[i], nearest.edge);
        greatest = pk_max(greatest, nearest.distance);
    }
    return greatest + step / 2;
}

static const char *describe(const collapser *c, pk_upsets upsets, const pk_surroundings *around) {
    static const char *const words[] = {
        [PK_UPSET_ENCLOSED] = "it could end on another side, for it lies or ends in the mesh",
        [PK_UPSET_MET] = "it would be crossed at a new place",
        [PK_UPSET_LEFT] = "it would no longer meet the line as it did"};
    if (!upsets.kind)
        return NULL;
    uint32_t layer = around->dataset->features[upsets.feature].layer;
    return pk_arena_printf(c->working->scratch, "a feature of '%s' is in the way: %s",
                           c->working->map.layer_names[layer], words[upsets.kind]);
}

static const char *judge(collapser *c, const pk_narrow_mesh *mesh, attempt *tried) {
    pk_arena *arena = c->working->scratch;
    size_t count = tried->skeleton.bones.count;
    pk_line *lines = PK_NEW(arena, pk_line, count);
    tried->shifts = PK_NEW(arena, double, count);
    for (size_t b = 0; b < count; b++) {
        lines[b] = tried->skeleton.bones.items[b].line;
        tried->shifts[b] = shift_of(c, lines[b], mesh->max_shift / SAMPLES_PER_SHIFT);
        if (tried->shifts[b] > MOST_SHARE_OF_SHIFT * mesh->max_shift)
            return "the new line would stray too far from the source";
    }
    if (pk_lines_tangle(arena, &mesh->outline.ring, 1))
        return "one side passes over the other";
    if (pk_lines_tangle(arena, lines, count))
        return "the new lines would cross each other";
    pk_substitution change = {
        mesh->outline.ring, mesh->outline.ports, mesh->outline.port_count, lines, count,
        mesh->max_width};
    for (size_t i = 0; i < mesh->ways.count; i++)
        c->in_mesh[mesh->ways.items[i] / 2] = true;
    tried->bridges = pk_find_upsets(arena, &change, &c->links);
    for (size_t i = 0; i < mesh->ways.count; i++)
        c->in_mesh[mesh->ways.items[i] / 2] = false;
    return tried->bridges.kind
               ? describe(c, tried->bridges, &c->links)
               : describe(c, pk_find_upsets(arena, &change, &c->others), &c->others);
}

/* The form that suits the mesh comes first. Returns how many were tried; only the last can have
 * passed. */
static size_t try_forms(collapser *c, const pk_narrow_mesh *mesh, attempt tried[2]) {
    double perimeter = pk_line_length(mesh->outline.ring);
    bool is_round = 4 * PK_PI * mesh->area >= LEAST_ROUNDNESS_OF_LOOP * perimeter * perimeter;
    size_t count = 0;
    for (int form = 0; form < 2 && (!count || tried[count - 1].refusal); form++) {
        attempt *next = &tried[count];
        *next = (attempt){.is_star = is_round != form};
        next->skeleton = (next->is_star ? pk_star_of : pk_median_of)(
            c->working->scratch, mesh->outline, mesh->max_width);
        if (!next->skeleton.bones.count)
            continue;
        next->refusal = judge(c, mesh, next);
        count++;
    }
    return count;
}

static pk_agent_turn record(const collapser *c, const pk_narrow_mesh *mesh, const attempt *tried,
                            size_t count) {
    pk_working_map *working = c->working;
    double mm = working->spec->ground_per_mm, width = tried->skeleton.width;
    pk_index_list members = pk_mesh_members(&c->pass, mesh);
    pk_agent_turn turn = pk_wake_group(
        working, tried->is_star ? "loop" : "parallels", members.items, members.count,
        (pk_complaint){"mesh_width", "density.collapse", width / mm, mesh->max_width / mm,
                       width / mesh->max_width,
                       tried->is_star ? "the loop is too small to show its inside"
                                      : "the two lines run too close to be told apart"});
    for (const attempt *a = tried; a < tried + count; a++) {
        pk_action action = {.operation = a->is_star ? "junction" : "median",
                            .parameters = pk_arena_printf(working->arena, "{\"arms\":%zu}",
                                                          mesh->outline.port_count),
                            .reason = a->refusal ? pk_arena_printf(working->arena, "%s", a->refusal)
                                                 : "every line that met the mesh stays connected",
                            .value = NAN,
                            .satisfaction = a->refusal ? NAN : 1};
        (a->refusal ? pk_turn_refuse : pk_turn_accept)(&turn, action);
    }
    return turn;
}

static void occupy(pk_collapse_pass *pass, const pk_narrow_mesh *mesh, const pk_upsets *bridges) {
    for (size_t i = 0; i < mesh->ways.count; i++) {
        const pk_node *node =
            &pass->network.nodes.items[pass->network.node_of[mesh->ways.items[i]]];
        for (size_t k = 0; k < node->degree; k++)
            pass->busy[node->ways[k] / 2] = true;
    }
    for (size_t i = 0; i < bridges->crossed.count; i++)
        pass->busy[bridges->crossed.items[i]] = true;
}

/* Returns whether it collapsed. */
static bool visit(collapser *c, const pk_narrow_mesh *mesh, bool records_refusal) {
    for (size_t i = 0; i < mesh->ways.count; i++)
        if (c->pass.busy[mesh->ways.items[i] / 2])
            return false;
    pk_arena_mark mark = pk_arena_here(c->working->scratch);
    attempt tried[2];
    size_t count = try_forms(c, mesh, tried);
    const attempt *passed = count && !tried[count - 1].refusal ? &tried[count - 1] : NULL;
    if (passed) {
        pk_agent_turn turn = record(c, mesh, tried, count);
        pk_replace_mesh(&c->pass, &turn, mesh, &passed->skeleton, passed->shifts);
        occupy(&c->pass, mesh, &passed->bridges);
    } else if (count && records_refusal) {
        record(c, mesh, tried, count);
    }
    pk_arena_rewind(c->working->scratch, mark);
    return passed != NULL;
}

/* A mesh that is refused may yet collapse after its neighbours, so only the last pass says so. */
static bool take_pass(collapser *c, bool is_last) {
    c->pass = pk_collapse_pass_open(c->working, c->layer);
    pk_narrow_meshes meshes = pk_find_narrow_meshes(&c->pass);
    if (!meshes.count)
        return false;
    if (!c->others.dataset)
        survey_map(c, 2 * meshes.items[0].max_width);
    survey_links(c);
    bool changed = false;
    for (size_t m = 0; m < meshes.count; m++)
        changed |= visit(c, &meshes.items[m], is_last);
    for (size_t m = 0; m < meshes.count && !changed && !is_last; m++)
        visit(c, &meshes.items[m], true);
    return changed;
}

static bool is_asked(const pk_working_map *working, uint32_t layer) {
    if (pk_layer_spec_of(working->spec, layer)->keeps_narrow_meshes)
        return false;
    for (uint32_t f = 0; f < working->map.feature_count; f++)
        if (working->map.features[f].layer == layer && pk_feature_limits(working, f)->min_mesh > 0)
            return true;
    return false;
}

void pk_collapse_meshes(pk_working_map *working) {
    for (uint32_t layer = 0; layer < working->map.layer_count; layer++) {
        pk_arena_mark start = pk_arena_here(working->scratch);
        collapser c = {.working = working, .layer = layer};
        bool changed = is_asked(working, layer);
        for (int pass = 1; changed && pass <= MOST_PASSES; pass++) {
            pk_arena_mark mark = pk_arena_here(working->scratch);
            changed = take_pass(&c, pass == MOST_PASSES);
            if (pass > 1) /* The first holds the survey of the map. */
                pk_arena_rewind(working->scratch, mark);
        }
        pk_arena_rewind(working->scratch, start);
    }
}
