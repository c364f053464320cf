/* The files of rules/presets/, which presets.cmake builds into the library. */
#pragma once

#include <stddef.h>

typedef struct pk_preset {
    const char *name; /* NULL ends the list */
    const char *text;
    size_t size_bytes;
} pk_preset;

extern const pk_preset pk_presets[];
