#include "support/command.h"

#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

/* Only there to turn an endless run into a failed test. */
enum { PATIENCE_SECONDS = 600 };
enum { STATUS_NOT_STARTED = 127, STATUS_SIGNALLED = 128 };

static const char *drain(FILE *stream) {
    size_t bytes = (size_t)lseek(fileno(stream), 0, SEEK_END);
    char *text = scratch(bytes + 1, 1);
    bool whole = pread(fileno(stream), text, bytes, 0) == (ssize_t)bytes;
    require(fclose(stream) == 0 && whole, "cannot read what the command printed");
    return text;
}

static _Noreturn void become_command(char *const *words, FILE *out, FILE *err) {
    dup2(open("/dev/null", O_RDONLY), STDIN_FILENO);
    dup2(fileno(out), STDOUT_FILENO);
    dup2(fileno(err), STDERR_FILENO);
    alarm(PATIENCE_SECONDS);
    execv(words[0], words);
    _exit(STATUS_NOT_STARTED);
}

command_result run_arguments(const char *const *arguments) {
    size_t count = 0;
    while (arguments[count])
        count++;
    const char **words = scratch(count + 2, sizeof *words);
    words[0] = PK_TEST_COMMAND;
    memcpy(words + 1, arguments, count * sizeof *words);

    FILE *out = tmpfile();
    FILE *err = tmpfile();
    require(out && err, "cannot create temporary files");
    pid_t child = fork();
    if (child == 0)
        become_command((char *const *)words, out, err);
    int ending = 0;
    require(child > 0 && waitpid(child, &ending, 0) == child, "cannot run %s", words[0]);

    command_result result = {
        .status = WIFEXITED(ending) ? WEXITSTATUS(ending) : STATUS_SIGNALLED + WTERMSIG(ending),
        .out = drain(out),
        .err = drain(err),
    };
    require(result.status != STATUS_NOT_STARTED, "cannot start %s: is it built?", words[0]);
    /* The sanitizers exit with 1, which would pass for "the specification is not met". */
    require(!strstr(result.err, "Sanitizer") && !strstr(result.err, "runtime error:"), "%s",
            result.err);
    return result;
}

void check_status(command_result result, int expected, const char *file, int line) {
    if (result.status != expected)
        fail_at(file, line, "exit status %d, expected %d\n%s%s", result.status, expected,
                result.out, result.err);
}
