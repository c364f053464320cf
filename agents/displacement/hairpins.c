/* Series of hairpins that no displacement could fit are thinned first. */
#include "agents/displacement/plate.h"

/* Each round takes one pair from each series. */
enum { MOST_ROUNDS = 8, LEAST_HAIRPINS = 4 };

/* False if nothing has changed. */
static bool wake(pk_scheduler *scheduler, pk_hairpin_series series, bool is_first_round) {
    size_t legs[2];
    if (series.count < LEAST_HAIRPINS || !(pk_lacking_room(&series, legs) > 0))
        return false;
    pk_index_list features = {0};
    for (size_t h = 0; h < series.count; h++)
        PK_PUSH(scheduler->scratch, features,
                pk_post_owner(&series.plate->truss, series.first[h].post)->feature);
    pk_index_list_settle(&features);
    const pk_state *landed =
        pk_wake(scheduler, (pk_agent){&pk_hairpin_agents, .features = features, .subject = &series,
                                      .wakes_again = !is_first_round});
    const pk_hairpin_series *thinned = landed ? landed->view.subject : NULL;
    if (thinned)
        series.tracks[thinned->arc] = thinned->track;
    return thinned;
}

static bool thin_plate(pk_scheduler *scheduler, size_t number, int round) {
    PK_SCRATCH_SCOPE(scheduler->scratch);
    pk_moving_plate *plate = pk_moving_plate_of(scheduler->working, number, NULL);
    plate->survey.hairpins = pk_find_hairpins(scheduler->scratch, &plate->truss);
    const pk_hairpin *all = plate->survey.hairpins.list.items;
    size_t count = plate->survey.hairpins.list.count;
    pk_track *tracks = pk_graph_tracks(scheduler->scratch, &plate->graph);
    bool has_changed = false;
    for (size_t first = 0, end = 1; first < count; first = end++) {
        while (end < count && all[end].stroke == all[first].stroke &&
               all[end].turns_left != all[end - 1].turns_left)
            end++;
        has_changed |=
            wake(scheduler, (pk_hairpin_series){plate, all + first, end - first, .tracks = tracks},
                 !round);
    }
    return has_changed;
}

static bool may_move_built_lines(const pk_working_map *working, size_t plate) {
    for (uint32_t f = 0; f < working->map.feature_count; f++) {
        const pk_limits *limits = pk_feature_limits(working, f);
        if (limits->max_displacement > 0 && limits->character == PK_CHARACTER_BUILT &&
            working->map.features[f].path_count && pk_plate_of(&working->map, f) == plate)
            return true;
    }
    return false;
}

static void find(pk_scheduler *scheduler) {
    for (size_t plate = 0; plate < pk_count_plates(&scheduler->working->map); plate++) {
        if (!may_move_built_lines(scheduler->working, plate))
            continue;
        for (int round = 0; round < MOST_ROUNDS && thin_plate(scheduler, plate, round);)
            round++;
    }
}

const pk_agent_kind pk_hairpin_agents = {
    PK_FOR_HAIRPINS,  PK_CLASS_CONFLICT, .classes = {{"hairpins", "As a series of hairpins"}},
    .is_group = true, .find = find,      .strategy = pk_first_allowed};
