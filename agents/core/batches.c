#include "agents/core/batches.h"

#include <stdlib.h>
#include <string.h>

#include "agents/core/search.h"
#include "agents/core/state_record.h"
#include "agents/line/editable_ranges.h"

/* Bounds the reports that wait in memory, and the time between two calls to `progress`. */
enum { MOST_TASKS_IN_A_BATCH = 1024, COLOURS = 64 };

typedef struct entry {
    uint32_t task;
    uint32_t colour; /* tasks of one colour are out of each other's sight */
    double length;
} entry;

typedef PK_LIST(entry) entry_list;

typedef struct schedule {
    pk_scheduler *scheduler;
    pk_task_list tasks;
    pk_result_handler *handle;
    void *context;
    const entry *batch;
    pk_search_result *reports;
    entry_list postponed;
    size_t done;
} schedule;

/* For each piece, a bit for each colour that looks at it, and for each that may change it. */
typedef struct claims {
    uint64_t *readers, *writers;
} claims;

static uint32_t claim_colour(pk_arena *scratch, const pk_world *world, const pk_task *task,
                             claims claimed) {
    pk_editable_ranges ranges = pk_editable_ranges_of(scratch, world, task);
    pk_box_list boxes = pk_boxes_of(scratch, world, ranges);
    pk_index_list read = pk_piece_index_find(scratch, &world->pieces, boxes.items, boxes.count);
    pk_index_list written = {0};
    for (size_t i = 0; i < ranges.count; i++)
        pk_map_pieces_of(scratch, &world->map, ranges.items[i].reach.stretch, &written);
    uint64_t taken = 0;
    for (size_t i = 0; i < read.count; i++)
        taken |= claimed.writers[read.items[i]];
    for (size_t i = 0; i < written.count; i++)
        taken |= claimed.readers[written.items[i]] | claimed.writers[written.items[i]];
    if (taken == UINT64_MAX)
        return COLOURS;
    uint32_t colour = (uint32_t)__builtin_ctzll(~taken);
    for (size_t i = 0; i < read.count; i++)
        claimed.readers[read.items[i]] |= (uint64_t)1 << colour;
    for (size_t i = 0; i < written.count; i++)
        claimed.writers[written.items[i]] |= (uint64_t)1 << colour;
    return colour;
}

/* Long tasks start first, so that no thread is left alone with one at the end. */
static int by_colour_and_length(const void *a, const void *b) {
    const entry *first = a;
    const entry *second = b;
    if (first->colour != second->colour)
        return first->colour < second->colour ? -1 : 1;
    if (first->length != second->length)
        return first->length > second->length ? -1 : 1;
    return first->task < second->task ? -1 : 1;
}

static void colour_entries(schedule *s, entry_list entries) {
    pk_arena *scratch = s->scheduler->scratch;
    const pk_world *world = &s->scheduler->world;
    pk_arena_mark start = pk_arena_here(scratch);
    claims claimed = {PK_ZEROED(scratch, uint64_t, world->map.piece_count),
                      PK_ZEROED(scratch, uint64_t, world->map.piece_count)};
    for (size_t i = 0; i < entries.count; i++) {
        const pk_task *task = &s->tasks.items[entries.items[i].task];
        pk_arena_mark mark = pk_arena_here(scratch);
        if (task->mode != PK_MODE_MEASURE)
            entries.items[i].colour = claim_colour(scratch, world, task, claimed);
        pk_arena_rewind(scratch, mark);
    }
    pk_arena_rewind(scratch, start);
    qsort(entries.items, entries.count, sizeof(entry), by_colour_and_length);
}

static void run_one(void *context, pk_worker *worker, size_t index) {
    schedule *s = context;
    const pk_task *task = &s->tasks.items[s->batch[index].task];
    s->reports[index] = (task->act ? task->act : pk_search)(&worker->scratch, &worker->outbox,
                                                            &s->scheduler->world, task);
}

/* Lines move after the colours are given, so a task may have been overtaken all the same. */
static bool is_stale(pk_scheduler *scheduler, const pk_search_result *report,
                     uint32_t edits_before) {
    const pk_world *world = &scheduler->world;
    pk_arena_mark mark = pk_arena_here(scheduler->scratch);
    pk_index_list pieces =
        pk_piece_index_find(scheduler->scratch, &world->pieces, report->boxes, report->box_count);
    bool stale = false;
    for (size_t i = 0; i < pieces.count; i++)
        stale |= world->pieces.edited_at[pieces.items[i]] > edits_before;
    pk_arena_rewind(scheduler->scratch, mark);
    return stale;
}

static void land(pk_scheduler *scheduler, const pk_search_result *report) {
    if (report->states.count > 1)
        pk_history_add_states(scheduler->arena, scheduler->history, report);
    for (size_t i = 0; i < report->states.count; i++) {
        const pk_state_record *state = &report->states.items[i];
        for (size_t e = 0; e < state->change_count; e++)
            pk_world_edit(&scheduler->world, scheduler->scratch, state->changes[e].arc,
                          state->changes[e].track);
    }
}

static void run_batch(schedule *s, const entry *batch, size_t count) {
    pk_scheduler *scheduler = s->scheduler;
    uint32_t edits_before = scheduler->world.edit_count;
    s->batch = batch;
    pk_pool_run(scheduler->pool, scheduler->arena, count, run_one, s);
    for (size_t i = 0; i < count; i++) {
        const pk_search_result *report = &s->reports[i];
        if (report->changed && is_stale(scheduler, report, edits_before)) {
            s->postponed.items[s->postponed.count++] = batch[i];
            continue;
        }
        land(scheduler, report);
        if (s->handle)
            s->handle(scheduler, s->context, batch[i].task, report);
        s->done++;
    }
    pk_scheduler_progress(scheduler, (double)s->done / (double)s->tasks.count);
}

void pk_run_tasks(pk_scheduler *scheduler, pk_task_list tasks, pk_result_handler *handle,
                  void *context) {
    pk_arena *scratch = scheduler->scratch;
    pk_arena_mark mark = pk_arena_here(scratch);
    schedule s = {.scheduler = scheduler, .tasks = tasks, .handle = handle, .context = context};
    s.reports = PK_NEW(scratch, pk_search_result, MOST_TASKS_IN_A_BATCH);
    entry_list waiting = {PK_ZEROED(scratch, entry, tasks.count), tasks.count, tasks.count};
    s.postponed.items = PK_NEW(scratch, entry, tasks.count);
    for (uint32_t t = 0; t < tasks.count; t++) {
        const pk_task *task = &tasks.items[t];
        waiting.items[t].task = t;
        for (size_t r = 0; r < task->reach_count && task->mode != PK_MODE_MEASURE; r++)
            waiting.items[t].length += task->reaches[r].stretch.to - task->reaches[r].stretch.from;
    }
    /* The first task of a batch is never stale, so each pass lands at least one. */
    while (waiting.count && !scheduler->cancelled) {
        colour_entries(&s, waiting);
        for (size_t first = 0, end = 1; first < waiting.count && !scheduler->cancelled;
             first = end++) {
            while (end < waiting.count && end - first < MOST_TASKS_IN_A_BATCH &&
                   waiting.items[end].colour == waiting.items[first].colour)
                end++;
            run_batch(&s, waiting.items + first, end - first);
        }
        memcpy(waiting.items, s.postponed.items, s.postponed.count * sizeof(entry));
        waiting.count = s.postponed.count;
        s.postponed.count = 0;
    }
    pk_arena_rewind(scratch, mark);
}
