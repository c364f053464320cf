#include "support/testing.h"

#include <stdlib.h>
#include <string.h>

void fail_at(const char *file, int line, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vprint_error(format, arguments);
    va_end(arguments);
    print_error("\n");
    _fail(file, line);
    abort();
}

void check_between(double value, double low, double high, const char *text, const char *file,
                   int line) {
    if (!(value >= low && value <= high))
        fail_at(file, line, "%s is %.12g, not between %.12g and %.12g", text, value, low, high);
}

void check_near(double value, double expected, double tolerance, const char *text, const char *file,
                int line) {
    check_between(value, expected - tolerance, expected + tolerance, text, file, line);
}

void check_contains(const char *text, const char *part, const char *file, int line) {
    if (!text || !strstr(text, part))
        fail_at(file, line, "\"%s\" is not in:\n%s", part, text ? text : "(null)");
}
