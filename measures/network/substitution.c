#include "measures/network/substitution.h"

#include "geometry/graph/piece_index.h"
#include "geometry/predicates.h"

typedef struct contact {
    uint32_t feature;
    pk_point place;
} contact;

typedef PK_LIST(contact) contacts;

typedef struct trial {
    pk_arena *arena;
    const pk_substitution *change;
    const pk_surroundings *around;
    pk_index_list near; /* features */
    pk_upsets found;
} trial;

static bool is_port(const trial *t, pk_point p) {
    for (size_t i = 0; i < t->change->port_count; i++)
        if (pk_same(t->change->ports[i], p))
            return true;
    return false;
}

static void upset(trial *t, pk_upset kind, uint32_t feature) {
    if (t->found.kind && t->found.kind <= kind)
        return;
    t->found.kind = kind;
    t->found.feature = feature;
}

static void meet(trial *t, const pk_point *edge, const pk_feature_edge *nearby, contacts *met) {
    if (!pk_edges_meet(edge[0], edge[1], nearby->from, nearby->to))
        return;
    bool along = !pk_orientation(edge[0], edge[1], nearby->from) &&
                 !pk_orientation(edge[0], edge[1], nearby->to) &&
                 pk_edges_clash(edge[0], edge[1], nearby->from, nearby->to);
    if (along) /* A shared stretch can be neither given up nor begun. */
        upset(t, PK_UPSET_LEFT, nearby->feature);
    pk_point place = pk_approach_edge(edge[0], edge[1], nearby).here;
    for (size_t k = 0; k < 2; k++)
        if (pk_edges_meet(edge[k], edge[k], nearby->from, nearby->to) && is_port(t, edge[k]))
            return;
    PK_PUSH(t->arena, *met, (contact){nearby->feature, place});
}

static void follow(trial *t, pk_line line, contacts *met) {
    const pk_surroundings *around = t->around;
    for (const pk_point *edge = line.points; edge + 1 < line.points + line.count; edge++) {
        pk_box box = pk_box_grown(pk_box_of_edge(edge[0], edge[1]), t->change->reach);
        PK_TREE_EACH (search, &around->index.tree, box) {
            const pk_feature_edge *nearby = &around->index.edges.items[search.item];
            if (around->ignored && around->ignored[nearby->feature])
                continue;
            PK_PUSH(t->arena, t->near, nearby->feature);
            meet(t, edge, nearby, met);
        }
    }
}

static void match(trial *t, contacts ones, contacts others, pk_upset otherwise) {
    for (const contact *one = ones.items; ones.count--; one++) {
        bool matched = false;
        for (size_t k = 0; k < others.count && !matched; k++)
            matched = others.items[k].feature == one->feature &&
                      pk_distance(others.items[k].place, one->place) <= t->change->reach;
        if (!matched)
            upset(t, otherwise, one->feature);
        PK_PUSH(t->arena, t->found.crossed, one->feature);
    }
}

static bool is_enclosed(const trial *t, pk_point p) {
    pk_line ring = t->change->ring;
    if (is_port(t, p))
        return false;
    for (size_t i = 1; i < ring.count; i++)
        if (pk_edges_meet(p, p, ring.points[i - 1], ring.points[i]))
            return true;
    return pk_line_crossings(ring, p) != 0;
}

/* Looks for the ends of the feature's paths in the mesh. The rings of a feature that crosses the
 * mesh are skipped, since their crossings have been compared instead. */
static void look_inside(trial *t, uint32_t f, pk_box box, contacts crossings) {
    const pk_feature *feature = &t->around->dataset->features[f];
    bool is_crossed = false;
    for (size_t i = 0; i < crossings.count; i++)
        is_crossed |= crossings.items[i].feature == f;
    for (const pk_path *path = feature->paths; path < feature->paths + feature->path_count; path++)
        for (size_t end = 0; end < 2 && !(path->role >= PK_ROLE_SHELL && is_crossed); end++) {
            pk_point p = path->line.points[end * (path->line.count - 1)];
            if (pk_box_holds(box, p) && is_enclosed(t, p))
                upset(t, PK_UPSET_ENCLOSED, f);
        }
}

pk_upsets pk_find_upsets(pk_arena *arena, const pk_substitution *change,
                         const pk_surroundings *around) {
    trial t = {.arena = arena, .change = change, .around = around};
    contacts before = {0}, after = {0};
    follow(&t, change->ring, &before);
    for (size_t i = 0; i < change->line_count; i++)
        follow(&t, change->lines[i], &after);
    match(&t, before, after, PK_UPSET_LEFT);
    match(&t, after, before, PK_UPSET_MET);
    pk_index_list_settle(&t.near);
    pk_box box = pk_line_box(change->ring);
    for (size_t i = 0; i < t.near.count; i++)
        look_inside(&t, t.near.items[i], box, before);
    return t.found;
}

typedef struct tangle {
    PK_LIST(const pk_point *) edges;
    bool found;
} tangle;

static void test_pair(void *context, uint32_t one, uint32_t other) {
    tangle *t = context;
    const pk_point *a = t->edges.items[one], *b = t->edges.items[other];
    t->found |= pk_edges_clash(a[0], a[1], b[0], b[1]);
}

bool pk_lines_tangle(pk_arena *arena, const pk_line *lines, size_t count) {
    PK_SCRATCH_SCOPE(arena);
    tangle t = {0};
    PK_LIST(pk_box) boxes = {0};
    for (const pk_line *line = lines; line < lines + count; line++)
        for (const pk_point *edge = line->points; edge + 1 < line->points + line->count; edge++) {
            PK_PUSH(arena, t.edges, edge);
            PK_PUSH(arena, boxes, pk_box_of_edge(edge[0], edge[1]));
        }
    pk_box_tree tree = pk_box_tree_build(arena, boxes.items, boxes.count);
    pk_box_tree_pairs(&tree, test_pair, &t);
    return t.found;
}
