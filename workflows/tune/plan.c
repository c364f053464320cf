/* What a study is to run. All that can be refused is refused here, before the first trial. */
#include <ctype.h>
#include <inttypes.h>
#include <string.h>
#include <strings.h>

#include "base/secrets.h"
#include "reports/pages/markup.h"
#include "rules/resolve.h"
#include "rules/study/file.h"
#include "rules/study/variant.h"
#include "store/input/checksum.h"
#include "workflows/run/variants.h"
#include "workflows/tune/study.h"

enum { USUAL_MAX_TRIALS = 10000, TRIALS_PER_RANGE = 20 };

static const char *column_for(pk_arena *arena, const char *key) {
    static const char section[] = "constraints.";
    char *column = pk_arena_printf(arena, "%s", key);
    char *cut = strstr(column, section);
    if (cut)
        memmove(cut, cut + strlen(section), strlen(cut + strlen(section)) + 1);
    for (char *c = column; *c; c++)
        *c = (char)((unsigned char)*c < 0x80 && !isalnum((unsigned char)*c) ? '_' : *c);
    return column;
}

static bool is_taken(const pk_study_record *record, size_t factor, const char *column) {
    bool taken = pk_study_find_measure(record, column) < record->measures.count;
    for (size_t i = 0; i < factor; i++)
        taken |= strcasecmp(record->factors.items[i].column, column) == 0;
    return taken;
}

static void name_columns(pk_arena *arena, pk_study_record *record) {
    for (size_t i = 0; i < record->factors.count; i++) {
        pk_factor *factor = &record->factors.items[i];
        factor->column = column_for(arena, factor->key);
        while (is_taken(record, i, factor->column))
            factor->column = pk_arena_printf(arena, "%s_", factor->column);
    }
}

/* A variation of the caller's takes the place of the file's. */
static pk_status add_variations(pk_study *study) {
    pk_run *run = study->reader;
    pk_factors *factors = &study->record.factors;
    static const char origin[] = "--vary";
    for (size_t i = 0; i < study->options.variations.count; i++) {
        pk_factor factor;
        PK_OR_RETURN(pk_factor_read(&run->arena, study->options.variations.items[i], origin,
                                    study->rules, &factor, run->error));
        size_t at = 0;
        while (at < factors->count && strcmp(factors->items[at].key, factor.key) != 0)
            at++;
        if (at == factors->count)
            PK_PUSH(&run->arena, *factors, factor);
        else if (factors->items[at].origin == origin)
            return pk_fail(run->error, PK_BAD_USAGE, "--vary %s is given twice", factor.key);
        factors->items[at] = factor;
    }
    return factors->count ? PK_OK
                          : pk_fail(run->error, PK_BAD_USAGE,
                                    "nothing varies; give --vary KEY=A,B,C or a study file");
}

static pk_status settle_scale(pk_study *study) {
    pk_run *run = study->reader;
    for (size_t i = 0; i < study->record.factors.count && pk_rules_scale(study->rules) == 0; i++) {
        const pk_factor *factor = &study->record.factors.items[i];
        if (strcmp(factor->key, "scale") != 0)
            continue;
        PK_OR_RETURN(pk_factor_apply(&run->arena, factor, pk_factor_setting(factor, 0),
                                     study->rules, run->error));
        pk_warn(&run->monitor,
                "the base rules have no scale, so all trials are judged at the first, 1:%.0f",
                pk_rules_scale(study->rules));
    }
    return PK_OK;
}

static pk_status count_trials(pk_study *study) {
    pk_run *run = study->reader;
    const pk_tune_options *options = &study->options;
    size_t ranges = 0, most = options->max_trials ? options->max_trials : USUAL_MAX_TRIALS;
    double count = 1;
    for (size_t i = 0; i < study->record.factors.count; i++) {
        ranges += pk_factor_is_range(&study->record.factors.items[i]);
        count *= (double)study->record.factors.items[i].values.count;
    }
    if (!ranges && options->trials)
        return pk_fail(run->error, PK_BAD_USAGE,
                       "--trials needs a range, such as 0.1mm..0.4mm; lists give a full grid");
    if (ranges)
        count = (double)(options->trials ? options->trials : TRIALS_PER_RANGE * ranges);
    if (count > (double)most || count > UINT32_MAX)
        return pk_fail(run->error, PK_BAD_USAGE,
                       "the %s has %s trials, which is more than %s; --max-trials allows more",
                       ranges ? "study" : "grid", pk_grouped_text(&run->arena, count),
                       pk_grouped_text(&run->arena, pk_min((double)most, UINT32_MAX)));
    study->record.trial_count = (size_t)count;
    study->sample_count = ranges ? ((size_t)count + 1) / 2 : (size_t)count;
    study->record.seed = ranges ? options->seed : 0;
    return PK_OK;
}

static void make_room(pk_arena *arena, pk_study_record *record) {
    record->trials = PK_ZEROED(arena, pk_study_trial, record->trial_count);
    for (size_t i = 0; i < record->trial_count; i++) {
        record->trials[i].settings = PK_NEW(arena, double, record->factors.count);
        record->trials[i].measures = PK_NEW(arena, double, record->measures.count);
        for (size_t m = 0; m < record->measures.count; m++)
            record->trials[i].measures[m] = NAN;
    }
}

static const char *describe_design(pk_arena *arena, const pk_study_record *record) {
    const char *text =
        pk_arena_printf(arena, "%zu trials; seed %zu", record->trial_count, record->seed);
    for (size_t i = 0; i < record->factors.count; i++)
        text = pk_arena_printf(arena, "%s; %s=%s", text, record->factors.items[i].key,
                               record->factors.items[i].written);
    for (size_t i = 0; i < record->measures.count; i++) {
        const pk_study_measure *measure = &record->measures.items[i];
        const char *goal = measure->goal == PK_MINIMIZE ? "minimize" : "maximize";
        text = pk_arena_printf(
            arena, "%s%s %s%s", text, i ? "," : ";", measure->name,
            measure->rank ? pk_arena_printf(arena, " [%zu. %s]", measure->rank, goal) : "");
    }
    return text;
}

pk_status pk_study_plan(pk_study *study) {
    pk_run *run = study->reader;
    pk_study_record *record = &study->record;
    PK_OR_RETURN(pk_rules_borrow(study->given_rules, &study->rules, run->error));
    if (study->options.study_file)
        PK_OR_RETURN(pk_study_file_read(&run->arena, &study->options, study->rules,
                                        &record->factors, run->error));
    record->reference = pk_shown_name(&study->reader->arena, study->options.reference);
    PK_OR_RETURN(add_variations(study));
    PK_OR_RETURN(settle_scale(study));
    PK_OR_RETURN(count_trials(study));
    PK_OR_RETURN(pk_study_choose_measures(study));
    name_columns(&run->arena, record);
    make_room(&run->arena, record);
    record->design = describe_design(&run->arena, record);
    return PK_OK;
}

static pk_status add_probe(pk_study *study, const pk_factor *factor, double setting) {
    pk_run *run = study->reader;
    PK_PUSH(&run->arena, study->probes, NULL);
    pk_rules **probe = &study->probes.items[study->probes.count - 1];
    pk_status status = pk_rules_borrow(study->rules, probe, run->error);
    return status || !factor ? status
                             : pk_factor_apply(&run->arena, factor, setting, *probe, run->error);
}

static pk_status add_probes(pk_study *study) {
    PK_OR_RETURN(add_probe(study, NULL, 0));
    for (size_t i = 0; i < study->record.factors.count; i++) {
        const pk_factor *factor = &study->record.factors.items[i];
        if (pk_factor_is_range(factor)) {
            PK_OR_RETURN(add_probe(study, factor, factor->low));
            PK_OR_RETURN(add_probe(study, factor, factor->high));
        }
        for (size_t k = 0; k < factor->values.count; k++)
            PK_OR_RETURN(add_probe(study, factor, (double)k));
    }
    return PK_OK;
}

void pk_study_drop_probes(pk_study *study) {
    for (size_t i = 0; i < study->probes.count; i++)
        pk_rules_free(study->probes.items[i]);
    study->probes.count = 0;
}

/* Digests the rules of every probe, since a value may name a file of rules. */
static const char *digest_rules(pk_study *study) {
    pk_arena *arena = &study->reader->arena;
    uint64_t digest = PK_EMPTY_DIGEST;
    for (size_t i = 0; i < study->probes.count; i++) {
        PK_SCRATCH_SCOPE(arena);
        const char *yaml = pk_rules_digest_text(arena, study->probes.items[i]);
        digest = pk_digest(digest, yaml, strlen(yaml));
    }
    return pk_arena_printf(arena, "%016" PRIx64, digest);
}

pk_status pk_study_read(pk_study *study) {
    pk_run *run = study->reader;
    pk_status status = add_probes(study);
    pk_variant *variants = PK_ZEROED(&run->arena, pk_variant, study->probes.count);
    for (size_t i = 0; i < study->probes.count; i++)
        variants[i].rules = study->probes.items[i];
    if (!status)
        status = pk_variants_read(run, variants, study->probes.count);
    if (!status)
        study->record.rules_digest = digest_rules(study);
    pk_study_drop_probes(study);
    return status;
}
