/* Polygons within `merge.within` of each other are a group agent. */
#include "agents/core/kinds.h"
#include "operators/merge/merge.h"

static uint32_t largest_of(const pk_dataset *map, pk_index_list features) {
    uint32_t largest = features.items[0];
    double greatest = 0;
    for (size_t i = 0; i < features.count; i++) {
        double area = pk_polygon_area(&map->features[features.items[i]]);
        largest = area > greatest ? features.items[i] : largest;
        greatest = pk_max(greatest, area);
    }
    return largest;
}

static void find(pk_scheduler *scheduler, uint32_t layer) {
    pk_working_map *working = scheduler->working;
    pk_arena *scratch = scheduler->scratch;
    const pk_choice *choice = pk_merge_choice(pk_layer_limits(working, layer));
    double within = fmin(pk_layer_spec_of(working->spec, layer)->merge_within,
                         choice ? choice->arguments.values[PK_MERGE_WITHIN] : NAN);
    if (!(within > 0))
        return;
    const pk_merger *all = pk_fill_gaps(working, scheduler->pool, layer, within);
    const uint32_t *owners = all->polygons->owners;
    size_t count = working->map.feature_count;
    pk_amalgam *groups = PK_ZEROED(scratch, pk_amalgam, count);
    for (uint32_t i = 0; i < all->gaps.count; i++) {
        uint32_t pair[] = {owners[all->gaps.items[i].one], owners[all->gaps.items[i].other]};
        if (all->linked[i])
            PK_PUSH(scratch, groups[all->families[pair[0]]].gaps, i);
        else if (all->refusals[i])
            pk_wake(scheduler,
                    (pk_agent){&pk_amalgam_agents, .features = {pair, 1U + (pair[0] != pair[1]), 2},
                               .subject = &(pk_amalgam){all, .gaps = {&i, 1, 1}}});
    }
    pk_index_list *members = PK_ZEROED(scratch, pk_index_list, count);
    bool *listed = PK_ZEROED(scratch, bool, count);
    for (uint32_t i = 0; all->gaps.count && i < all->polygons->parts.feature_count; i++) {
        uint32_t family = all->families[owners[i]];
        PK_PUSH(scratch, groups[family].parts, i);
        if (!listed[owners[i]])
            PK_PUSH(scratch, members[family], owners[i]);
        listed[owners[i]] = true;
    }
    for (size_t f = 0; f < count; f++) {
        groups[f].all = all;
        if (groups[f].gaps.count)
            groups[f].heir = largest_of(&working->map, members[f]);
    }
    pk_unite_amalgams(scheduler->pool, scratch, groups, count);
    for (size_t f = 0; f < count; f++)
        if (groups[f].gaps.count)
            pk_wake(scheduler,
                    (pk_agent){&pk_amalgam_agents, .features = members[f], .subject = &groups[f]});
}

const pk_agent_kind pk_amalgam_agents = {
    PK_FOR_AMALGAM,
    PK_CLASS_AREA,
    .classes = {{"amalgam", "Together with the polygons beside it"}},
    .is_group = true,
    .find_in_layer = find,
    .strategy = pk_first_allowed};
