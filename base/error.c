#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>

#include "base/secrets.h"

pk_status pk_fail(pk_error *error, pk_status status, const char *format, ...) {
    if (!error)
        return status;
    error->status = status;
    /* Roomy, since a secret is known by what follows it too. */
    char text[4 * PK_ERROR_MESSAGE_BYTES];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    pk_hide_secrets(error->message, sizeof error->message, text);
    /* File names and library messages may hold line breaks; an error is one line. */
    for (char *c = error->message; *c; c++)
        if ((unsigned char)*c < ' ')
            *c = ' ';
    return status;
}
