/* Runs trials side by side, each on a thread and in an arena of its own. Whatever touches GDAL, the
 * study's file or the caller stays on the caller's thread: loading, storing and releasing. */
#include <pthread.h>
#include <stdatomic.h>
#include <string.h>
#include <time.h>

#include "base/thread_pool.h"
#include "rules/resolve.h"
#include "rules/study/variant.h"
#include "workflows/run/variants.h"
#include "workflows/tune/study.h"

enum { STAGE_BYTES = 64, PATIENCE_NANOSECONDS = 200000000, SECOND = 1000000000 };
/* The findings are kept up to date, but for no more than this share of the time. */
static const double CONCLUDING_SHARE = 0.01;

typedef struct pk_trial_pool trial_pool;

typedef struct slot {
    trial_pool *pool;
    bool busy, has_thread;
    bool finished; /* under the pool's lock */
    pthread_t thread;
    size_t index;
    pk_run run;
    pk_status status;
    pk_error error;
    pk_generalization made;
    pk_judgement judged;
    pk_trial_details details;
    double *measures;
} slot;

struct pk_trial_pool {
    const pk_study *study;
    pthread_mutex_t lock;
    pthread_cond_t finishing;
    atomic_bool cancelled;
    slot *slots;
    size_t slot_count;
    size_t recalled, done; /* trials: before this call, and in all */
    double started, last_finish, next_conclusion;
};

static double processor_seconds(void) {
    struct timespec now = {0};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / SECOND;
}

static bool may_go_on(void *context, const char *stage, double share) {
    (void)stage, (void)share;
    return !atomic_load(&((trial_pool *)context)->cancelled);
}

static void tally_operators(pk_arena *arena, const pk_history *history, pk_trial_details *details) {
    for (size_t i = 0; i < history->states.count; i++) {
        const pk_state_record *state = &history->states.items[i];
        if (!state->operation)
            continue;
        const pk_agent_record *agent = &history->agents.items[state->agent_id - 1];
        const char *class_name = agent->class_name ? agent->class_name : agent->kind;
        size_t at = 0;
        while (at < details->operators.count &&
               (strcmp(details->operators.items[at].operation, state->operation) != 0 ||
                strcmp(details->operators.items[at].class_name, class_name) != 0))
            at++;
        if (at == details->operators.count)
            PK_PUSH(arena, details->operators,
                    (pk_operator_tally){class_name, state->operation, 0, 0});
        details->operators.items[at].tried++;
        details->operators.items[at].accepted += state->accepted;
    }
}

static pk_status make_and_judge(void *context) {
    slot *own = context;
    const pk_study *study = own->pool->study;
    pk_run *run = &own->run;
    const pk_outcome *outcome = &own->made.outcome;
    double started = processor_seconds();
    PK_OR_RETURN(pk_run_generalize(run, &own->made));
    double seconds = processor_seconds() - started;
    PK_OR_RETURN(pk_study_judge(study, run, outcome, &own->judged));
    own->measures = PK_NEW(&run->arena, double, study->record.measures.count);
    pk_study_take_measures(study, &run->arena, outcome, &own->judged, seconds, own->measures);
    own->details.by_own = (pk_judged_map){&outcome->map, &outcome->history};
    own->details.by_base = (pk_judged_map){&own->judged.map, &own->judged.history};
    own->details.clippings = pk_study_clip(study, &run->arena, &outcome->map, &run->spec, NULL);
    tally_operators(&run->arena, &outcome->history, &own->details);
    return PK_OK;
}

static void *work(void *context) {
    slot *own = context;
    if (!own->status)
        own->status = pk_arena_try(&own->run.arena, NULL, make_and_judge, own, &own->error);
    pthread_mutex_lock(&own->pool->lock);
    own->finished = true;
    pthread_cond_signal(&own->pool->finishing);
    pthread_mutex_unlock(&own->pool->lock);
    return NULL;
}

static pk_status apply_factors(slot *own, pk_rules *rules, bool presets) {
    const pk_study_record *record = &own->pool->study->record;
    for (size_t k = 0; k < record->factors.count; k++)
        if (pk_factor_is_preset(&record->factors.items[k]) == presets)
            PK_OR_RETURN(pk_factor_apply(&own->run.arena, &record->factors.items[k],
                                         record->trials[own->index].settings[k], rules,
                                         &own->error));
    return PK_OK;
}

static pk_status load(void *context) {
    slot *own = context;
    const pk_study *study = own->pool->study;
    pk_rules **rules = pk_run_own_rules(&own->run);
    PK_OR_RETURN(pk_rules_borrow(study->rules, rules, &own->error));
    PK_OR_RETURN(apply_factors(own, *rules, true));
    PK_OR_RETURN(apply_factors(own, *rules, false));
    own->made.rules = *rules;
    own->details.rules = pk_rules_yaml(&own->run.arena, *rules);
    PK_OR_RETURN(pk_variant_adopt(&own->run, study->reader, *rules));
    own->run.sorts_features = true;
    return pk_run_select(&own->run, *rules);
}

static void start(trial_pool *pool, slot *own, size_t index) {
    *own = (slot){.pool = pool, .busy = true, .index = index};
    pk_run *run = &own->run;
    pk_run_start(run, pool->study->reader->job, &own->error);
    run->job.threads = 1;
    run->job.history = PK_HISTORY_FULL; /* a trial counts its states */
    run->job.progress = may_go_on;
    run->job.warning = NULL;
    run->job.context = pool;
    own->status = pk_arena_try(&run->arena, NULL, load, own, &own->error);
    own->has_thread = pthread_create(&own->thread, NULL, work, own) == 0;
    if (!own->has_thread)
        work(own);
}

static void release(slot *own) {
    if (own->has_thread)
        pthread_join(own->thread, NULL);
    pk_run_release(&own->run);
    *own = (slot){0};
}

static pk_status commit(pk_study *study, slot *own) {
    trial_pool *pool = study->pool;
    pk_run *reader = study->reader;
    pk_study_trial *trial = &study->record.trials[own->index];
    if (own->status) {
        own->details.error = own->error.message;
        pk_warn(&reader->monitor, "trial %zu failed: %s", own->index + 1, own->error.message);
    } else {
        memcpy(trial->measures, own->measures, study->record.measures.count * sizeof(double));
    }
    trial->done = true;
    pool->done++;
    pool->last_finish = pk_clock_seconds();
    pk_arena_mark mark = pk_arena_here(&reader->arena);
    pk_database_script(&reader->tables, "BEGIN IMMEDIATE");
    pk_study_add_trial(&reader->tables, &reader->arena, &study->record, own->index, &own->details);
    double now = pk_clock_seconds();
    if (now >= pool->next_conclusion) {
        pk_study_conclude(study);
        pool->next_conclusion = now + (pk_clock_seconds() - now) / CONCLUDING_SHARE;
    }
    pk_database_script(&reader->tables, "COMMIT");
    pk_arena_rewind(&reader->arena, mark);
    return pk_study_check_writing(study);
}

static pk_status tell_progress(pk_study *study) {
    const trial_pool *pool = study->pool;
    size_t total = study->record.trial_count;
    char left[STAGE_BYTES / 2] = "", stage[2 * STAGE_BYTES];
    if (pool->done > pool->recalled && pool->done < total) {
        double each = (pool->last_finish - pool->started) / (double)(pool->done - pool->recalled);
        double seconds = pk_max(1, each * (double)(total - pool->done) -
                                       pk_min(each, pk_clock_seconds() - pool->last_finish));
        double unit = seconds < 100 ? 1 : seconds < 6000 ? 60 : 3600;
        (void)snprintf(left, sizeof left, ", %.0f %s left", seconds / unit,
                       unit == 1    ? "s"
                       : unit == 60 ? "min"
                                    : "h");
    }
    (void)snprintf(stage, sizeof stage, "%zu of %zu trials%s", pool->done, total, left);
    const pk_job *job = &study->reader->job;
    if (!job->progress || job->progress(job->context, stage, (double)pool->done / (double)total))
        return PK_OK;
    return pk_fail(study->reader->error, PK_CANCELLED, "cancelled");
}

static slot *find_finished(const trial_pool *pool) {
    for (size_t i = 0; i < pool->slot_count; i++)
        if (pool->slots[i].finished)
            return &pool->slots[i];
    return NULL;
}

/* NULL after a moment in which none finished, so that the caller can be asked whether to go on. */
static slot *await_one(trial_pool *pool) {
    struct timespec until = {0};
    clock_gettime(CLOCK_REALTIME, &until);
    until.tv_sec += (until.tv_nsec + PATIENCE_NANOSECONDS) / SECOND;
    until.tv_nsec = (until.tv_nsec + PATIENCE_NANOSECONDS) % SECOND;
    pthread_mutex_lock(&pool->lock);
    if (!find_finished(pool))
        (void)pthread_cond_timedwait(&pool->finishing, &pool->lock, &until);
    slot *finished = find_finished(pool);
    pthread_mutex_unlock(&pool->lock);
    return finished;
}

static trial_pool *open_pool(const pk_study *study) {
    pk_arena *arena = &study->reader->arena;
    pk_thread_pool threads;
    pk_pool_start(&threads, study->reader->job.threads);
    trial_pool *pool = PK_NEW(arena, trial_pool, 1);
    *pool = (trial_pool){.study = study,
                         .lock = PTHREAD_MUTEX_INITIALIZER,
                         .finishing = PTHREAD_COND_INITIALIZER,
                         .slots = PK_ZEROED(arena, slot, threads.count),
                         .slot_count = threads.count,
                         .started = pk_clock_seconds()};
    for (size_t i = 0; i < study->record.trial_count; i++)
        pool->recalled += study->record.trials[i].done;
    pool->done = pool->recalled;
    return pool;
}

pk_status pk_study_run_trials(pk_study *study, size_t first, size_t end) {
    trial_pool *pool = study->pool = study->pool ? study->pool : open_pool(study);
    for (size_t next = first, running = 0;;) {
        pk_status status = tell_progress(study);
        for (size_t i = 0; !status && i < pool->slot_count; i++) {
            while (next < end && study->record.trials[next].done)
                next++;
            if (next < end && !pool->slots[i].busy) {
                start(pool, &pool->slots[i], next++);
                running++;
            }
        }
        if (status || !running)
            return status;
        slot *finished = await_one(pool);
        if (!finished)
            continue;
        status = commit(study, finished);
        release(finished);
        running--;
        if (status)
            return status;
    }
}

void pk_study_stop_trials(pk_study *study) {
    trial_pool *pool = study->pool;
    if (!pool)
        return;
    atomic_store(&pool->cancelled, true);
    for (size_t i = 0; i < pool->slot_count; i++)
        release(&pool->slots[i]);
    pthread_cond_destroy(&pool->finishing);
    pthread_mutex_destroy(&pool->lock);
    study->pool = NULL;
}
