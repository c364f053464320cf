/* Callers built against another release pass shorter or longer structs. Each is allocated at
 * exactly its size, so AddressSanitizer finds any read past it. */
#include <stdlib.h>
#include <string.h>

#include "perkal/perkal.h"
#include "support/query.h"
#include "support/writers.h"

/* `whole` as a caller with `size` bytes of it has it. Members that are unknown here are not zero.
 */
static void *resized(const void *whole, size_t whole_size, size_t size) {
    size_t bytes = size < sizeof size ? sizeof size : size;
    void *copy = memset(scratch(1, bytes), 0xA5, bytes);
    memcpy(copy, whole, bytes < whole_size ? bytes : whole_size);
    return memcpy(copy, &size, sizeof size);
}

#define RESIZED(whole, size) resized(&(whole), sizeof(whole), size)
#define CUT_BEFORE(whole, member) RESIZED(whole, offsetof(__typeof__(whole), member))
#define LENGTHENED(whole) RESIZED(whole, sizeof(whole) + 16)

static pk_error error;

static void release_rules(void *rules) {
    pk_rules_free(rules);
}

static pk_rules *rules_from(const char *source) {
    pk_rules *rules = NULL;
    assert_int_equal(pk_rules_load(source, &rules, &error), PK_OK);
    return defer(rules, release_rules);
}

static void check_refused(pk_status status, const char *type) {
    assert_int_equal(status, PK_BAD_USAGE);
    assert_contains(error.message, text_of("sizeof(%s)", type));
}

static const char *measured(const pk_job *job, const pk_measure_options *options) {
    char *text = NULL;
    require(!pk_measure_files(job, NULL, options, &text, &error), "%s", error.message);
    return defer(text, free);
}

static void a_job_may_end_after_its_context(void **state) {
    (void)state;
    prepare_writers();
    pk_job job = job_of(WRITERS);
    const char *expected = measured(&job, NULL);
    assert_string_equal(measured(LENGTHENED(job), NULL), expected);
    job.encoding = "no such encoding";
    assert_string_equal(measured(CUT_BEFORE(job, encoding), NULL), expected);
    char *text = NULL;
    check_refused(pk_measure_files(CUT_BEFORE(job, context), NULL, NULL, &text, &error), "pk_job");
}

static void missing_measure_options_take_their_defaults(void **state) {
    (void)state;
    prepare_writers();
    pk_job job = job_of(WRITERS);
    pk_measure_options options = {.size = sizeof options, .measures = "length"};
    const char *expected = measured(&job, &options);
    assert_string_equal(measured(&job, LENGTHENED(options)), expected);
    options.format = PK_TABLE_JSON;
    assert_string_equal(measured(&job, CUT_BEFORE(options, format)), expected);
    assert_string_equal(measured(&job, CUT_BEFORE(options, measures)), measured(&job, NULL));
    char *text = NULL;
    check_refused(pk_measure_files(&job, NULL, RESIZED(options, sizeof(size_t) - 1), &text, &error),
                  "pk_measure_options");
}

static const char *audited(const pk_job *job, const pk_audit_options *options) {
    char *text = NULL;
    require(!pk_audit(job, rules_from("rules.yaml"), options, NULL, &text, &error), "%s",
            error.message);
    return defer(text, free);
}

static void missing_audit_options_take_their_defaults(void **state) {
    (void)state;
    prepare_writers();
    pk_job job = job_of(WRITERS);
    job.output = NULL;
    pk_audit_options options = {.format = PK_TABLE_CSV};
    assert_contains(audited(&job, LENGTHENED(options)), "name,layer,");
    assert_string_equal(audited(&job, CUT_BEFORE(options, format)), audited(&job, NULL));
    check_refused(pk_audit(&job, rules_from("rules.yaml"), RESIZED(options, 0), NULL, NULL, &error),
                  "pk_audit_options");
}

static void missing_tune_options_take_their_defaults(void **state) {
    (void)state;
    prepare_writers();
    pk_job job = job_of(WRITERS);
    const pk_rules *rules = rules_from("rules.yaml");
    pk_tune_options options = {.variations = {(const char *[]){"search.max_states=5,10"}, 1},
                               .max_trials = 1};
    assert_int_equal(pk_tune(&job, rules, LENGTHENED(options), &error), PK_BAD_USAGE);
    assert_contains(error.message, "--max-trials");
    assert_int_equal(pk_tune(&job, rules, CUT_BEFORE(options, max_trials), &error), PK_OK);
    assert_int_equal(count_rows(job.output, "perkal_trials"), 2);
    check_refused(pk_tune(&job, rules, RESIZED(options, 0), &error), "pk_tune_options");
    check_refused(pk_tune(&job, rules, NULL, &error), "pk_tune_options");
}

static double violate_without_context(void *context, const pk_stretch_view *segment) {
    (void)segment;
    return context ? 0 : 2;
}

static void a_constraint_may_end_after_its_measure(void **state) {
    (void)state;
    prepare_writers();
    pk_rules *rules = rules_from("rules.yaml");
    pk_own_constraint own = {.name = "mine",
                             .fault = "it is mine",
                             .measure = violate_without_context,
                             .context = rules};
    check_refused(pk_rules_add_constraint(rules, CUT_BEFORE(own, measure), &error),
                  "pk_own_constraint");
    assert_int_equal(pk_rules_add_constraint(rules, CUT_BEFORE(own, remedies), &error), PK_OK);
    own.name = "newer";
    assert_int_equal(pk_rules_add_constraint(rules, LENGTHENED(own), &error), PK_OK);
    assert_int_equal(pk_rules_set(rules, "constraints.shape.limits={mine: 1, newer: 1}", &error),
                     PK_OK);
    pk_job job = job_of(WRITERS);
    assert_int_equal(pk_generalize(&job, rules, NULL, &error), PK_OK);
    assert_true(count_rows(job.output, "perkal_violations WHERE constraint_name = 'mine'") > 0);
    assert_int_equal(count_rows(job.output, "perkal_violations WHERE constraint_name = 'newer'"),
                     0);
}

static void draw_nothing(void *context, const pk_stretch_view *stretch, double *arguments,
                         pk_sketch *sketch) {
    (void)context, (void)stretch, (void)arguments, (void)sketch;
}

static void an_operator_may_end_after_its_function(void **state) {
    (void)state;
    pk_rules *rules = rules_from(NULL);
    pk_own_operator own = {.name = "mine", .purposes = PK_THINS, .apply = draw_nothing};
    check_refused(pk_rules_add_operator(rules, CUT_BEFORE(own, apply), &error), "pk_own_operator");
    assert_int_equal(pk_rules_add_operator(rules, CUT_BEFORE(own, context), &error), PK_OK);
    own.name = "newer";
    assert_int_equal(pk_rules_add_operator(rules, LENGTHENED(own), &error), PK_OK);
    assert_int_equal(pk_rules_set(rules, "operators.D=[mine, newer]", &error), PK_OK);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        sandbox_test(a_job_may_end_after_its_context),
        sandbox_test(missing_measure_options_take_their_defaults),
        sandbox_test(missing_audit_options_take_their_defaults),
        sandbox_test(missing_tune_options_take_their_defaults),
        sandbox_test(a_constraint_may_end_after_its_measure),
        scratch_test(an_operator_may_end_after_its_function),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
