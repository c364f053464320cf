/* A loop becomes one junction, and two parallels become their median. */
#include "operators/collapse/narrow_meshes.h"

enum { ARMS, ROUNDNESS };

static const char *describe(const pk_collapse_pass *c, pk_upsets upsets,
                            const pk_surroundings *around) {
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

static const char *collapse(pk_view *trial, pk_arguments *arguments, pk_skeleton skeleton) {
    pk_arena *arena = trial->working->scratch;
    pk_narrow_mesh *mesh = trial->subject = PK_COPY(arena, pk_narrow_mesh, trial->subject, 1);
    const pk_collapse_pass *pass = mesh->pass;
    size_t count = skeleton.bones.count;
    if (!count)
        return NULL;
    arguments->values[ARMS] = (double)mesh->outline.port_count;
    pk_line *lines = PK_NEW(arena, pk_line, count);
    for (size_t b = 0; b < count; b++)
        lines[b] = skeleton.bones.items[b].line;
    if (pk_lines_tangle(arena, &mesh->outline.ring, 1))
        return "one side passes over the other";
    if (pk_lines_tangle(arena, lines, count))
        return "the new lines would cross each other";
    pk_substitution change = {
        mesh->outline.ring, mesh->outline.ports, mesh->outline.port_count, lines, count,
        mesh->max_width};
    mesh->bridges = pk_find_upsets(arena, &change, &pass->links);
    const char *refusal =
        mesh->bridges.kind
            ? describe(pass, mesh->bridges, &pass->links)
            : describe(pass, pk_find_upsets(arena, &change, &pass->others), &pass->others);
    if (!refusal)
        pk_replace_mesh(trial, &skeleton);
    trial->remark = "every line that met the mesh stays connected";
    return refusal;
}

static const char *to_junction(pk_view *trial, pk_arguments *arguments) {
    const pk_narrow_mesh *mesh = trial->subject;
    if (pk_mesh_roundness(mesh) < arguments->values[ROUNDNESS])
        return NULL;
    return collapse(trial, arguments,
                    pk_star_of(trial->working->scratch, mesh->outline, mesh->max_width));
}

static const char *to_median(pk_view *trial, pk_arguments *arguments) {
    const pk_narrow_mesh *mesh = trial->subject;
    return collapse(trial, arguments,
                    pk_median_of(trial->working->scratch, mesh->outline, mesh->max_width));
}

#define ARMS_RESULT                                                                                \
    { "arms", PK_QUANTITY_COUNT, .meaning = "The lines that leave the mesh" }

const pk_operator pk_junction_operator = {
    .name = "junction",
    .summary = "Draws a tiny loop as one junction",
    .action = "draw the loop as one junction",
    .parameters = {ARMS_RESULT,
                   {"roundness", PK_QUANTITY_SHARE, 0, 100,
                    "It takes only a mesh with this share of the area of a circle as long round"}},
    .result_count = 1,
    .kinds = PK_FOR_MESH,
    .apply = to_junction,
};

const pk_operator pk_median_operator = {
    .name = "median",
    .summary = "Draws one line between close parallels",
    .action = "draw one line between the parallels",
    .parameters = {ARMS_RESULT},
    .result_count = 1,
    .kinds = PK_FOR_MESH,
    .apply = to_median,
};
