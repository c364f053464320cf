#ifndef PK_STORE_CHECKSUM_H
#define PK_STORE_CHECKSUM_H

#include <stdbool.h>
#include <stddef.h>

typedef struct pk_checksum {
    char sha256[2 * 32 + 1]; /* as sha256sum prints it */
    size_t bytes;
} pk_checksum;

/* `path` may be in one of GDAL's virtual file systems. False if it is not a file that can be read
 * again, as with a folder, a pipe or a database. */
bool pk_checksum_file(const char *path, pk_checksum *checksum);

#endif
