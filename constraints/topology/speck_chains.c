#include "constraints/topology/contacts.h"

#include <stdlib.h>

#include "base/union_find.h"

static const uint32_t NONE = UINT32_MAX;

static uint32_t speck_at(const pk_speck_chains *self, pk_path_id id) {
    const pk_path_id *found =
        self->specks.count
            ? bsearch(&id, self->specks.items, self->specks.count, sizeof id, pk_compare_path_ids)
            : NULL;
    return found ? (uint32_t)(found - self->specks.items) : NONE;
}

static void list_specks(const pk_contact_case *with, pk_speck_chains *self) {
    const pk_dataset *source = with->subject->source->dataset;
    PK_LIST(pk_box) boxes = {0};
    for (uint32_t f = 0; f < source->feature_count; f++)
        for (uint32_t p = 0; p < source->features[f].path_count; p++) {
            const pk_path *path = &source->features[f].paths[p];
            if (!with->specks[f][p] || path->role != PK_ROLE_SHELL)
                continue;
            PK_PUSH(with->arena, self->specks, (pk_path_id){f, p});
            PK_PUSH(with->arena, boxes,
                    pk_box_grown(
                        pk_line_box(path->line),
                        pk_farthest_shift(pk_limits_of(with->subject, with->subject->source, f))));
        }
    self->tree = pk_box_tree_build(with->arena, boxes.items, boxes.count);
}

pk_speck_chains pk_chain_specks(const pk_contact_case *with) {
    const pk_dataset *source = with->subject->source->dataset;
    pk_speck_chains self = {.met = PK_ZEROED(with->arena, pk_chain_list, source->feature_count)};
    list_specks(with, &self);
    self.chains = pk_sets_create(with->arena, self.specks.count);
    pk_meetings meetings = with->source.meetings.listed;
    for (size_t i = 0; i < meetings.count; i++) {
        const pk_path_id *paths = meetings.items[i].paths;
        uint32_t one = speck_at(&self, paths[0]);
        uint32_t other = speck_at(&self, paths[1]);
        if (one != NONE && other != NONE &&
            source->features[paths[0].feature].layer == source->features[paths[1].feature].layer)
            pk_sets_join(self.chains, one, other);
    }
    for (size_t i = 0; i < self.specks.count; i++)
        self.chains[i] = pk_sets_find(self.chains, i);
    for (size_t i = 0; i < 2 * meetings.count; i++) {
        const pk_path_id *paths = meetings.items[i / 2].paths;
        uint32_t speck = speck_at(&self, paths[i % 2]);
        if (speck != NONE)
            PK_PUSH(with->arena, self.met[paths[1 - i % 2].feature], self.chains[speck]);
    }
    return self;
}

static bool any_meets(const pk_speck_chains *self, pk_relatives features, uint32_t chain) {
    for (size_t k = 0; k < features.count; k++) {
        pk_chain_list met = self->met[features.features[k]];
        for (size_t i = 0; i < met.count; i++)
            if (met.items[i] == chain)
                return true;
    }
    return false;
}

/* A speck that is still on the map has given no ground away. */
static bool is_gone(const pk_contact_case *with, pk_path_id speck) {
    pk_relatives heirs = with->heirs[speck.feature];
    return !heirs.count || with->subject->lineage.ancestors[heirs.features[0]].count > 1 ||
           with->subject->map->dataset->features[heirs.features[0]].path_count <
               with->subject->source->dataset->features[speck.feature].path_count;
}

/* A dropped polygon need not have met its heir, where the source is not snapped. */
static bool was_given_to(const pk_contact_case *with, pk_path_id speck, pk_relatives features,
                         pk_point place) {
    const pk_feature *source = with->subject->source->dataset->features;
    pk_line ring = pk_path_at(&with->source, speck)->line;
    double reach =
        pk_farthest_shift(pk_limits_of(with->subject, with->subject->source, speck.feature));
    if (!pk_gives_ground(&with->subject->lineage, speck.feature) ||
        source[*features.features].layer != source[speck.feature].layer)
        return false;
    return pk_line_crossings(ring, place) || pk_line_distance_squared(ring, place) <= reach * reach;
}

bool pk_specks_lay_between(const pk_contact_case *with, const pk_speck_chains *chains,
                           pk_relatives ones, pk_relatives others, pk_point place) {
    PK_TREE_EACH (search, &chains->tree, pk_box_around(place, 0))
        if (was_given_to(with, chains->specks.items[search.item], ones, place) ||
            was_given_to(with, chains->specks.items[search.item], others, place) ||
            (is_gone(with, chains->specks.items[search.item]) &&
             any_meets(chains, ones, chains->chains[search.item]) &&
             any_meets(chains, others, chains->chains[search.item])))
            return true;
    return false;
}
