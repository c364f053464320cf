/* Failing with a message, and passing a failure on. */
#pragma once

#include "perkal/status.h"

/* Fills `error`, which may be NULL, and returns `status`. Credentials are hidden. */
__attribute__((format(printf, 3, 4))) pk_status pk_fail(pk_error *error, pk_status status,
                                                        const char *format, ...);

/* Returns the status of a call from the enclosing function, if it is a failure. */
#define PK_OR_RETURN(...)                                                                          \
    do {                                                                                           \
        pk_status failure = (__VA_ARGS__);                                                         \
        if (failure)                                                                               \
            return failure;                                                                        \
    } while (0)
