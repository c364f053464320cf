#include "measures/shape/islets.h"

#include "base/sort.h"
#include "base/union_find.h"
#include "geometry/index/point_table.h"
#include "measures/buildings/footprint.h"

static void join_fields(pk_arena *arena, const pk_spec *spec, const pk_dataset *dataset,
                        pk_islets *islets) {
    pk_islet *all = islets->list.items;
    uint32_t *sets = pk_sets_create(arena, islets->list.count);
    for (size_t i = 0; i < islets->list.count; i++) {
        double reach = pk_field_reach(&spec->limits[dataset->features[all[i].feature].rule]);
        PK_TREE_EACH (search, &islets->tree, pk_box_around(all[i].centre, reach))
            if (pk_distance(all[i].centre, all[search.item].centre) <= reach)
                pk_sets_join(sets, i, search.item);
    }
    for (size_t i = 0; i < islets->list.count; i++)
        all[all[i].field = pk_sets_find(sets, i)].field_size++;
    for (size_t i = 0; i < islets->list.count; i++)
        all[i].field_size = all[all[i].field].field_size;
}

pk_islets pk_find_islets(pk_arena *arena, const pk_spec *spec, const pk_dataset *dataset,
                         uint32_t layer) {
    pk_islets islets = {0};
    for (uint32_t f = 0; f < dataset->feature_count; f++) {
        const pk_feature *own = &dataset->features[f];
        const pk_limits *limits = &spec->limits[own->rule];
        if (own->layer != layer || limits->too_small != PK_TOO_SMALL_TYPIFY)
            continue;
        for (pk_path *path = own->paths; path < own->paths + own->path_count; path++)
            if (path->role == PK_ROLE_SHELL && pk_is_speck(limits, path) &&
                !pk_runs_along_frame(dataset->frame, path->line))
                PK_PUSH(arena, islets.list,
                        (pk_islet){pk_centre_of(&(pk_feature){.paths = path, .path_count = 1}),
                                   fabs(pk_line_area(path->line)), f, .shell = path->line});
    }
    PK_SORT(islets.list, pk_compare_by_point);
    pk_box *boxes = PK_NEW(arena, pk_box, islets.list.count);
    for (size_t i = 0; i < islets.list.count; i++)
        boxes[i] = pk_line_box(islets.list.items[i].shell);
    islets.tree = pk_box_tree_build(arena, boxes, islets.list.count);
    join_fields(arena, spec, dataset, &islets);
    return islets;
}

bool pk_may_be_typified(const pk_limits *limits, const pk_feature *feature) {
    /* The line agents may have enlarged it a little. */
    double most = 1.25 * PK_LARGEST_ISLET_AREAS * limits->min_area;
    for (size_t p = 0; p < feature->path_count && limits->too_small == PK_TOO_SMALL_TYPIFY; p++)
        if (feature->paths[p].role == PK_ROLE_SHELL &&
            fabs(pk_line_area(feature->paths[p].line)) < most)
            return true;
    return false;
}
