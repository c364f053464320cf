#include "console.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

static const char FILLED[] = "##############################";
static const char ERASE_LINE[] = "\r\033[K";
static const int STOP_SIGNALS[] = {SIGINT, SIGTERM, SIGHUP};

/* Global, since a signal handler takes no context. */
static volatile sig_atomic_t stop_signal; // NOLINT(*-avoid-non-const-global-variables)

static void note_stop(int number) {
    stop_signal = number;
}

/* Each handler serves once, so that a second Ctrl-C ends the process on the spot. A signal that was
 * ignored, as under nohup, stays ignored. */
static void handle_stops(void (*handler)(int)) {
    struct sigaction action = {.sa_handler = handler, .sa_flags = (int)(SA_RESETHAND | SA_RESTART)};
    sigemptyset(&action.sa_mask);
    for (size_t i = 0; i < sizeof STOP_SIGNALS / sizeof *STOP_SIGNALS; i++) {
        struct sigaction before;
        if (sigaction(STOP_SIGNALS[i], NULL, &before) == 0 && before.sa_handler != SIG_IGN)
            sigaction(STOP_SIGNALS[i], &action, NULL);
    }
}

static void erase_bar(pk_cli_console *console) {
    if (console->shown[0])
        (void)fputs(ERASE_LINE, stderr);
    console->shown[0] = '\0';
}

/* The bar is cut to this width, since a line that wraps cannot be erased. */
static int terminal_width(void) {
    struct winsize size = {0};
    return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col - 1
                                                                           : PK_CLI_LINE_BYTES;
}

static void draw_bar(pk_cli_console *console, const char *stage, int percent) {
    const int width = (int)strlen(FILLED);
    char line[PK_CLI_LINE_BYTES];
    (void)snprintf(line, sizeof line, "[%-*.*s] %3d%% %s", width, percent * width / 100, FILLED,
                   percent, stage);
    if (strcmp(line, console->shown) == 0)
        return;
    memcpy(console->shown, line, sizeof line);
    (void)fprintf(stderr, "\r%.*s\033[K", terminal_width(), line);
}

static bool on_progress(void *context, const char *stage, double share) {
    pk_cli_console *console = context;
    if (console->is_timed)
        pk_cli_timings_enter(&console->timings, stage);
    double done = share > 0 ? share : 0;
    int percent = done < 1 ? (int)(100 * done) : 100;
    if (console->has_bar)
        draw_bar(console, stage, percent);
    if (console->has_log)
        pk_cli_progress_log_note(&console->log, stage, percent);
    return !stop_signal;
}

static void on_warning(void *context, const char *message) {
    pk_cli_console *console = context;
    if (console->quiet)
        return;
    erase_bar(console);
    (void)fprintf(stderr, "perkal: warning: %s\n", message);
}

static void on_summary(void *context, const char *text, const char *json) {
    pk_cli_console *console = context;
    free(console->summary);
    console->summary = strdup(console->in_json ? json : text);
}

static bool is_standard_output(const char *output) {
    return output && (strcmp(output, "-") == 0 || strncmp(output, "-.", 2) == 0);
}

static bool terminal_can_redraw(void) {
    const char *kind = getenv("TERM"); // NOLINT(concurrency-mt-unsafe): no thread runs yet
    return isatty(STDERR_FILENO) && !(kind && strcmp(kind, "dumb") == 0);
}

pk_job pk_cli_begin_job(const pk_cli_arguments *arguments, pk_cli_console *console) {
    *console = (pk_cli_console){.quiet = arguments->quiet,
                                .has_bar = (arguments->progress || !arguments->quiet) &&
                                           terminal_can_redraw(),
                                .has_log = arguments->progress && !terminal_can_redraw(),
                                .is_timed = arguments->timings,
                                .in_json = arguments->json,
                                .results = is_standard_output(arguments->output) ? stderr : stdout};
    pk_cli_timings_enter(&console->timings, "opening");
    if (console->has_log)
        pk_cli_progress_log_note(&console->log, "opening", 0);
    handle_stops(note_stop);
    /* A closed pipe or a limit on file size must be a failed write, which is cleaned up after. */
    (void)signal(SIGPIPE, SIG_IGN);
    (void)signal(SIGXFSZ, SIG_IGN);
    pk_job job = pk_cli_job(arguments);
    job.progress = on_progress;
    job.warning = on_warning;
    job.summary = arguments->quiet && !arguments->json ? NULL : on_summary;
    job.context = console;
    return job;
}

pk_job pk_cli_job(const pk_cli_arguments *arguments) {
    return (pk_job){.size = sizeof(pk_job),
                    .inputs = arguments->operands,
                    .input_count = arguments->operand_count,
                    .output = arguments->output,
                    .overwrite = arguments->overwrite,
                    .threads = arguments->threads,
                    .encoding = arguments->encoding,
                    .history = (pk_history_detail)arguments->detail,
                    .crs = arguments->crs,
                    .source_crs = arguments->source_crs,
                    .waivers = arguments->waivers.items,
                    .waiver_count = arguments->waivers.count,
                    .layers = arguments->layers.items,
                    .layer_count = arguments->layers.count,
                    .output_crs = arguments->output_crs,
                    .map_only = arguments->map_only};
}

void pk_cli_end_job(pk_cli_console *console, pk_status status) {
    pk_cli_timings_enter(&console->timings, "summing up");
    erase_bar(console);
    if (console->has_log && !status)
        pk_cli_progress_log_note(&console->log, "done", 100);
    handle_stops(SIG_DFL);
    (void)signal(SIGPIPE, SIG_DFL);
    if (!stop_signal)
        return;
    (void)fprintf(stderr, "perkal: interrupted; %s\n",
                  !status                ? "the output was already complete"
                  : console->left_behind ? console->left_behind
                                         : "nothing was written");
    (void)raise(stop_signal);
}

void pk_cli_print_result(pk_cli_console *console, const char *text) {
    const char *end = text && console->is_timed && console->in_json ? strrchr(text, '}') : NULL;
    if (end) {
        (void)fwrite(text, 1, (size_t)(end - text), console->results);
        (void)fputs(",\"timings\":", console->results);
        pk_cli_timings_write_json(&console->timings, console->results);
    }
    if (text)
        (void)fputs(end ? end : text, console->results);
    if (console->is_timed && !end)
        pk_cli_timings_write_text(&console->timings, stderr);
}

pk_status pk_cli_print_summary(const pk_cli_arguments *arguments, pk_cli_console *console,
                               pk_status (*summarize)(const char *, pk_summary_format, char **,
                                                      pk_error *),
                               pk_error *error) {
    if (arguments->quiet && !arguments->json) {
        pk_cli_print_result(console, NULL);
        return PK_OK;
    }
    char *text = console->summary, *stored = pk_stored_path(arguments->output);
    pk_status status =
        text ? PK_OK
             : summarize(stored ? stored : arguments->output,
                         arguments->json ? PK_SUMMARY_JSON : PK_SUMMARY_TEXT, &text, error);
    if (!status)
        pk_cli_print_result(console, text);
    free(text);
    free(stored);
    return status;
}
