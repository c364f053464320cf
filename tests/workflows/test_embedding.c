/* The library inside a program that has threads, and a use for GDAL, of its own. */
#include <cpl_conv.h>
#include <pthread.h>

#include "support/writers.h"

typedef struct side_job {
    pk_job job;
    pk_status status;
    pthread_t thread;
} side_job;

static void *make_map(void *context) {
    side_job *own = context;
    own->status = run_writer(WRITERS, &own->job, NULL);
    return NULL;
}

static void runs_on_several_threads_do_not_disturb_each_other(void **state) {
    (void)state;
    prepare_writers();
    side_job side_jobs[4];
    for (size_t i = 0; i < COUNT_OF(side_jobs); i++) {
        side_jobs[i].job = job_of(WRITERS);
        side_jobs[i].job.output = text_of("out/%zu.gpkg", i);
        assert_int_equal(pthread_create(&side_jobs[i].thread, NULL, make_map, &side_jobs[i]), 0);
    }
    for (size_t i = 0; i < COUNT_OF(side_jobs); i++)
        pthread_join(side_jobs[i].thread, NULL);
    for (size_t i = 0; i < COUNT_OF(side_jobs); i++) {
        assert_int_equal(side_jobs[i].status, PK_OK);
        assert_string_equal(sketch_of(side_jobs[i].job.output), sketch_of("stored.gpkg"));
    }
    assert_int_equal(count_files("out"), COUNT_OF(side_jobs));
}

static void count_message(CPLErr kind, CPLErrorNum number, const char *text) {
    (void)kind, (void)number, (void)text;
    ++*(int *)CPLGetErrorHandlerUserData();
}

static void the_callers_gdal_is_left_as_it_was(void **state) {
    (void)state;
    prepare_writers();
    int messages = 0;
    CPLPushErrorHandlerEx(count_message, &messages);
    CPLSetThreadLocalConfigOption("OGR_SQLITE_JOURNAL", "WAL");
    pk_job job = job_of(WRITERS);
    assert_int_equal(run_writer(WRITERS, &job, NULL), PK_OK);
    write_file("in.gpkg", "SQLite format 3");
    assert_int_equal(run_writer(WRITERS, &job, NULL), PK_BAD_INPUT);
    assert_int_equal(messages, 0);
    CPLError(CE_Warning, CPLE_AppDefined, "the caller's own");
    CPLPopErrorHandler();
    assert_int_equal(messages, 1);
    assert_string_equal(CPLGetThreadLocalConfigOption("OGR_SQLITE_JOURNAL", ""), "WAL");
    assert_null(CPLGetThreadLocalConfigOption("OGR_SQLITE_PRAGMA", NULL));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        sandbox_test(runs_on_several_threads_do_not_disturb_each_other),
        sandbox_test(the_callers_gdal_is_left_as_it_was),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
