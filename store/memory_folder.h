/* A folder in GDAL's memory, for data that is unpacked, mended or built before it meets the disk.
 * The files in it belong to it, so they need no care when an arena fails. */
#pragma once

#include <stdio.h>

#include "store/shape.h"

/* Zeroed, it is empty. It must not move while it has files. */
typedef struct pk_memory_folder {
    const char *root;
    size_t places;
} pk_memory_folder;

/* A new, empty subfolder. */
const char *pk_memory_place(pk_memory_folder *folder, pk_arena *arena);
void pk_memory_folder_remove(pk_memory_folder *folder);

/* Each makes the file `path`, and is false if it is not whole. `from` is any path of GDAL's. */
bool pk_memory_copy(const char *path, const char *from);
bool pk_memory_take_stream(const char *path, FILE *stream);
void pk_memory_write(pk_arena *arena, const char *path, const char *bytes, size_t count);

/* The file's own bytes, valid until it is changed. */
pk_bytes pk_memory_bytes(const char *path);
