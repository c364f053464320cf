#pragma once

#include "perkal/status.h"

/* Fills `error`, which may be NULL, and returns `status`. */
__attribute__((format(printf, 3, 4))) pk_status pk_fail(pk_error *error, pk_status status,
                                                        const char *format, ...);
