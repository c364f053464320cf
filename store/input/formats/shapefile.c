/* A Shapefile is several files, which get lost or fall out of step. */
#include <cpl_conv.h>
#include <gdal.h>
#include <limits.h>

#include "base/text.h"
#include "store/input/formats/opening.h"
#include "store/output/output.h"

/* From Esri's description of the format, and dBASE's. */
enum { HEADER_BYTES = 100, INDEX_ENTRY_BYTES = 8, ROW_COUNT_OFFSET = 4 };

typedef struct header {
    unsigned char bytes[ROW_COUNT_OFFSET + sizeof(uint32_t)];
    vsi_l_offset file_bytes;
} header;

static header header_of(const char *path) {
    header found = {0};
    VSILFILE *file = path ? VSIFOpenL(path, "rb") : NULL;
    if (!file)
        return found;
    if (VSIFReadL(found.bytes, sizeof found.bytes, 1, file) && VSIFSeekL(file, 0, SEEK_END) == 0)
        found.file_bytes = VSIFTellL(file);
    VSIFCloseL(file);
    return found;
}

/* GDAL can rebuild an index, but only beside the file. */
pk_status pk_shapefile_prepare(const pk_opening *job, pk_address *address) {
    static const char *const parts[] = {"shp", "dbf", "prj", "cpg", NULL};
    if (!header_of(address->path).file_bytes ||
        header_of(pk_side_file(job->arena, address->path, "shx")).file_bytes >= HEADER_BYTES)
        return PK_OK;
    const char *place = pk_memory_place(&job->source->memory, job->arena);
    const char *copy =
        pk_path_within(job->arena, place, CPLResetExtension(pk_file_name(address->path), "shp"));
    PK_OR_RETURN(pk_copy_side_files(job, copy, address->path, parts));
    CPLSetThreadLocalConfigOption("SHAPE_RESTORE_SHX", "YES");
    GDALDatasetH dataset = GDALOpenEx(copy, GDAL_OF_VECTOR, NULL, NULL, NULL);
    CPLSetThreadLocalConfigOption("SHAPE_RESTORE_SHX", NULL);
    if (!dataset)
        return pk_fail(job->error, PK_BAD_INPUT,
                       "%s: its index, the .shx, is missing, and the .shp is too damaged to do "
                       "without it",
                       address->shown);
    GDALClose(dataset);
    pk_warn(job->monitor, "%s: its index, the .shx, is missing; the shapes are read in their order",
            address->shown);
    address->path = copy;
    return PK_OK;
}

void pk_shapefile_check(const pk_opening *job, const char *path) {
    header index = header_of(pk_side_file(job->arena, path, "shx"));
    header table = header_of(pk_side_file(job->arena, path, "dbf"));
    unsigned long long rows = 0, shapes = (index.file_bytes - HEADER_BYTES) / INDEX_ENTRY_BYTES;
    for (size_t i = sizeof table.bytes; i-- > ROW_COUNT_OFFSET;)
        rows = rows << CHAR_BIT | table.bytes[i];
    const char *layer = pk_base_name(job->arena, path);
    if (!table.file_bytes)
        pk_warn(job->monitor, "%s: layer '%s' has no attributes: its .dbf is missing or empty",
                job->name, layer);
    else if (index.file_bytes >= HEADER_BYTES && rows != shapes)
        pk_warn(job->monitor,
                "%s: layer '%s' has %llu shapes, but %llu rows in its .dbf; features are lost, and "
                "values may belong to other shapes",
                job->name, layer, shapes, rows);
}
