#include "operators/merge/merge.h"

#include "operators/cover/face.h"

enum { NEIGHBOUR = 2 };

static const char *apply(pk_view *trial, pk_arguments *arguments) {
    if (trial->kind == PK_FOR_FACE)
        return pk_merge_face(trial, pk_argument(arguments, NEIGHBOUR, 1));
    const pk_amalgam *own = trial->subject;
    arguments->values[PK_MERGE_WITHIN] = own->all->within;
    if (!own->parts.count)
        return own->all->refusals[own->gaps.items[0]];
    if (!own->rings.count)
        return "their union is not a valid polygon";
    pk_path *rings = PK_COPY(trial->working->scratch, pk_path, own->rings.items, own->rings.count);
    for (size_t i = 0; i < own->rings.count; i++)
        rings[i].line = pk_line_copy(trial->working->arena, rings[i].line);
    pk_change_redraw(trial, own->heir, rings, own->rings.count);
    for (size_t i = 0; i < trial->features.count; i++)
        if (trial->features.items[i] != own->heir)
            pk_change_retire(trial, trial->features.items[i], PK_MERGED, own->heir);
    trial->remark = "the gaps are filled, and the largest takes in the rest";
    return NULL;
}

const pk_operator pk_merge_operator = {
    .name = "merge",
    .summary = "Unites polygons that lie too close, or gives a small face to a neighbour",
    .action = "merge them",
    .parameters = {{"within", PK_QUANTITY_LENGTH, 0, 100,
                    "The widest gap that it closes in the layer, if less than merge.within"},
                   {"neck", PK_QUANTITY_LENGTH, 0.001, 100, "The least width of a fill"},
                   {"neighbour", PK_QUANTITY_COUNT, 1, 100,
                    "Which neighbour gets a face: 1 for the most similar"}},
    .kinds = PK_FOR_AMALGAM | PK_FOR_FACE,
    .apply = apply,
};
