/* The commands of docs/guide.md, run as they are written. */
#include <string.h>
#include <unistd.h>

#include "support/command.h"
#include "support/query.h"

enum { MOST_WORDS = 32 };

static void run_line(char *line) {
    const char *words[MOST_WORDS] = {0};
    char *rest = NULL;
    strtok_r(line, " ", &rest);
    for (size_t i = 0; i + 1 < MOST_WORDS && (i == 0 || words[i - 1]); i++)
        words[i] = strtok_r(NULL, " ", &rest);
    assert_status(run_arguments(words), 0);
}

static void every_command_of_the_guide_works(void **state) {
    (void)state;
    assert_int_equal(symlink(PK_TEST_SOURCE_DIR "/examples", "examples"), 0);
    char *rest = NULL;
    size_t count = 0;
    for (char *line = strtok_r(read_file(PK_TEST_SOURCE_DIR "/docs/guide.md"), "\n", &rest); line;
         line = strtok_r(NULL, "\n", &rest))
        if (strncmp(line, "perkal ", strlen("perkal ")) == 0) {
            run_line(line);
            count++;
        }
    assert_true(count >= 8);
    assert_true(file_exists("sheets/index.html"));
    assert_int_equal(count_rows("sheets/1000000.gpkg", "roads WHERE class = 'secondary'"), 0);
    assert_true(count_rows("sheets/500000.gpkg", "perkal_lineage WHERE fate = 'merged'") > 0);
    assert_true(count_rows("blana/1000000.gpkg", "lakes") <
                count_rows("blana/500000.gpkg", "lakes"));
}

int main(void) {
    const struct CMUnitTest tests[] = {sandbox_test(every_command_of_the_guide_works)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
