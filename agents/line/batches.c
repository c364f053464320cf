#include "agents/line/batches.h"

#include "agents/line/editable_ranges.h"
#include "agents/line/solid_ink.h"
#include "base/sort.h"

/* Bounds the results that wait in memory, and the time between two calls to `progress`. */
enum { MOST_IN_A_BATCH = 1024, COLOURS = 64 };

typedef struct entry {
    uint32_t agent;
    uint32_t colour; /* agents of one colour are out of each other's sight */
    double length;
} entry;

typedef PK_LIST(entry) entry_list;

typedef struct schedule {
    pk_scheduler *scheduler;
    pk_agent_list agents;
    pk_result_handler *handle;
    const entry *batch;
    pk_search_result *results;
    entry_list postponed;
    size_t done;
} schedule;

/* For each piece, a bit for each colour that looks at it, and for each that may change it. */
typedef struct claims {
    uint64_t *readers, *writers;
} claims;

static uint32_t claim_colour(pk_arena *scratch, const pk_world *world, const pk_agent *agent,
                             claims claimed) {
    pk_editable_ranges ranges = pk_editable_ranges_of(scratch, world, agent);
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

/* Long agents start first, so that no thread is left alone with one at the end. */
static int by_colour_and_length(const void *one, const void *other) {
    const entry *a = one, *b = other;
    return PK_IN_TURN(PK_COMPARE(a->colour, b->colour), PK_COMPARE(b->length, a->length),
                      PK_COMPARE(a->agent, b->agent));
}

static void colour_entries(schedule *s, entry_list entries) {
    pk_arena *scratch = s->scheduler->scratch;
    const pk_world *world = s->scheduler->world;
    pk_arena_mark start = pk_arena_here(scratch);
    claims claimed = {PK_ZEROED(scratch, uint64_t, world->map.piece_count),
                      PK_ZEROED(scratch, uint64_t, world->map.piece_count)};
    for (size_t i = 0; i < entries.count; i++) {
        const pk_agent *agent = &s->agents.items[entries.items[i].agent];
        PK_SCRATCH_SCOPE(scratch);
        if (agent->mode != PK_MODE_MEASURE)
            entries.items[i].colour = claim_colour(scratch, world, agent, claimed);
    }
    pk_arena_rewind(scratch, start);
    qsort(entries.items, entries.count, sizeof(entry), by_colour_and_length);
}

static void run_one(void *context, pk_worker *worker, size_t index) {
    schedule *s = context;
    const pk_agent *agent = &s->agents.items[s->batch[index].agent];
    PK_SCRATCH_SCOPE(&worker->scratch);
    pk_search search = pk_run_loop(&worker->scratch, s->scheduler, agent);
    s->results[index] = pk_search_result_of(&worker->outbox, &search);
}

/* Lines move after the colours are given, so an agent may have been overtaken all the same. */
static bool is_stale(pk_scheduler *scheduler, const pk_search_result *result,
                     uint32_t edits_before) {
    const pk_world *world = scheduler->world;
    pk_arena_mark mark = pk_arena_here(scheduler->scratch);
    pk_index_list pieces = pk_piece_index_find(scheduler->scratch, &world->pieces,
                                               result->boxes.items, result->boxes.count);
    bool stale = false;
    for (size_t i = 0; i < pieces.count; i++)
        stale |= world->pieces.edited_at[pieces.items[i]] > edits_before;
    pk_arena_rewind(scheduler->scratch, mark);
    /* Agents out of each other's sight still draw on the area of one ring. */
    for (size_t i = 0; i < result->gains.count; i++) {
        pk_area_gain own = result->gains.items[i];
        pk_face face = world->rings.items[own.ring].face;
        bool was_changed = face.area != own.found;
        face.area += own.gain;
        stale |= was_changed &&
                 ((own.gain < 0 && face.area < face.limits->min_area) ||
                  (face.limits->hard[PK_FAMILY_SHAPE] && pk_face_change(&face) > face.max_change));
    }
    return stale;
}

static void run_batch(schedule *s, const entry *batch, size_t count) {
    pk_scheduler *scheduler = s->scheduler;
    uint32_t edits_before = scheduler->world->edit_count;
    s->batch = batch;
    pk_pool_run(scheduler->pool, scheduler->arena, count, run_one, s);
    for (size_t i = 0; i < count; i++) {
        const pk_search_result *result = &s->results[i];
        if (result->changed && is_stale(scheduler, result, edits_before)) {
            s->postponed.items[s->postponed.count++] = batch[i];
            continue;
        }
        if (result->states.count > 1)
            pk_record_search(scheduler, result);
        if (s->handle)
            s->handle(scheduler, &s->agents.items[batch[i].agent], result);
        s->done++;
    }
    pk_scheduler_progress(scheduler, (double)s->done / (double)s->agents.count);
}

void pk_wake_side_by_side(pk_scheduler *scheduler, pk_agent_list agents,
                          pk_result_handler *handle) {
    pk_arena *scratch = scheduler->scratch;
    PK_SCRATCH_SCOPE(scratch);
    schedule s = {.scheduler = scheduler, .agents = agents, .handle = handle};
    s.results = PK_NEW(scratch, pk_search_result, MOST_IN_A_BATCH);
    entry_list waiting = {PK_ZEROED(scratch, entry, agents.count), 0, agents.count};
    s.postponed.items = PK_NEW(scratch, entry, agents.count);
    for (uint32_t t = 0; t < agents.count; t++) {
        const pk_agent *agent = &agents.items[t];
        if (pk_reaches_solid_ink(scratch, scheduler->world, agent->reaches, agent->reach_count))
            continue;
        entry *own = &waiting.items[waiting.count++];
        own->agent = t;
        for (size_t r = 0; r < agent->reach_count && agent->mode != PK_MODE_MEASURE; r++)
            own->length += agent->reaches[r].stretch.to - agent->reaches[r].stretch.from;
    }
    scheduler->woken += waiting.count;
    s.done = agents.count - waiting.count;
    /* The first agent of a batch is never stale, so each pass lands at least one. */
    while (waiting.count && !scheduler->cancelled) {
        colour_entries(&s, waiting);
        for (size_t first = 0, end = 1; first < waiting.count && !scheduler->cancelled;
             first = end++) {
            while (end < waiting.count && end - first < MOST_IN_A_BATCH &&
                   waiting.items[end].colour == waiting.items[first].colour)
                end++;
            run_batch(&s, waiting.items + first, end - first);
        }
        memcpy(waiting.items, s.postponed.items, s.postponed.count * sizeof(entry));
        waiting.count = s.postponed.count;
        s.postponed.count = 0;
    }
}
