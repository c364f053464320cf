#include "audit/audit.h"

#include <string.h>

#include "audit/verdict.h"
#include "constraints/topology/clipped_source.h"
#include "geometry/index/box_tree.h"

enum { BEFORE, AFTER, DATA_SETS };
/* The source as the relations clip it, which has a graph but is not inspected itself. */
enum { RULED = DATA_SETS, GRAPHS };

typedef struct audit {
    pk_arena *arena, *scratch;
    pk_history *history;
    pk_inspection_list inspections;
    pk_case_data data_sets[GRAPHS];
    pk_graph graphs[GRAPHS];
    pk_case cases[DATA_SETS];
    pk_findings *findings[DATA_SETS]; /* of each inspection; no tallies where it was not run */
    size_t first_data_set;            /* of those that are still to be inspected */
    pk_worker *caller;
    pk_side_job side_job; /* until it is done */
} audit;

static void build_graph(void *context, pk_worker *worker, size_t index) {
    audit *a = context;
    pk_case_data *data = &a->data_sets[index];
    if (!data->dataset || data->graph)
        return;
    a->graphs[index] = pk_graph_build(&worker->outbox, &worker->scratch, data->dataset);
    data->graph = &a->graphs[index];
}

static bool is_due(const audit *a, const pk_constraint *check) {
    return !a->cases[AFTER].spec->is_semantic_only || pk_phase_of_check(check) == PK_SEMANTIC;
}

/* The source is the denser, so its inspections start first and the short ones fill up the end. */
static void run_inspection(void *context, pk_worker *worker, size_t index) {
    audit *a = context;
    size_t data = a->first_data_set + index / a->inspections.count;
    index %= a->inspections.count;
    pk_constraint_list checks = a->inspections.items[index];
    bool is_needed = false;
    for (size_t c = 0; c < checks.count; c++)
        is_needed |= is_due(a, checks.items[c]);
    if (is_needed && (data == AFTER || !checks.items[0]->compares))
        a->findings[data][index] =
            pk_inspect(&worker->outbox, &worker->scratch, checks, &a->cases[data]);
    if (worker == a->caller && a->side_job.run) {
        pk_side_job_run(a->side_job, a->arena, a->scratch, worker);
        a->side_job.run = NULL;
    }
}

/* The source had a fault too if it had one of the kind within the allowed shift. */
static void mark_inherited(audit *a, pk_tally *tally, const pk_tally *before) {
    PK_SCRATCH_SCOPE(a->scratch);
    pk_box *boxes = PK_NEW(a->scratch, pk_box, before->faults.count);
    for (size_t i = 0; i < before->faults.count; i++)
        boxes[i] = pk_box_around(before->faults.items[i].place, before->faults.items[i].reach);
    pk_box_tree tree = pk_box_tree_build(a->scratch, boxes, before->faults.count);
    for (size_t i = 0; i < tally->faults.count; i++) {
        pk_fault *fault = &tally->faults.items[i];
        const pk_limits *limits =
            pk_limits_of(&a->cases[AFTER], &a->data_sets[!fault->of_source], fault->feature);
        pk_box_search search = pk_box_tree_search(
            &tree, pk_box_around(fault->place, fault->reach + pk_farthest_shift(limits)));
        fault->inherited |= pk_box_tree_next(&search);
    }
}

static bool binds(const pk_constraint *check, pk_check_rule rule, const pk_limits *limits,
                  const pk_fault *fault) {
    if (fault->is_allowed)
        return false;
    if (rule.binding != PK_AS_USUAL)
        return rule.binding == PK_ALWAYS_BINDING ||
               (rule.binding == PK_BINDING_IF_INTRODUCED && !fault->inherited);
    if (check->weight == PK_WARNS)
        return limits->hard[check->family];
    return check->weight == PK_BINDS ||
           (check->weight == PK_BINDS_IF_INTRODUCED && !fault->inherited);
}

static void add_violations(audit *a, const pk_constraint *check, pk_check_rule rule,
                           const pk_tally *tally, const pk_quality_record *row) {
    bool counts_line = strcmp(check->items, "mm of line") == 0;
    for (size_t i = 0; i < tally->faults.count; i++) {
        const pk_fault *fault = &tally->faults.items[i];
        const pk_limits *limits =
            pk_limits_of(&a->cases[AFTER], &a->data_sets[!fault->of_source], fault->feature);
        PK_PUSH(a->arena, a->history->violations,
                (pk_violation_record){
                    .constraint = check,
                    .place = fault->place,
                    .reach = fault->reach,
                    .value = fault->value,
                    .limit = fault->limit,
                    .unit = fault->unit,
                    .items = fault->items > 0 ? fault->items : 1,
                    .length_mm = counts_line ? fault->items : fault->length_mm,
                    .feature = fault->feature,
                    .other_feature = fault->other,
                    .of_source = fault->of_source,
                    .inherited = fault->inherited,
                    .binding = binds(check, rule, limits, fault),
                    .informs = row->informs || (check->needs_redrawing && pk_is_locked(limits)),
                    .reason = fault->reason == check->fault
                                  ? check->fault
                                  : pk_arena_printf(a->arena, "%s", fault->reason)});
    }
}

/* A mean hides the features that pass the limit, and so does a limit that others have wider. */
static void show_worst(const pk_constraint *check, const pk_tally *tally, pk_quality_record *row) {
    if (!(row->limit > 0) || (check->pooling != PK_MEAN && row->value_after > row->limit))
        return;
    double excess = 0;
    for (size_t i = 0; i < tally->faults.count; i++) {
        const pk_fault *fault = &tally->faults.items[i];
        if (strcmp(fault->unit, check->unit) == 0 && fault->value - fault->limit > excess) {
            excess = fault->value - fault->limit;
            row->value_after = fault->value;
            row->limit = fault->limit;
        }
    }
    /* Then it is not the value that is at fault. */
    if (tally->faults.count && !(excess > 0))
        row->limit = NAN;
}

static void add_row(audit *a, size_t inspection, const pk_constraint *check, uint32_t layer) {
    pk_tally *tally = pk_findings_tally(&a->findings[AFTER][inspection], check, layer);
    const pk_findings *earlier = &a->findings[BEFORE][inspection];
    const pk_tally *before = earlier->tallies ? pk_findings_tally(earlier, check, layer) : NULL;
    before = before && !before->skipped ? before : NULL;
    if (!tally->skipped && !(tally->items > 0) && !tally->faults.count &&
        !(before && before->faults.count))
        return;
    pk_check_rule rule = pk_check_rule_for(a->cases[AFTER].spec, check->name, layer);
    double value = tally->skipped ? NAN : pk_tally_value(tally, check);
    pk_quality_record row = {.check = check->name,
                             .code = check->code,
                             .phase = pk_phase_of_check(check),
                             .layer = layer,
                             .element = check->element,
                             .unit = check->unit,
                             .items = check->items,
                             .items_tested = tally->items,
                             .value_before = before ? pk_tally_value(before, check) : NAN,
                             .value_after = value,
                             .value_pooled = value,
                             .limit = tally->limit,
                             .violations_before = before ? before->faults.count : 0,
                             .violations_after = tally->faults.count,
                             .first_violation = a->history->violations.count,
                             .max_rate = rule.max_rate,
                             .informs = check->weight == PK_INFORMS && !pk_rule_binds(rule),
                             .binding = rule.binding == PK_AS_USUAL ? check->weight > PK_WARNS
                                                                    : pk_rule_binds(rule)};
    if (tally->skipped) {
        row.skipped = pk_arena_printf(a->arena, "%s", tally->skipped);
    } else {
        if (before && before->faults.count && !check->knows_origin)
            mark_inherited(a, tally, before);
        add_violations(a, check, rule, tally, &row);
        show_worst(check, tally, &row);
    }
    PK_PUSH(a->arena, a->history->quality, row);
}

/* What inspections find beside their tallies. */
static void keep_tables(const audit *a, size_t inspection) {
    pk_history *history = a->history;
    const pk_findings *own = &a->findings[AFTER][inspection];
    for (size_t i = 0; i < own->class_flows.count; i++) {
        pk_class_flow flow = own->class_flows.items[i];
        flow.from = flow.from ? pk_arena_printf(a->arena, "%s", flow.from) : NULL;
        flow.to = flow.to ? pk_arena_printf(a->arena, "%s", flow.to) : NULL;
        PK_PUSH(a->arena, history->class_flows, flow);
    }
    for (size_t data = BEFORE; data < DATA_SETS; data++) {
        pk_density_cells cells = a->findings[data][inspection].density;
        for (size_t i = 0; i < cells.count; i++)
            PK_PUSH(a->arena, *(data == AFTER ? &history->density_after : &history->density_before),
                    cells.items[i]);
    }
}

void pk_audit_case(pk_arena *arena, pk_arena *scratch, pk_thread_pool *pool, pk_case subject,
                   pk_head_start start, pk_history *history) {
    audit a = {.arena = arena,
               .scratch = scratch,
               .history = history,
               .caller = pool->workers,
               .side_job = start.meanwhile};
    a.data_sets[AFTER] = *subject.map;
    a.cases[AFTER] = subject;
    a.cases[AFTER].map = &a.data_sets[AFTER];
    if (subject.source) {
        a.data_sets[BEFORE] = *subject.source;
        a.data_sets[RULED] =
            (pk_case_data){pk_clipped_source(scratch, subject.spec, subject.source->dataset,
                                             &a.cases[AFTER].lineage),
                           NULL, subject.source->attributes};
        a.cases[AFTER].source = &a.data_sets[a.data_sets[RULED].dataset ? RULED : BEFORE];
        a.cases[BEFORE] = (pk_case){.spec = subject.spec, .map = &a.data_sets[BEFORE]};
    }
    a.inspections = pk_inspections(scratch);
    size_t count = a.inspections.count;
    a.findings[BEFORE] =
        start.baseline ? start.baseline->findings : PK_ZEROED(scratch, pk_findings, count);
    a.findings[AFTER] = PK_ZEROED(scratch, pk_findings, count);
    a.first_data_set = subject.source && !start.baseline ? BEFORE : AFTER;
    pk_pool_run(pool, arena, GRAPHS, build_graph, &a);
    pk_pool_run_on(pool, arena, (DATA_SETS - a.first_data_set) * count, run_inspection, &a);
    if (a.side_job.run && a.side_job.run(a.side_job.context))
        pk_arena_fail(arena);
    for (size_t i = 0; i < count; i++)
        keep_tables(&a, i);
    history->density_side = PK_DENSITY_CELL_MM * subject.spec->ground_per_mm;
    history->has_source = subject.source != NULL;
    for (uint32_t layer = 0; layer < subject.map->dataset->layer_count; layer++)
        for (size_t i = 0; i < count; i++)
            for (size_t c = 0; c < a.inspections.items[i].count; c++)
                if (is_due(&a, a.inspections.items[i].items[c]))
                    add_row(&a, i, a.inspections.items[i].items[c], layer);
}

typedef struct request {
    pk_arena *arena;
    pk_arena scratch;
    pk_thread_pool pool;
    const pk_case *subject;
    pk_side_job meanwhile;
    pk_history *history;
} request;

static pk_status perform(void *context) {
    request *r = context;
    pk_audit_case(r->arena, &r->scratch, &r->pool, *r->subject, (pk_head_start){NULL, r->meanwhile},
                  r->history);
    const pk_case *subject = r->subject;
    pk_reach_verdict(r->arena, subject->spec, subject->map->dataset,
                     subject->source ? subject->source->dataset : NULL, r->history);
    return PK_OK;
}

pk_status pk_audit_run(pk_arena *arena, const pk_case *subject, unsigned threads,
                       pk_side_job meanwhile, pk_history *history, pk_error *error) {
    request r = {.arena = arena, .subject = subject, .meanwhile = meanwhile, .history = history};
    pk_pool_start(&r.pool, threads);
    pk_status status = pk_arena_try(arena, &r.scratch, perform, &r, error);
    pk_pool_free(&r.pool);
    pk_arena_free(&r.scratch);
    return status;
}
