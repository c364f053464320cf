#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct pk_checksum {
    char sha256[2 * 32 + 1]; /* as sha256sum prints it */
    size_t bytes;
} pk_checksum;

/* `path` may be in one of GDAL's virtual file systems. False if it is not a file that can be read
 * again, as with a folder, a pipe or a database. */
bool pk_checksum_file(const char *path, pk_checksum *checksum);

#define PK_EMPTY_DIGEST UINT64_C(0xcbf29ce484222325)

/* FNV-1a, carried on over more bytes: it shows a change by accident, not one by design. */
static inline uint64_t pk_digest(uint64_t digest, const void *bytes, size_t count) {
    for (size_t i = 0; i < count; i++)
        digest = (digest ^ ((const unsigned char *)bytes)[i]) * UINT64_C(0x100000001b3);
    return digest;
}
