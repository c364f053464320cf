#include "operators/merge/merge.h"

static const char *apply(pk_view *trial, pk_arguments *arguments) {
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
    .summary = "Fills the gaps between polygons that lie too close, and unites them",
    .action = "merge them",
    .parameters = {{"within", PK_QUANTITY_LENGTH, 0, 100,
                    "The widest gap that it closes in the layer, if less than merge.within"},
                   {"neck", PK_QUANTITY_LENGTH, 0.001, 100, "The least width of a fill"}},
    .kinds = PK_FOR_AMALGAM,
    .apply = apply,
};
