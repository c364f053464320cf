/* What a study measures of each trial: tallies of its own, the audit's checks, and the catalog's
 * measures, which go by their names in that order. */
#include <string.h>

#include "constraints/registry.h"
#include "measures/distance/map_distance.h"
#include "measures/features.h"
#include "workflows/tune/study.h"

static const double REFERENCE_STEP_MM = 0.05, REFERENCE_CAP_MM = 1;

typedef enum tally {
    VIOLATIONS,
    OWN_VIOLATIONS,
    OWN_MET,
    LOST_SHARE,
    VERTICES,
    FEATURES,
    STATES,
    SECONDS,
    REFERENCE_DISTANCE,
    TALLY_COUNT
} tally;

static const struct {
    const char *name, *unit, *meaning;
} TALLIES[TALLY_COUNT] = {
    {"violations", "count", "violations that keep the map from meeting the base rules"},
    {"own_violations", "count", "violations that keep it from meeting the trial's own rules"},
    {"own_met", "count", "1 if it meets the trial's own rules, else 0"},
    {"lost_share", "%", "the share of the source's lines that lies beyond max_loss of the map"},
    {"vertices", "count", "the vertices of the map"},
    {"features", "count", "the features of the map"},
    {"states", "count", "the states that the agents tried: effort, on any machine"},
    {"seconds", "s", "the processor time that making the map took"},
    {"reference_distance", "mm", "the mean distance between the map and the reference"}};

static const char USUAL[] =
    "violations,pockets,separation,granularity,shift,mean_shift,loss,lost_share,critical_points,"
    "area,mean_modified_hausdorff,mean_turning_difference,vertices,features,own_violations,"
    "own_met,states,seconds";

static tally tally_named(const char *name) {
    tally found = 0;
    while (found < TALLY_COUNT && strcmp(TALLIES[found].name, name) != 0)
        found++;
    return found;
}

static const pk_constraint *check_named(const char *name) {
    const pk_constraint *found = pk_constraint_named(name);
    return found && found->audit && strcmp(found->name, name) == 0 ? found : NULL;
}

static pk_status refuse_name(pk_run *run, const char *name) {
    pk_names valid = {0};
    for (size_t i = 0; i < TALLY_COUNT; i++)
        PK_PUSH(&run->arena, valid, TALLIES[i].name);
    for (const pk_constraint *const *check = pk_constraints; *check; check++)
        if ((*check)->audit)
            pk_names_add_once(&run->arena, &valid, (*check)->name);
    for (const pk_measure *measure = pk_measures; measure->name; measure++)
        pk_names_add_once(&run->arena, &valid, measure->name);
    return pk_fail(run->error, PK_BAD_USAGE, "there is no measure '%s'; %s",
                   pk_excerpt(&run->arena, name), pk_spelling_advice(&run->arena, name, &valid));
}

/* It has no unit if there is none of that name. */
static pk_study_measure describe(pk_arena *arena, const char *name) {
    static const char *const poolings[] = {[PK_ADDS_UP] = "total",
                                           [PK_GREATEST] = "greatest",
                                           [PK_LEAST] = "least",
                                           [PK_MEAN] = "mean"};
    static const char *const units[] = {
        [PK_MEASURE_LENGTH] = "mm", [PK_MEASURE_AREA] = "mm2",    [PK_MEASURE_ANGLE] = "radians",
        [PK_MEASURE_SHARE] = "%",   [PK_MEASURE_COUNT] = "count", [PK_MEASURE_NUMBER] = ""};
    tally own = tally_named(name);
    const pk_constraint *check = check_named(name);
    const pk_measure *measure = pk_measure_named(name);
    pk_study_measure described = {.name = name};
    if (own < TALLY_COUNT) {
        described.unit = TALLIES[own].unit;
        described.meaning = TALLIES[own].meaning;
    } else if (check) {
        described.unit = check->unit;
        described.meaning = pk_arena_printf(arena, "the audit's %s for this check: %s",
                                            poolings[check->pooling], check->fault);
    } else if (measure) {
        described.unit = units[measure->quantity];
        described.meaning = measure->meaning;
    }
    return described;
}

size_t pk_study_find_measure(const pk_study_record *record, const char *name) {
    size_t at = 0;
    while (at < record->measures.count && strcmp(record->measures.items[at].name, name) != 0)
        at++;
    return at;
}

static pk_status choose(pk_study *study, const char *name, pk_goal goal) {
    pk_run *run = study->reader;
    pk_study_record *record = &study->record;
    pk_study_measure described = describe(&run->arena, strcmp(name, "time") ? name : "seconds");
    if (!described.unit)
        return refuse_name(run, name);
    if (tally_named(name) == REFERENCE_DISTANCE && !record->reference)
        return pk_fail(run->error, PK_BAD_USAGE, "the measure '%s' needs --reference FILE", name);
    size_t at = pk_study_find_measure(record, described.name);
    if (at == record->measures.count)
        PK_PUSH(&run->arena, record->measures, described);
    pk_study_measure *measure = &record->measures.items[at];
    if (goal && measure->goal == -goal)
        return pk_fail(run->error, PK_BAD_USAGE, "'%s' cannot be both minimized and maximized",
                       name);
    if (!goal || measure->goal)
        return PK_OK;
    measure->goal = goal;
    for (size_t i = 0; i < record->measures.count; i++)
        measure->rank += record->measures.items[i].goal != PK_NO_GOAL;
    return PK_OK;
}

static pk_status choose_all(pk_study *study, pk_texts lists, pk_goal goal) {
    for (size_t i = 0; i < lists.count; i++) {
        char *list = pk_arena_printf(&study->reader->arena, "%s", lists.items[i]), *rest = NULL;
        for (char *name = strtok_r(list, ", ", &rest); name; name = strtok_r(NULL, ", ", &rest))
            PK_OR_RETURN(choose(study, name, goal));
    }
    return PK_OK;
}

pk_status pk_study_choose_measures(pk_study *study) {
    const pk_tune_options *options = &study->options;
    PK_OR_RETURN(choose_all(study, (pk_texts){(const char *[]){USUAL}, 1}, PK_NO_GOAL));
    if (options->reference)
        PK_OR_RETURN(choose(study, TALLIES[REFERENCE_DISTANCE].name, PK_MINIMIZE));
    PK_OR_RETURN(choose_all(study, options->minimize, PK_MINIMIZE));
    PK_OR_RETURN(choose_all(study, options->maximize, PK_MAXIMIZE));
    bool has_objective = false;
    for (size_t i = 0; i < study->record.measures.count; i++)
        has_objective |= study->record.measures.items[i].goal != PK_NO_GOAL;
    if (!has_objective)
        PK_OR_RETURN(choose_all(study, (pk_texts){(const char *[]){"violations,mean_shift"}, 1},
                                PK_MINIMIZE));
    return choose_all(study, options->also_measure, PK_NO_GOAL);
}

typedef struct pool {
    pk_pooling pooling;
    double value, weight;
} pool;

static void add_to_pool(pool *p, double value, double weight) {
    if (isnan(value) || (p->pooling == PK_MEAN && !(weight > 0)))
        return;
    if (p->pooling == PK_GREATEST || p->pooling == PK_LEAST)
        p->value =
            p->weight == 0 || (value > p->value) == (p->pooling == PK_GREATEST) ? value : p->value;
    else
        p->value += p->pooling == PK_MEAN ? value * weight : value;
    p->weight += p->pooling == PK_MEAN ? weight : 1;
}

static double pooled(pool p) {
    if (p.weight == 0)
        return p.pooling == PK_ADDS_UP ? 0 : NAN;
    return p.pooling == PK_MEAN ? p.value / p.weight : p.value;
}

static double over_layers(const pk_history *history, const char *check, pk_pooling pooling,
                          bool of_rate) {
    pool p = {.pooling = pooling};
    for (size_t i = 0; i < history->quality.count; i++) {
        const pk_quality_record *row = &history->quality.items[i];
        if (!row->skipped && strcmp(row->check, check) == 0)
            add_to_pool(&p, of_rate ? row->rate : row->value_pooled, row->items_tested);
    }
    return pooled(p);
}

static double of_feature(const pk_run *base, pk_arena *arena, const pk_judgement *judged,
                         const pk_measure *measure, size_t index) {
    const pk_feature *feature = &judged->map.features[index];
    const pk_limits *limits = &base->spec.limits[feature->rule];
    pk_measure_settings settings = pk_measure_settings_of(limits);
    if (!pk_measure_compares(measure))
        return pk_measure_feature(measure, arena, feature, &settings);
    pk_relatives ancestors = judged->lineage.ancestors[index];
    if (ancestors.count != 1)
        return NAN;
    pk_pairing pairing =
        pk_pair_paths(arena, &base->dataset.features[*ancestors.features], feature);
    return pk_measure_pairing(measure, arena, &pairing, &settings);
}

static double over_features(const pk_run *base, pk_arena *arena, const pk_judgement *judged,
                            const pk_measure *measure) {
    bool adds_up = measure->pooling == PK_POOL_SUM || measure->pooling == PK_POOL_SUM_LESS_HOLES;
    pool p = {.pooling = adds_up                                ? PK_ADDS_UP
                         : measure->pooling == PK_POOL_GREATEST ? PK_GREATEST
                                                                : PK_MEAN};
    double mm = base->spec.ground_per_mm;
    for (size_t f = 0; f < judged->map.feature_count; f++) {
        const pk_feature *feature = &judged->map.features[f];
        double length = pk_feature_length(feature);
        PK_SCRATCH_SCOPE(arena);
        add_to_pool(&p, of_feature(base, arena, judged, measure, f), length > 0 ? length : mm);
    }
    if (measure->quantity == PK_MEASURE_LENGTH || measure->quantity == PK_MEASURE_AREA)
        return pooled(p) / (measure->quantity == PK_MEASURE_AREA ? mm * mm : mm);
    return pooled(p) * (measure->quantity == PK_MEASURE_SHARE ? 100 : 1);
}

static double count_binding(const pk_history *history) {
    size_t count = 0;
    for (size_t i = 0; i < history->violations.count; i++)
        count += history->violations.items[i].binding;
    return (double)count;
}

static double distance_to_reference(const pk_study *study, pk_arena *arena, const pk_dataset *map) {
    double mm = study->yardstick.spec.ground_per_mm;
    bool *compared = PK_NEW(arena, bool, map->layer_count);
    for (size_t i = 0; i < map->layer_count; i++)
        compared[i] = study->reference.matches[i].result_layer != NULL;
    return pk_map_distance(arena, map, &study->reference.dataset, compared, REFERENCE_STEP_MM * mm,
                           REFERENCE_CAP_MM * mm) /
           mm;
}

void pk_study_take_measures(const pk_study *study, pk_arena *arena, const pk_outcome *own,
                            const pk_judgement *judged, double seconds, double *measures) {
    double tallies[TALLY_COUNT] = {
        [VIOLATIONS] = count_binding(&judged->history),
        [OWN_VIOLATIONS] = count_binding(&own->history),
        [OWN_MET] = own->history.met,
        [LOST_SHARE] = 100 * over_layers(&judged->history, "loss", PK_MEAN, true),
        [SECONDS] = seconds,
        [REFERENCE_DISTANCE] =
            study->record.reference ? distance_to_reference(study, arena, &judged->map) : NAN};
    for (size_t f = 0; f < own->map.feature_count; f++) {
        const pk_feature *feature = &own->map.features[f];
        tallies[VERTICES] += (double)pk_count_vertices(feature->paths, feature->path_count);
        tallies[FEATURES] += feature->path_count > 0;
    }
    for (size_t i = 0; i < own->history.states.count; i++)
        tallies[STATES] += own->history.states.items[i].operation != NULL;
    for (size_t m = 0; m < study->record.measures.count; m++) {
        const char *name = study->record.measures.items[m].name;
        const pk_constraint *check = check_named(name);
        double value =
            tally_named(name) < TALLY_COUNT ? tallies[tally_named(name)]
            : check ? over_layers(&judged->history, name, check->pooling, false)
                    : over_features(&study->yardstick, arena, judged, pk_measure_named(name));
        /* As it is stored, so that a study that is resumed goes on from the same numbers. */
        measures[m] = isfinite(value) ? rint(value * 1e6) / 1e6 : NAN;
    }
}
