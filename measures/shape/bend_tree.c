#include "measures/shape/bend_tree.h"

#include "measures/legibility/pocket_shapes.h"

static const double CELL_EPSILONS = 1.0 / 16;

typedef struct grower {
    pk_arena *arena, *scratch;
    pk_track track;
    pk_tree_options options;
    /* The line is cut into cells, and each knows the latest bend to its left and to its right. */
    size_t *latest;
    size_t cell_count;
    pk_bend_tree tree;
} grower;

static size_t cell_at(const grower *g, double station) {
    double first = pk_track_first(g->track);
    double share = (station - first) / (pk_track_last(g->track) - first);
    return (size_t)(pk_clamp(share, 0, g->track.line.closed ? 2 : 1 - 1e-12) *
                    (double)g->cell_count);
}

static size_t *latest_at(const grower *g, size_t cell, int side) {
    return &g->latest[2 * (cell % g->cell_count) + (side > 0)];
}

static bool add_bend(grower *g, const pk_pocket *pocket, size_t level) {
    const pk_contact *contact = pk_longest_contact(pocket);
    double base = pk_mouth_width(pocket);
    double area = pk_line_area(pocket->outline);
    if (!contact || !(base > 0) || !pocket->patches.count || area < g->options.least_depth * base)
        return false;
    pk_tree_bend bend = {
        .level = level,
        .parent = *latest_at(g, cell_at(g, (contact->from + contact->to) / 2), contact->side),
        .contact = *contact,
        .outline = pk_line_copy(g->arena, pocket->outline),
        .mouths = pocket->mouths.count,
        .base = base,
        .area = area,
        .mean_depth = area / base,
        .shape = pk_line_length(pocket->outline) / sqrt(area)};
    PK_PUSH(g->arena, g->tree, bend);
    return true;
}

static void claim_cells(const grower *g, const pk_pocket *pocket, size_t number) {
    for (size_t i = 0; i < pocket->contacts.count; i++) {
        pk_contact contact = pocket->contacts.items[i];
        for (size_t cell = cell_at(g, contact.from); cell <= cell_at(g, contact.to); cell++)
            *latest_at(g, cell, contact.side) = number;
    }
}

static void grow_level(grower *g, size_t level) {
    PK_SCRATCH_SCOPE(g->scratch);
    pk_samples samples =
        pk_samples_build(g->scratch, &g->track, 1, NULL, 0, g->options.epsilons[level]);
    pk_pockets pockets = pk_find_pockets(g->scratch, &samples, NULL, g->options.least_area);
    size_t *numbers = PK_NEW(g->scratch, size_t, pockets.list.count);
    for (size_t i = 0; i < pockets.list.count; i++)
        numbers[i] = add_bend(g, &pockets.list.items[i], level) ? g->tree.count : 0;
    for (size_t i = 0; i < pockets.list.count; i++)
        if (numbers[i])
            claim_cells(g, &pockets.list.items[i], numbers[i]);
}

pk_bend_tree pk_grow_bend_tree(pk_arena *arena, pk_arena *scratch, pk_track track,
                               pk_tree_options options) {
    PK_SCRATCH_SCOPE(scratch);
    double cell_length = CELL_EPSILONS * options.epsilons[options.level_count - 1];
    grower g = {.arena = arena, .scratch = scratch, .track = track, .options = options};
    g.cell_count = (size_t)((pk_track_last(track) - pk_track_first(track)) / cell_length) + 1;
    g.latest = PK_ZEROED(scratch, size_t, 2 * g.cell_count);
    for (size_t level = 0; level < options.level_count; level++)
        grow_level(&g, level);
    return g.tree;
}
