/* A run from its source to its verdict: the phases of the agents, with the audit beside them. */
#include "workflows/generalize/engine.h"

#include "agents/core/budgets.h"
#include "agents/core/recorder.h"
#include "agents/line/landmarks.h"
#include "agents/line/segment_agents.h"
#include "agents/point/points.h"
#include "agents/preprocessing/mending.h"
#include "audit/assessment.h"
#include "geometry/graph/bridges.h"

/* Some 700 m of line on paper. Each ε of it takes over a kilobyte to survey. */
static const double MOST_EPSILONS_OF_LINE = 2e6;
/* Contours are surveyed a few at a time, and so take less. */
static const double CONTOUR_SHARE = 0.25;

typedef struct run {
    pk_scheduler scheduler;
    const pk_dataset *source;
    const pk_spec *spec;
    pk_outcome *outcome;
    pk_error *error;
    pk_working_map working;
    pk_baseline baseline;
} run;

pk_status pk_check_workload(const pk_dataset *source, const pk_spec *spec, pk_error *error) {
    double epsilons = 0;
    double length = 0;
    for (size_t f = 0; f < source->feature_count; f++) {
        const pk_feature *feature = &source->features[f];
        double own = pk_feature_length(feature);
        length += own;
        bool are_contours = pk_holds_contours(spec, feature->layer);
        epsilons +=
            own / pk_epsilon(&spec->limits[feature->rule]) * (are_contours ? CONTOUR_SHARE : 1);
    }
    if (epsilons <= MOST_EPSILONS_OF_LINE)
        return PK_OK;
    return pk_fail(error, PK_BAD_USAGE,
                   "at 1:%.0f the lines would be %.0f m long on paper, %.0f times what one run can "
                   "take; choose a smaller scale, or a part of the data",
                   spec->scale_denominator, length / spec->ground_per_mm / 1000,
                   ceil(epsilons / MOST_EPSILONS_OF_LINE));
}

static bool displaces(const pk_spec *spec) {
    for (size_t i = 0; i < spec->limit_count; i++)
        if (spec->limits[i].max_displacement > 0)
            return true;
    return false;
}

static void decide_contents(run *r) {
    pk_run_phase(&r->scheduler, PK_CONTENTS);
    r->outcome->unplaced = pk_dataset_fork(r->scheduler.arena, &r->working.map);
}

/* The source is inspected meanwhile. Displacement leaves the most threads idle, so if there is any
 * the contents have been decided before. */
static pk_status place_contents(void *context) {
    run *r = context;
    if (!displaces(r->spec))
        decide_contents(r);
    pk_run_phase(&r->scheduler, PK_PLACING);
    return PK_OK;
}

static void create_world(run *r, pk_shift_budget left, size_t plate) {
    pk_scheduler *scheduler = &r->scheduler;
    pk_world *world = &scheduler->worlds[plate];
    pk_dataset own = pk_dataset_of_plate(scheduler->arena, left.map, plate);
    pk_world_create(
        world, scheduler->arena, scheduler->scratch, PK_COPY(scheduler->arena, pk_dataset, &own, 1),
        pk_unpin_points(&r->working, pk_graph_of_plate(&r->outcome->graph, plate)), left.spec);
    world->pool = scheduler->pool;
    pk_budget_areas(world, &r->working);
    if (!r->working.is_redrawn)
        return;
    if (pk_world_has_bounds(world))
        pk_index_paths(&r->working);
    pk_case_data source = {r->baseline.source.dataset, pk_graph_of_plate(&r->baseline.graph, plate),
                           NULL};
    pk_forget_made_corners(world, scheduler->scratch, &source, r->spec);
}

static pk_track *present_tracks(pk_scheduler *scheduler, const pk_graph *graph) {
    pk_track *tracks = PK_NEW(scheduler->scratch, pk_track, graph->arc_count);
    PK_EACH_WORLD (scheduler) {
        const pk_world *world = scheduler->world;
        for (uint32_t a = 0; a < world->graph->arc_count; a++)
            tracks[world->graph->first_arc + a] = pk_map_track(scheduler->scratch, &world->map, a);
    }
    return tracks;
}

static pk_status create_worlds(void *context) {
    run *r = context;
    pk_scheduler *scheduler = &r->scheduler;
    r->outcome->graph = pk_graph_build(scheduler->arena, scheduler->scratch, &r->working.map);
    if (pk_mend_noded_polygons(scheduler, &r->outcome->graph))
        r->outcome->graph = pk_graph_build(scheduler->arena, scheduler->scratch, &r->working.map);
    r->outcome->contents = r->working.map;
    pk_shift_budget left = pk_shift_budget_left(&r->working);
    scheduler->world_count = pk_count_plates(left.map);
    scheduler->worlds = PK_NEW(scheduler->arena, pk_world, scheduler->world_count);
    for (size_t plate = 0; plate < scheduler->world_count; plate++)
        create_world(r, left, plate);
    return PK_OK;
}

static pk_status work(void *context) {
    run *r = context;
    pk_scheduler *scheduler = &r->scheduler;
    pk_outcome *outcome = r->outcome;
    PK_OR_RETURN(pk_check_workload(r->source, r->spec, r->error));
    pk_begin_stage(scheduler, "selecting");
    r->working = (pk_working_map){scheduler->arena,
                                  scheduler->scratch,
                                  r->spec,
                                  scheduler->options->attributes,
                                  scheduler->options->layer_rules,
                                  r->source,
                                  .history = scheduler->history};
    scheduler->working = &r->working;
    pk_working_open(&r->working, scheduler->options->last_fids);
    for (uint32_t f = 0; f < r->source->feature_count; f++)
        pk_enrol_feature(&r->working, f);
    pk_run_phase(scheduler, PK_MENDING);
    if (displaces(r->spec))
        decide_contents(r);
    r->baseline.source = (pk_case_data){r->working.source, NULL, scheduler->options->attributes};
    pk_baseline_begin(&r->baseline, scheduler->arena, scheduler->scratch, r->spec,
                      (pk_side_job){place_contents, r});
    if (!pk_begin_stage(scheduler, "building the graph"))
        return pk_fail(r->error, PK_CANCELLED, "cancelled");
    pk_baseline_finish(&r->baseline, scheduler->arena, scheduler->scratch,
                       (pk_side_job){create_worlds, r});
    if (pk_begin_stage(scheduler, "segmenting"))
        PK_EACH_WORLD (scheduler)
            pk_create_segment_agents(scheduler);
    pk_run_phase(scheduler, PK_SHAPING);
    do {
        scheduler->woken = 0;
        if (++scheduler->round < r->spec->max_rounds)
            pk_run_phase(scheduler, PK_RETURNING);
    } while (scheduler->woken);
    pk_run_phase(scheduler, PK_FINISHING);
    if (!pk_begin_stage(scheduler, "settling"))
        return pk_fail(r->error, PK_CANCELLED, "cancelled");
    r->working.before_edits = &outcome->contents;
    r->working.map_paths = (pk_path_index){0};
    const pk_track *tracks = present_tracks(scheduler, &outcome->graph);
    pk_mark_bridges(scheduler->scratch, &outcome->graph, &outcome->contents, tracks,
                    r->spec->ground_per_mm);
    r->working.map =
        pk_graph_assemble(scheduler->arena, &outcome->graph, &outcome->contents, tracks);
    for (uint32_t f = 0; f < r->working.map.feature_count; f++)
        pk_ledger_of(&r->working, f)->area = pk_polygon_area(&r->working.map.features[f]);
    pk_run_phase(scheduler, PK_SETTLING);
    outcome->map = r->working.map;
    outcome->unmasked = r->working.unmasked.features ? r->working.unmasked : outcome->map;
    if (pk_begin_stage(scheduler, "assessing"))
        pk_assess(scheduler, &r->baseline, &outcome->map);
    if (scheduler->cancelled)
        return pk_fail(r->error, PK_CANCELLED, "cancelled");
    pk_settle_outcomes(scheduler);
    return PK_OK;
}

pk_status pk_engine_run(pk_arena *arena, const pk_dataset *source, const pk_spec *spec,
                        const pk_run_options *options, pk_outcome *outcome, pk_error *error) {
    pk_arena scratch = {0};
    pk_thread_pool pool;
    pk_thread_pool inspectors;
    pk_pool_start(&pool, options->threads);
    *outcome = (pk_outcome){.history.detail = options->history};
    pk_pool_start(&inspectors, options->threads);
    run r = {{.arena = arena,
              .scratch = &scratch,
              .pool = &pool,
              .options = options,
              .history = &outcome->history},
             source,
             spec,
             outcome,
             error,
             .baseline = {.pool = &inspectors}};
    pk_status status = pk_arena_try(arena, &scratch, work, &r, error);
    pk_pool_free(&pool);
    pk_pool_free(&inspectors);
    pk_arena_free(&scratch);
    return status;
}
