/* The command as a process: on a terminal, under Ctrl-C, and with no room on the disk. */
#define _GNU_SOURCE // NOLINT: pseudo-terminals and the size of a pipe

#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "support/layers.h"

/* Standard error goes to `messages`, which this closes. */
static pid_t start(int messages, rlim_t most_file_bytes) {
    pid_t child = fork();
    if (child == 0) {
        dup2(open("/dev/null", O_WRONLY), STDOUT_FILENO);
        dup2(messages, STDERR_FILENO);
        (void)signal(SIGINT, SIG_DFL);
        setenv("TERM", "xterm", true);
        setrlimit(RLIMIT_FSIZE, &(struct rlimit){most_file_bytes, most_file_bytes});
        execl(PK_TEST_COMMAND, "perkal", "generalize", "in.gpkg", "--scale", "1:1000000", "-o",
              "map.gpkg", NULL);
        _exit(EXIT_FAILURE);
    }
    require(child > 0, "cannot start the command");
    close(messages);
    return child;
}

static const char *read_to_end(int messages) {
    const char *text = "";
    char chunk[4096];
    for (ssize_t count; (count = read(messages, chunk, sizeof chunk)) > 0;)
        text = text_of("%s%.*s", text, (int)count, chunk);
    close(messages);
    return text;
}

static int ending_of(pid_t child) {
    int ending = 0;
    assert_int_equal(waitpid(child, &ending, 0), child);
    return ending;
}

static void write_road(void) {
    write_features("in.gpkg", "roads", {"LINESTRING (0 0, 5000 10, 9000 0)", NULL});
}

static void a_terminal_gets_a_bar_that_is_taken_away(void **state) {
    (void)state;
    write_road();
    int terminal = posix_openpt(O_RDWR | O_NOCTTY);
    require(terminal >= 0 && !grantpt(terminal) && !unlockpt(terminal), "no pseudo-terminal");
    pid_t child = start(open(ptsname(terminal), O_WRONLY | O_NOCTTY), RLIM_INFINITY);
    const char *shown = read_to_end(terminal);
    assert_int_equal(ending_of(child), 0);
    assert_contains(shown, "####] 100% writing the history");
    assert_string_equal(strrchr(shown, '\r'), "\r\033[K");
}

/* Its warnings overfill a pipe, so the command cannot get ahead of the signal. */
static void ctrl_c_leaves_nothing(void **state) {
    (void)state;
    enum { NAME_BYTES = 900 };
    int messages[2];
    assert_int_equal(pipe2(messages, O_CLOEXEC), 0);
    int pipe_bytes = fcntl(messages[0], F_SETPIPE_SZ, 1);
    for (int i = 0; i < pipe_bytes / NAME_BYTES + 3; i++)
        write_layer("in.gpkg", text_of("empty%0*d", NAME_BYTES, i), NULL, 0);
    pid_t child = start(messages[1], RLIM_INFINITY);
    char first;
    assert_int_equal(read(messages[0], &first, 1), 1);
    kill(child, SIGINT);
    assert_contains(read_to_end(messages[0]), "perkal: interrupted; nothing was written\n");
    int ending = ending_of(child);
    assert_true(WIFSIGNALED(ending) && WTERMSIG(ending) == SIGINT);
    assert_int_equal(count_files("."), 1);
}

static void a_full_disk_is_a_system_failure_and_leaves_nothing(void **state) {
    (void)state;
    /* Too little for the GeoPackage's own tables, for the layer, and for the history. */
    static const rlim_t sizes[] = {8 << 10, 80 << 10, 120 << 10};
    write_road();
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        int messages[2];
        assert_int_equal(pipe2(messages, O_CLOEXEC), 0);
        pid_t child = start(messages[1], sizes[i]);
        assert_contains(read_to_end(messages[0]), "perkal: map.gpkg: cannot be written: ");
        int ending = ending_of(child);
        assert_true(WIFEXITED(ending));
        assert_int_equal(WEXITSTATUS(ending), 3);
        assert_int_equal(count_files("."), 1);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        sandbox_test(a_terminal_gets_a_bar_that_is_taken_away),
        sandbox_test(ctrl_c_leaves_nothing),
        sandbox_test(a_full_disk_is_a_system_failure_and_leaves_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
