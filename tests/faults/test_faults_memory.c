/* Allocations that fail, one place in the source at a time. The linker routes the library's calls
 * through the wrappers here, and LeakSanitizer finds whatever a failure strands. Each call is tried
 * at a sample of its places; PERKAL_TEST_EFFORT=100 tries them all. */
#include <gdal.h>
#include <pthread.h>
#include <sqlite3.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/arena.h"
#include "perkal/perkal.h"
#include "support/query.h"
#include "support/random.h"
#include "support/writers.h"

enum { SLOTS = 1 << 14, PLACES_PER_CALL = 10 };

static struct {
    pthread_mutex_t lock;
    bool is_surveying, has_failed;
    const void
        *seen[SLOTS]; /* a hash set, kept from call to call so that no place is tried twice */
    const void *places[SLOTS]; /* new in this survey */
    size_t place_count;
    const void *doomed;
} heap = {.lock = PTHREAD_MUTEX_INITIALIZER};

static void note(const void *place) {
    size_t slot = (uintptr_t)place % SLOTS;
    while (heap.seen[slot] && heap.seen[slot] != place)
        slot = (slot + 1) % SLOTS;
    if (!heap.seen[slot])
        heap.seen[slot] = heap.places[heap.place_count++] = place;
}

static bool fails_at(const void *place) {
    pthread_mutex_lock(&heap.lock);
    if (heap.is_surveying)
        note(place);
    bool fails = place == heap.doomed;
    heap.has_failed |= fails;
    pthread_mutex_unlock(&heap.lock);
    return fails;
}

#define FAILS_HERE fails_at(__builtin_return_address(0))
// NOLINTBEGIN(bugprone-macro-parentheses)
#define WRAP(name, failure, parameters, arguments)                                                 \
    void *__real_##name parameters;                                                                \
    void *__wrap_##name parameters {                                                               \
        return FAILS_HERE ? (failure, NULL) : __real_##name arguments;                             \
    }
// NOLINTEND(bugprone-macro-parentheses)

WRAP(malloc, (void)0, (size_t bytes), (bytes))
WRAP(calloc, (void)0, (size_t count, size_t size), (count, size))
WRAP(strdup, (void)0, (const char *text), (text))
WRAP(open_memstream, (void)0, (char **text, size_t *length), (text, length))
WRAP(pk_arena_alloc, pk_arena_fail(a), (pk_arena * a, size_t count, size_t size), (a, count, size))
WRAP(pk_arena_zeroed, pk_arena_fail(a), (pk_arena * a, size_t count, size_t size), (a, count, size))
WRAP(pk_arena_copy, pk_arena_fail(a), (pk_arena * a, const void *items, size_t count, size_t size),
     (a, items, count, size))
WRAP(pk_arena_grow, pk_arena_fail(a), (pk_arena * a, void *items, size_t *capacity, size_t size),
     (a, items, capacity, size))

char *__wrap_pk_arena_printf(pk_arena *arena, const char *format, ...) {
    if (FAILS_HERE)
        pk_arena_fail(arena);
    va_list values;
    va_start(values, format);
    size_t bytes = (size_t)vsnprintf(NULL, 0, format, values) + 1;
    va_end(values);
    char *text = __real_pk_arena_alloc(arena, bytes, 1);
    va_start(values, format);
    (void)vsnprintf(text, bytes, format, values);
    va_end(values);
    return text;
}

static size_t open_handles(void) {
    GDALDatasetH *datasets = NULL;
    int count = 0;
    GDALGetOpenDatasets(&datasets, &count);
    return (size_t)count + count_files("/proc/self/fd");
}

static void fail_each_place(const writer *chosen) {
    pk_job job = job_of(chosen);
    pk_error error;
    heap.place_count = 0;
    heap.is_surveying = true;
    pk_status status = run_writer(chosen, &job, &error);
    heap.is_surveying = false;
    require(!status, "%s", error.message);
    size_t handles = open_handles();
    size_t stride = heap.place_count / seed_count(PLACES_PER_CALL) + 1;
    for (size_t i = 0; i < heap.place_count; i += stride) {
        plant_earlier_output(chosen);
        heap.has_failed = false;
        heap.doomed = heap.places[i];
        status = run_writer(chosen, &job, &error);
        heap.doomed = NULL;
        if (!heap.has_failed) /* a place that is passed once in a process */
            continue;
        /* A study records a trial that fails, and goes on. */
        require(status == PK_NO_MEMORY || (chosen->grows && !status),
                "%s, place %zu: status %d: %s", chosen->output, i, status,
                status ? error.message : "");
        check_nothing_lost(chosen);
        require(open_handles() == handles, "%s, place %zu: a file is left open", chosen->output, i);
    }
    if (stride == 1)
        print_message("%s: all %zu new places\n", chosen->output, heap.place_count);
}

static pk_status summarize(char **text, pk_error *error) {
    return pk_summarize("stored.gpkg", PK_SUMMARY_TEXT, text, error);
}

static pk_status explain(char **text, pk_error *error) {
    return pk_explain_feature("stored.gpkg", "roads", 1, PK_SUMMARY_TEXT, text, error);
}

static pk_status read_everything(const pk_job *job, const pk_rules *rules, pk_error *error) {
    pk_job both = *job;
    both.inputs = (const char *[]){job->inputs[0], "stored.gpkg"};
    both.input_count = 2;
    char *texts[5] = {0};
    pk_status status = pk_measure_files(&both, rules, NULL, &texts[0], error);
    status = status ? status : summarize(&texts[1], error);
    status = status ? status : explain(&texts[2], error);
    status = status ? status : pk_rules_show(rules, PK_RULES_YAML, &texts[3], error);
    status = status ? status : pk_rules_json_schema(&texts[4], error);
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        free(texts[i]);
    return status ? status : pk_rules_try(job, rules, error);
}

static void a_failed_allocation_is_an_error_that_loses_and_strands_nothing(void **state) {
    (void)state;
    prepare_writers();
    for (const writer *chosen = WRITERS; chosen->input; chosen++)
        fail_each_place(chosen);
    fail_each_place(&(writer){"in.gpkg", "out/unused", .call = read_everything});
}

/* With every kind of step that the example's rules ask for. */
static void so_it_is_on_the_example_island(void **state) {
    (void)state;
    if (seed_count(1) == 1)
        skip();
    writer island = *WRITERS;
    island.input = PK_TEST_SOURCE_DIR "/examples/island.gpkg";
    static const char *const RULES[] = {"island", "blana-series"};
    for (size_t i = 0; i < COUNT_OF(RULES); i++) {
        write_file("rules.yaml",
                   text_of("extends: %s/examples/%s.yaml\n", PK_TEST_SOURCE_DIR, RULES[i]));
        empty_out();
        fail_each_place(&island);
    }
}

typedef struct nesting {
    pk_arena named, unnamed;
    pk_status inner;
} nesting;

static pk_status fail_in_unnamed(void *context) {
    pk_arena_fail(&((nesting *)context)->unnamed);
}

static pk_status try_within(void *context) {
    nesting *both = context;
    both->inner = pk_arena_try(&both->named, NULL, fail_in_unnamed, both, NULL);
    return PK_OK;
}

static void no_failure_jumps_over_the_innermost_try(void **state) {
    (void)state;
    nesting both = {0};
    assert_int_equal(pk_arena_try(&both.named, &both.unnamed, try_within, &both, NULL), PK_OK);
    assert_int_equal(both.inner, PK_NO_MEMORY);
    assert_null(both.unnamed.on_failure);
}

enum { DEEPEST = 40 };

typedef struct deep_nesting {
    pk_arena arenas[DEEPEST + 1];
    pk_status statuses[DEEPEST];
    size_t depth;
} deep_nesting;

/* Each try brings in one more arena. The innermost work asks too much of the outermost arena. */
static pk_status nest_deeper(void *context) {
    deep_nesting *nest = context;
    size_t depth = nest->depth++;
    if (depth == DEEPEST)
        pk_arena_alloc(&nest->arenas[0], SIZE_MAX, 2);
    else
        nest->statuses[depth] =
            pk_arena_try(&nest->arenas[depth], &nest->arenas[depth + 1], nest_deeper, nest, NULL);
    return PK_OK;
}

static void a_try_guards_the_arenas_of_any_number_of_outer_tries(void **state) {
    (void)state;
    deep_nesting nest = {0};
    nest_deeper(&nest);
    for (size_t i = 0; i < DEEPEST; i++)
        assert_int_equal(nest.statuses[i], i + 1 == DEEPEST ? PK_NO_MEMORY : PK_OK);
    for (size_t i = 0; i <= DEEPEST; i++)
        assert_null(nest.arenas[i].on_failure);
}

static sqlite3_mem_methods sqlite_heap;
static size_t sqlite_calls, sqlite_doomed_call;

static void *sqlite_allocate(int bytes) {
    return ++sqlite_calls == sqlite_doomed_call ? NULL : sqlite_heap.xMalloc(bytes);
}

static void fail_each_sqlite_call(pk_status (*read)(char **text, pk_error *error)) {
    char *whole = NULL;
    sqlite_calls = 0;
    assert_int_equal(read(&whole, NULL), PK_OK);
    defer(whole, free);
    size_t calls = sqlite_calls;
    for (size_t call = calls, stride = calls / seed_count(40) + 1; call > stride; call -= stride) {
        char *text = NULL;
        pk_error error;
        sqlite_calls = 0;
        sqlite_doomed_call = call;
        pk_status status = read(&text, &error);
        sqlite_doomed_call = 0;
        require(status ? status == PK_NO_MEMORY && !text : strcmp(text, whole) == 0,
                "call %zu: status %d: %s", call, status, status ? error.message : text);
        free(text);
    }
}

static void when_sqlite_lacks_memory_an_answer_is_whole_or_an_error(void **state) {
    (void)state;
    prepare_writers();
    fail_each_sqlite_call(summarize);
    fail_each_sqlite_call(explain);
}

int main(void) {
    sqlite3_config(SQLITE_CONFIG_GETMALLOC, &sqlite_heap);
    sqlite3_mem_methods failing = sqlite_heap;
    failing.xMalloc = sqlite_allocate;
    sqlite3_config(SQLITE_CONFIG_MALLOC, &failing);
    const struct CMUnitTest tests[] = {
        sandbox_test(a_failed_allocation_is_an_error_that_loses_and_strands_nothing),
        sandbox_test(so_it_is_on_the_example_island),
        cmocka_unit_test(no_failure_jumps_over_the_innermost_try),
        cmocka_unit_test(a_try_guards_the_arenas_of_any_number_of_outer_tries),
        sandbox_test(when_sqlite_lacks_memory_an_answer_is_whole_or_an_error),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
