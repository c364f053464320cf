/* Every kind of GeoPackage that Perkal writes, before GDAL's validator of the standard. */
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "support/layers.h"
#include "support/writers.h"

/* The validator of GDAL 3.6 reads the wrong bit as the flag of an empty geometry, and so faults
 * GDAL's own files under requirement 152. That is excused only if it faults the input too. */
static const char VALIDATE[] =
    "import glob, sys\n"
    "from osgeo_utils.samples.validate_gpkg import check\n"
    "def judge(path):\n"
    "    return check(path, abort_at_first_error=False, extra_checks=True, warning_as_error=True)\n"
    "excused = [fault for fault in judge('in.gpkg') if fault[0] == 152]\n"
    "paths = glob.glob('out/*.gpkg')\n"
    "faults = [(path, fault) for path in paths for fault in judge(path) if fault not in excused]\n"
    "sys.exit(str(faults) if faults else len(paths) != int(sys.argv[1]))\n";

/* Debian's Python, since that is the one with Debian's GDAL. */
static void validate_out(size_t expected_count) {
    const char *count = text_of("%zu", expected_count);
    pid_t child = fork();
    if (child == 0)
        _exit(execl(PK_TEST_PYTHON, PK_TEST_PYTHON, "-c", VALIDATE, count, NULL));
    int ending = 0;
    assert_int_equal(waitpid(child, &ending, 0), child);
    assert_int_equal(ending, 0);
}

static void write_and_validate(void) {
    size_t count = 0;
    for (const writer *chosen = WRITERS; chosen->input; chosen++) {
        if (strstr(chosen->output, ".zip")) /* Shapefiles refuse a layer of mixed geometry */
            continue;
        pk_job job = job_of(chosen);
        pk_error error;
        require(!run_writer(chosen, &job, &error), "%s", error.message);
        for (size_t i = 0; file_of(chosen, i); i++)
            count += strstr(file_of(chosen, i), ".gpkg") != NULL;
    }
    validate_out(count);
}

static void the_validator_accepts_every_kind_of_file(void **state) {
    (void)state;
    prepare_writers();
    write_and_validate();
}

static void it_accepts_them_with_odd_geometry(void **state) {
    (void)state;
    prepare_writers();
    write_features("in.gpkg", "odd", {"LINESTRING Z (0 9000 1, 4000 9000 2)", NULL},
                   {"LINESTRING M (0 11000 1, 4000 11000 2)", NULL}, {"POLYGON EMPTY", NULL},
                   {"POINT EMPTY", NULL},
                   {"GEOMETRYCOLLECTION (POINT (0 13000), LINESTRING (0 15000, 4000 15000))", NULL},
                   {"CIRCULARSTRING (0 17000, 2000 19000, 4000 17000)", NULL});
    write_layer("in.gpkg", "empty", NULL, 0);
    write_file("rules.yaml", "scale: 1:1000000\nseries: [{scale: 1:1000000}, {scale: 1:2000000}]");
    pk_job job = job_of(WRITERS);
    job.output = "stored.gpkg";
    assert_int_equal(run_writer(WRITERS, &job, NULL), PK_OK);
    write_and_validate();
}

int main(void) {
    const struct CMUnitTest tests[] = {
        sandbox_test(the_validator_accepts_every_kind_of_file),
        sandbox_test(it_accepts_them_with_odd_geometry),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
