/* The scheduler: which agents are woken, and in what order. */
#include "workflows/generalize/engine.h"

#include "agents/core/schedule.h"
#include "agents/core/shift_budget.h"
#include "agents/line/feature_agents.h"
#include "agents/line/group_agents.h"
#include "agents/line/landmarks.h"
#include "agents/line/prescribed.h"
#include "agents/line/segment_agents.h"
#include "agents/point/points.h"
#include "agents/preprocessing/mending.h"
#include "audit/assessment.h"
#include "audit/outcomes.h"

#include "base/error.h"

/* Some 700 m of line on paper. Each ε of it takes over a kilobyte to survey. */
static const double MOST_EPSILONS_OF_LINE = 2e6;

typedef struct run {
    pk_society society;
    const pk_dataset *source;
    const pk_spec *spec;
    pk_outcome *outcome;
    pk_error *error;
    pk_draft draft;
    pk_baseline baseline;
} run;

pk_status pk_check_workload(const pk_dataset *source, const pk_spec *spec, pk_error *error) {
    double epsilons = 0;
    double length = 0;
    for (size_t f = 0; f < source->feature_count; f++) {
        const pk_feature *feature = &source->features[f];
        for (size_t p = 0; p < feature->path_count; p++) {
            double own = pk_line_length(feature->paths[p].line);
            length += own;
            epsilons += own / pk_epsilon(&spec->limits[feature->rule]);
        }
    }
    if (epsilons <= MOST_EPSILONS_OF_LINE)
        return PK_OK;
    return pk_fail(error, PK_BAD_USAGE,
                   "at 1:%.0f the lines would be %.0f m long on paper, %.0f times what one run can "
                   "take; choose a smaller scale, or a part of the data",
                   spec->scale_denominator, length / spec->ground_per_mm / 1000,
                   ceil(epsilons / MOST_EPSILONS_OF_LINE));
}

static bool begin(pk_society *society, const char *stage) {
    pk_crew_trim(society->crew);
    /* Only the rounds of one stage ask for the same large arrays again. */
    if (stage != society->stage)
        pk_arena_trim(society->scratch);
    society->stage = stage;
    pk_society_progress(society, 0);
    return !society->cancelled;
}

/* Legible stretches wait until the bends beside them have settled, or their work would be undone.
 * Features look at their areas once most changes are made, and still leave the groups a round. */
static void let_agents_work(pk_society *society) {
    size_t rounds = society->world.spec->max_rounds;
    if (pk_has_orders(society->world.spec) && begin(society, "simplifying"))
        pk_carry_out_orders(society);
    if (begin(society, "enlarging"))
        pk_wake_features(society);
    if (begin(society, "opening bends"))
        pk_wake_bends(society);
    if (rounds && begin(society, "opening necks and crowds"))
        pk_wake_groups(society, 0, false);
    if (begin(society, "smoothing"))
        pk_wake_legible_stretches(society);
    for (size_t round = 1; round < rounds && begin(society, "returning to what is left"); round++) {
        size_t woken = round <= 2 ? pk_wake_features(society) : 0;
        if (woken + pk_wake_groups(society, (int)round, true) == 0)
            break;
    }
}

static pk_status decide_contents(void *context) {
    run *r = context;
    pk_decide_contents(&r->draft);
    return PK_OK;
}

static pk_status create_world(void *context) {
    run *r = context;
    pk_society *society = &r->society;
    r->outcome->graph = pk_graph_build(society->arena, society->scratch, &r->draft.map);
    if (pk_mend_noded_polygons(&r->draft, &r->outcome->graph))
        r->outcome->graph = pk_graph_build(society->arena, society->scratch, &r->draft.map);
    r->outcome->contents = r->draft.map;
    pk_allowance left = pk_allowance_left(&r->draft);
    pk_world_create(&society->world, society->arena, society->scratch, left.map,
                    pk_unpin_points(&r->draft, &r->outcome->graph), left.spec);
    society->world.crew = society->crew;
    if (society->history->revisions.count)
        pk_forget_made_corners(&society->world, society->scratch, &r->baseline.source, r->spec);
    return PK_OK;
}

static pk_status work(void *context) {
    run *r = context;
    pk_society *society = &r->society;
    pk_outcome *outcome = r->outcome;
    pk_status status = pk_check_workload(r->source, r->spec, r->error);
    if (status != PK_OK)
        return status;
    begin(society, "selecting");
    r->draft = pk_draft_open(society->arena, society->scratch, r->source, r->spec, society->options,
                             society->history);
    pk_decide_repairs(&r->draft);
    r->baseline.source = (pk_edition){r->draft.source, NULL, society->options->attributes};
    pk_baseline_build_graph(&r->baseline, society->arena, society->scratch,
                            (pk_errand){decide_contents, r});
    if (!begin(society, "building the graph"))
        return pk_fail(r->error, PK_CANCELLED, "cancelled");
    pk_baseline_inspect(&r->baseline, society->arena, society->scratch, r->spec,
                        (pk_errand){create_world, r});
    if (begin(society, "segmenting"))
        pk_create_segment_agents(society);
    let_agents_work(society);
    if (!begin(society, "assessing"))
        return pk_fail(r->error, PK_CANCELLED, "cancelled");
    pk_decide_aftermath(&r->draft,
                        pk_graph_assemble(society->arena, &outcome->graph, &outcome->contents,
                                          pk_map_tracks(society->scratch, &society->world.map)));
    outcome->map = r->draft.map;
    outcome->strays = pk_spent_shifts(&r->draft);
    pk_assess(society, &r->baseline, &outcome->map);
    if (society->cancelled)
        return pk_fail(r->error, PK_CANCELLED, "cancelled");
    pk_settle_outcomes(society);
    return PK_OK;
}

pk_status pk_engine_run(pk_arena *arena, const pk_dataset *source, const pk_spec *spec,
                        const pk_engine_options *options, pk_outcome *outcome, pk_error *error) {
    pk_arena scratch = {0};
    pk_crew crew;
    pk_crew inspectors;
    pk_crew_start(&crew, options->threads);
    *outcome = (pk_outcome){.history.detail = options->history};
    pk_crew_start(&inspectors, options->threads);
    run r = {{.arena = arena,
              .scratch = &scratch,
              .crew = &crew,
              .options = options,
              .history = &outcome->history},
             source,
             spec,
             outcome,
             error,
             .baseline = {.crew = &inspectors}};
    pk_status status = pk_arena_try(arena, &scratch, work, &r, error);
    pk_crew_free(&crew);
    pk_crew_free(&inspectors);
    pk_arena_free(&scratch);
    return status;
}
