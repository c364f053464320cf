#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>

pk_status pk_fail(pk_error *error, pk_status status, const char *format, ...) {
    if (!error)
        return status;
    error->status = status;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    /* File names and library messages may hold line breaks; an error is one line. */
    for (char *c = error->message; *c; c++)
        if ((unsigned char)*c < ' ')
            *c = ' ';
    return status;
}
