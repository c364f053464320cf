#include "constraints/registry.h"
#include "operators/collapse/narrow_meshes.h"

/* A mesh that has collapsed has no width to judge. */
static pk_finding evaluate(pk_arena *arena, const pk_view *view) {
    (void)arena;
    const pk_narrow_mesh *mesh = view->subject;
    if (view->before)
        return (pk_finding){0};
    return pk_at_least(pk_view_mm(view, 2 * mesh->area / pk_line_length(mesh->outline.ring)),
                       pk_view_mm(view, mesh->max_width));
}

const pk_constraint PK_MESH_WIDTH = {
    .name = "mesh_width",
    .fault = "a loop is too small, or two lines run too close, to show the ground between",
    .family = PK_FAMILY_LEGIBILITY,
    .kinds = PK_FOR_MESH,
    .rule = "density.collapse",
    .says = {"a mesh only %s mm wide", .goal = "%s mm needed"},
    .evaluate = evaluate,
    .propose = pk_propose_all,
};
