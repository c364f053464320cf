/* The parts of one feature are buildings of their own, which may move apart or go singly. */
#include "operators/registry.h"

static const char *apply(pk_view *trial, pk_arguments *arguments) {
    (void)arguments;
    uint32_t feature = *trial->features.items;
    pk_feature whole = trial->working->map.features[feature], largest = pk_largest_part(&whole);
    for (size_t p = 0; p < whole.path_count; p = pk_part_end(&whole, p)) {
        pk_feature part = pk_part_at(&whole, p);
        if (part.paths == largest.paths)
            pk_change_redraw(trial, feature, part.paths, part.path_count);
        else
            pk_change_add(trial, whole.layer, feature, part.paths, part.path_count);
    }
    return NULL;
}

const pk_operator pk_split_operator = {
    .name = "split",
    .summary = "Makes a feature of each part of a building",
    .action = "make a feature of each part",
    .kinds = PK_FOR_DRAWING,
    .apply = apply,
};
