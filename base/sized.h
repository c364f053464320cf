/* Public structs that start with their own `size`, so that later releases can add members. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <string.h>

/* The size of a struct up to and including a member. */
#define PK_SIZE_THROUGH(type, member) (offsetof(type, member) + sizeof(((type *)0)->member))

/* Copies a caller's struct into `own`. Members that an older caller lacks become zero, and those
 * that a newer one adds are ignored. False if `given` is NULL or its size is below `least_size`. */
static inline bool pk_copy_sized(void *own, size_t own_size, const void *given, size_t least_size) {
    size_t size = given ? *(const size_t *)given : 0;
    memset(own, 0, own_size);
    if (size < sizeof size || size < least_size)
        return false;
    memcpy(own, given, size < own_size ? size : own_size);
    return true;
}
