#include "agents/mending.h"

#include "operators/mend.h"

static void record(pk_draft *draft, uint32_t f, const pk_feature *mended, pk_invalidity fault) {
    pk_agent_turn turn = pk_wake_feature(
        draft, f,
        (pk_complaint){.constraint = "invalid",
                       .rule = "topology.valid",
                       .value = 1,
                       .finding = pk_arena_printf(draft->arena,
                                                  "the polygon is not valid: %s at %.0f,%.0f",
                                                  fault.reason, fault.place.x, fault.place.y)});
    pk_turn_accept(&turn, (pk_action){.operation = "mend",
                                      .reason = mended->path_count
                                                    ? "it keeps the ground that its rings enclose"
                                                    : "its rings enclose no ground",
                                      .satisfaction = mended->path_count > 0});
    if (mended->path_count)
        pk_turn_redraw(&turn, f, mended->paths, mended->path_count);
    else
        pk_turn_retire(&turn, f, "eliminated", PK_NO_INDEX);
}

static pk_dataset with_own_features(pk_arena *arena, const pk_dataset *source) {
    pk_dataset copy = *source;
    copy.features = PK_COPY(arena, pk_feature, source->features, source->feature_count);
    return copy;
}

void pk_mend_polygons(pk_draft *draft) {
    pk_dataset source = with_own_features(draft->arena, draft->source);
    for (uint32_t f = 0; f < source.feature_count; f++) {
        pk_invalidity fault;
        if (pk_mend_feature(draft->arena, &source.features[f], &fault))
            record(draft, f, &source.features[f], fault);
    }
    draft->source = PK_COPY(draft->arena, pk_dataset, &source, 1);
}

pk_dataset pk_mended_dataset(pk_arena *arena, const pk_dataset *source) {
    pk_dataset mended = with_own_features(arena, source);
    for (size_t f = 0; f < mended.feature_count; f++)
        pk_mend_feature(arena, &mended.features[f], &(pk_invalidity){0});
    return mended;
}
