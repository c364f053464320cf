/* Every query of docs/queries.md, as the page has it, on a map whose answers are known. */
#include <fnmatch.h>
#include <sqlite3.h>
#include <string.h>

#include "support/sandbox.h"
#include "support/story.h"

#define MAP "map.gpkg"

/* Shell patterns, in the page's order, with | after each column and ; after each row. */
static const struct {
    const char *heading, *pattern;
} ANSWERS[] = {
    {"Which checks does the map fail?", "*roads|separation|[1-9]|[1-9]|;*"},
    {"Where must I edit by hand?", "*roads|[12]|separation|inherited|*,-9000|;*"},
    {"What is missing", "land|2|eliminated|size.min_area||;land|4|eliminated|keep||;"},
    {"Which islands came nearest", "land|2|0.09|0.25|;"},
    {"How much was each layer thinned?", "land|4|2|24|*|;roads|2|2|4|4|;"},
    {"How much of the source was illegible?", "A|1|[23].?|;*D|*"},
    {"Which operators earn their place?", "*eliminate|1|1|0|;*"},
    {"What was done to one feature?", "*|{*}|kept*|segment|A|;*"},
    {"Which files was the map made from?", "in.gpkg|[0-9a-f][0-9a-f]*|;"},
};

static int add_row(void *context, int count, char **values, char **names) {
    (void)names;
    const char **answer = context;
    for (int i = 0; i < count; i++)
        *answer = text_of("%s%s|", *answer, values[i] ? values[i] : "");
    *answer = text_of("%s;", *answer);
    return 0;
}

static const char *answer_to(const char *sql) {
    const char *answer = "";
    sqlite3 *database = NULL;
    sqlite3_open_v2(MAP, &database, SQLITE_OPEN_READONLY, NULL);
    if (sqlite3_exec(database, sql, add_row, &answer, NULL) != SQLITE_OK)
        answer = text_of("%s", sqlite3_errmsg(database));
    sqlite3_close(database);
    return answer;
}

static void each_query_gives_its_answer(void **state) {
    (void)state;
    static const char FENCE[] = "```sql\n";
    write_story_map(MAP);
    const char *page = read_file(PK_TEST_SOURCE_DIR "/docs/queries.md");
    for (size_t i = 0; i < COUNT_OF(ANSWERS); i++) {
        const char *heading = strstr(page, ANSWERS[i].heading);
        const char *start = strstr(page, FENCE);
        require(heading && start && heading < start, "the next query is not '%s'",
                ANSWERS[i].heading);
        start += strlen(FENCE);
        page = strstr(start, "```");
        require(page, "'%s' has no end", ANSWERS[i].heading);
        const char *answer = answer_to(text_of("%.*s", (int)(page - start), start));
        require(fnmatch(ANSWERS[i].pattern, answer, 0) == 0, "%s gives %s", ANSWERS[i].heading,
                answer);
    }
    assert_null(strstr(page, FENCE));
}

int main(void) {
    const struct CMUnitTest tests[] = {sandbox_test(each_query_gives_its_answer)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
