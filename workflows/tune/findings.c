/* The findings of a study: the Pareto front, the best compromise, and each factor's effect. */
#include <string.h>

#include "base/number.h"
#include "workflows/tune/study.h"

enum { RANGE_LEVELS = 4, LEVEL_DIGITS = 4 };
static const double FAVOURITE_WEIGHT = 5;
/* The sum of the shortfalls decides where the greatest does not. */
static const double SUM_WEIGHT = 0.05;

double *pk_study_shortfalls(pk_arena *arena, const pk_study_record *record, size_t count,
                            size_t favourite, bool repeatable) {
    double *greatest = PK_ZEROED(arena, double, count), *sums = PK_ZEROED(arena, double, count);
    for (size_t m = 0; m < record->measures.count; m++) {
        const pk_study_measure *objective = &record->measures.items[m];
        if (!objective->goal)
            continue;
        size_t column = repeatable && strcmp(objective->name, "seconds") == 0
                            ? pk_study_find_measure(record, "states")
                            : m;
        double sign = (double)objective->goal, best = INFINITY, worst = -INFINITY;
        for (size_t i = 0; i < count; i++) {
            best = fmin(best, sign * record->trials[i].measures[column]);
            worst = fmax(worst, sign * record->trials[i].measures[column]);
        }
        double weight = favourite && objective->rank != favourite ? 1 / FAVOURITE_WEIGHT : 1;
        for (size_t i = 0; i < count; i++) {
            double behind = sign * record->trials[i].measures[column] - best;
            double shortfall = weight * behind / (worst > best ? worst - best : 1);
            greatest[i] = fmax(greatest[i], shortfall);
            sums[i] += shortfall;
        }
    }
    for (size_t i = 0; i < count; i++)
        greatest[i] += SUM_WEIGHT * sums[i];
    return greatest;
}

static bool dominates(const pk_study_record *record, size_t one, size_t other) {
    bool better = false;
    for (size_t m = 0; m < record->measures.count; m++) {
        pk_goal goal = record->measures.items[m].goal;
        double lead =
            (double)goal * (record->trials[other].measures[m] - record->trials[one].measures[m]);
        if (goal && lead < 0)
            return false;
        better |= lead > 0;
    }
    return better;
}

static void mark_front(pk_arena *arena, pk_study_record *record, const double *shortfalls) {
    size_t *front = PK_NEW(arena, size_t, record->trial_count), count = 0;
    for (size_t i = 0; i < record->trial_count; i++) {
        bool joins = !isnan(shortfalls[i]);
        for (size_t k = 0; joins && k < count; k++)
            joins = !dominates(record, front[k], i);
        record->trials[i].on_front = joins;
        if (!joins)
            continue;
        size_t kept = 0;
        for (size_t k = 0; k < count; k++) {
            record->trials[front[k]].on_front = !dominates(record, i, front[k]);
            if (record->trials[front[k]].on_front)
                front[kept++] = front[k];
        }
        front[kept] = i;
        count = kept + 1;
    }
}

/* If violations are minimized, a trial with none is preferred to any compromise. */
static bool is_spotless(const pk_study_record *record, size_t trial) {
    size_t violations = pk_study_find_measure(record, "violations");
    return record->measures.items[violations].goal == PK_MINIMIZE &&
           record->trials[trial].measures[violations] == 0;
}

/* Its id, or 0. */
static size_t best_of_front(const pk_study_record *record, const double *shortfalls) {
    size_t best_id = 0;
    for (size_t i = 0; i < record->trial_count; i++) {
        if (!record->trials[i].on_front)
            continue;
        int lead = best_id ? is_spotless(record, i) - is_spotless(record, best_id - 1) : 1;
        if (lead > 0 || (lead == 0 && shortfalls[i] < shortfalls[best_id - 1]))
            best_id = i + 1;
    }
    return best_id;
}

static const char *level_text(pk_arena *arena, const pk_factor *factor, size_t level) {
    if (!pk_factor_is_range(factor))
        return factor->values.items[level];
    double step = (factor->high - factor->low) / RANGE_LEVELS;
    double start = factor->low + (double)level * step;
    return pk_arena_printf(arena, "%s..%s%s", pk_rounded_text(arena, start, LEVEL_DIGITS),
                           pk_rounded_text(arena, start + step, LEVEL_DIGITS), factor->unit);
}

static size_t level_of(const pk_factor *factor, double setting) {
    if (!pk_factor_is_range(factor))
        return (size_t)setting;
    double share = (setting - factor->low) / (factor->high - factor->low);
    return (size_t)pk_min(share * RANGE_LEVELS, RANGE_LEVELS - 1);
}

/* The search is left out, since it crowds around the best and would tilt every mean. */
static void add_effects(pk_arena *arena, const pk_study *study, size_t k, size_t m,
                        pk_effects *effects) {
    const pk_study_record *record = &study->record;
    const pk_factor *factor = &record->factors.items[k];
    size_t level_count = pk_factor_is_range(factor) ? RANGE_LEVELS : factor->values.count;
    pk_effect *levels = PK_ZEROED(arena, pk_effect, level_count);
    double count = 0, mean = 0, variation = 0, between = 0;
    for (size_t i = 0; i < study->sample_count; i++) {
        double value = record->trials[i].measures[m], setting = record->trials[i].settings[k];
        if (isnan(value))
            continue;
        pk_effect *level = &levels[level_of(factor, setting)];
        level->least = level->trials ? pk_min(level->least, value) : value;
        level->greatest = level->trials ? pk_max(level->greatest, value) : value;
        double trials = (double)++level->trials, apart = value - mean;
        level->mean += (value - level->mean) / trials;
        level->position +=
            ((factor->unit ? pk_factor_number(factor, setting) : setting) - level->position) /
            trials;
        mean += apart / ++count;
        variation += apart * (value - mean);
    }
    for (size_t l = 0; l < level_count; l++)
        between += (double)levels[l].trials * (levels[l].mean - mean) * (levels[l].mean - mean);
    for (size_t l = 0; l < level_count; l++) {
        levels[l].factor = factor;
        levels[l].measure = record->measures.items[m].name;
        levels[l].level = level_text(arena, factor, l);
        levels[l].explained = variation > 0 ? between / variation : NAN;
        if (levels[l].trials)
            PK_PUSH(arena, *effects, levels[l]);
    }
}

void pk_study_conclude(pk_study *study) {
    pk_arena *arena = &study->reader->arena;
    PK_SCRATCH_SCOPE(arena);
    pk_effects effects = {0};
    for (size_t k = 0; k < study->record.factors.count; k++)
        for (size_t m = 0; m < study->record.measures.count; m++)
            add_effects(arena, study, k, m, &effects);
    const double *shortfalls =
        pk_study_shortfalls(arena, &study->record, study->record.trial_count, 0, false);
    mark_front(arena, &study->record, shortfalls);
    size_t best_id = best_of_front(&study->record, shortfalls);
    pk_study_write_findings(&study->reader->tables, &study->record, best_id, effects);
}
