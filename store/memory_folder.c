#include "store/memory_folder.h"

#include <cpl_vsi.h>
#include <sys/stat.h>

#include "store/session.h"

enum { CHUNK_BYTES = 1 << 15 };

const char *pk_memory_place(pk_memory_folder *folder, pk_arena *arena) {
    if (!folder->root) {
        folder->root = pk_arena_printf(arena, "/vsimem/perkal-%p", (void *)folder);
        VSIMkdir(folder->root, S_IRWXU);
    }
    const char *place = pk_arena_printf(arena, "%s/%zu", folder->root, ++folder->places);
    VSIMkdir(place, S_IRWXU);
    return place;
}

void pk_memory_folder_remove(pk_memory_folder *folder) {
    if (folder->root)
        VSIRmdirRecursive(folder->root);
    *folder = (pk_memory_folder){0};
}

static size_t read_gdal(void *chunk, void *file) {
    return VSIFReadL(chunk, 1, CHUNK_BYTES, file);
}

static size_t read_stream(void *chunk, void *stream) {
    return fread(chunk, 1, CHUNK_BYTES, stream);
}

static bool fill(const char *path, size_t (*read_chunk)(void *chunk, void *from), void *from) {
    char chunk[CHUNK_BYTES];
    VSILFILE *file = VSIFOpenL(path, "wb");
    bool is_whole = file != NULL;
    for (size_t count = sizeof chunk; is_whole && count == sizeof chunk;) {
        count = read_chunk(chunk, from);
        is_whole = VSIFWriteL(chunk, 1, count, file) == count;
    }
    return file && VSIFCloseL(file) == 0 && is_whole;
}

bool pk_memory_copy(const char *path, const char *from) {
    VSILFILE *file = VSIFOpenL(from, "rb");
    if (!file)
        return false;
    pk_gdal_notes notes = {0};
    pk_gdal_listen(&notes);
    bool is_whole = fill(path, read_gdal, file);
    pk_gdal_stop_listening();
    VSIFCloseL(file);
    return is_whole && !*notes.failure;
}

bool pk_memory_take_stream(const char *path, FILE *stream) {
    return fill(path, read_stream, stream) && !ferror(stream);
}

void pk_memory_write(pk_arena *arena, const char *path, const char *bytes, size_t count) {
    VSILFILE *file = VSIFOpenL(path, "wb");
    bool is_whole = file && VSIFWriteL(bytes, 1, count, file) == count;
    if (!file || VSIFCloseL(file) != 0 || !is_whole)
        pk_arena_fail(arena);
}

pk_bytes pk_memory_bytes(const char *path) {
    vsi_l_offset count = 0;
    const unsigned char *bytes = VSIGetMemFileBuffer(path, &count, false);
    return (pk_bytes){bytes ? bytes : (const unsigned char *)"", bytes ? (size_t)count : 0};
}
