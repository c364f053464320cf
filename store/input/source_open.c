#include <cpl_string.h>
#include <errno.h>
#include <pthread.h>
#include <unistd.h>

#include "store/coordinates/plane.h"
#include "store/gdal.h"
#include "store/input/encoding.h"
#include "store/input/formats.h"
#include "store/output/output.h"

void pk_store_enter(void) {
    CPLPushErrorHandler(CPLQuietErrorHandler);
    /* Registering is not safe beside another thread that registers, or that opens a file. */
    static pthread_once_t drivers = PTHREAD_ONCE_INIT;
    pthread_once(&drivers, GDALAllRegister);
}

void pk_store_leave(void) {
    CPLPopErrorHandler();
}

const char *pk_gdal_message(void) {
    const char *message = CPLGetLastErrorMsg();
    return *message ? message : "GDAL gives no reason";
}

static pk_status explain_refusal(const char *path, pk_error *error) {
    if (access(path, R_OK) != 0 && !STARTS_WITH(path, "/vsi"))
        return pk_fail(error, PK_BAD_INPUT, "%s: %s", path, VSIStrerror(errno));
    if (CPLGetLastErrorType() >= CE_Failure)
        return pk_fail(error, PK_BAD_INPUT, "%s: cannot be read: %s", path, pk_gdal_message());
    return pk_fail(error, PK_BAD_INPUT, "%s: not vector data in a format that GDAL reads", path);
}

static bool holds_a_run(GDALDatasetH dataset) {
    for (int i = 0; i < GDALDatasetGetLayerCount(dataset); i++)
        if (EQUAL(OGR_L_GetName(GDALDatasetGetLayer(dataset, i)), "perkal_run"))
            return true;
    return false;
}

static pk_status list_layers(pk_source *source, pk_monitor *monitor, const char *path,
                             GDALDatasetH dataset, pk_error *error) {
    size_t before = source->layers.count;
    bool is_ours = holds_a_run(dataset);
    for (int i = 0; i < GDALDatasetGetLayerCount(dataset); i++) {
        OGRLayerH handle = GDALDatasetGetLayer(dataset, i);
        const char *name = pk_arena_printf(monitor->arena, "%s", OGR_L_GetName(handle));
        if ((is_ours && STARTS_WITH_CI(name, "perkal_")) || EQUAL(name, "layer_styles"))
            continue;
        if (OGR_L_GetGeomType(handle) == wkbNone)
            pk_warn(monitor, "%s: table '%s' has no geometry and is left out", path, name);
        else
            PK_PUSH(monitor->arena, source->layers,
                    (pk_source_layer){.name = name, .input = path, .handle = handle});
    }
    if (source->layers.count == before)
        return pk_fail(error, PK_BAD_INPUT, "%s: holds no layer with geometry", path);
    return PK_OK;
}

/* `member` is the input itself, or a data set within it. */
static pk_status open_data_set(pk_source *source, pk_monitor *monitor, const char *path,
                               const char *member, pk_error *error) {
    PK_PUSH(monitor->arena, source->datasets, NULL);
    GDALDatasetH dataset = pk_vector_open(member, monitor->job->encoding != NULL);
    if (!dataset)
        return explain_refusal(path, error);
    source->datasets.items[source->datasets.count - 1] = dataset;
    if (CPLGetLastErrorType() >= CE_Warning)
        pk_warn(monitor, "%s: %s", path, pk_gdal_message());
    pk_names files =
        pk_take_names(monitor->arena, member == path ? GDALGetFileList(dataset) : NULL);
    for (size_t i = 0; i < files.count; i++)
        PK_PUSH(monitor->arena, source->files, files.items[i]);
    return list_layers(source, monitor, path, dataset, error);
}

static pk_status open_input(pk_source *source, pk_monitor *monitor, const char *path,
                            pk_error *error) {
    if (!pk_is_archive(path))
        return open_data_set(source, monitor, path, path, error);
    PK_PUSH(monitor->arena, source->files, path);
    pk_names members = pk_archive_members(monitor->arena, path);
    if (!members.count)
        return pk_fail(error, PK_BAD_INPUT, "%s: not a zip file that holds vector data", path);
    for (size_t i = 0; i < members.count; i++)
        PK_OR_RETURN(open_data_set(source, monitor, path, members.items[i], error));
    return PK_OK;
}

pk_status pk_source_open(pk_source *source, const char *const *paths, size_t count,
                         pk_monitor *monitor, pk_error *error) {
    PK_OR_RETURN(pk_encoding_check(monitor->job->encoding, error));
    for (size_t i = 0; i < count; i++)
        PK_OR_RETURN(open_input(source, monitor, paths[i], error));
    return PK_OK;
}

pk_status pk_source_spare(const pk_source *source, const char *output, pk_error *error) {
    return pk_output_spare(output, source->files.items, source->files.count, error);
}

const pk_source_layer *pk_source_find(const pk_source *source, const char *name) {
    for (size_t i = 0; i < source->layers.count; i++)
        if (EQUAL(source->layers.items[i].name, name))
            return &source->layers.items[i];
    return NULL;
}

void pk_source_layer_release(pk_source_layer *layer) {
    for (size_t i = 0; !layer->is_borrowed && i < layer->records.count; i++)
        OGR_F_Destroy(layer->records.items[i].attributes);
    layer->records.count = 0;
}

void pk_source_close(pk_source *source) {
    for (size_t i = 0; i < source->layers.count; i++)
        pk_source_layer_release(&source->layers.items[i]);
    for (size_t i = 0; i < source->datasets.count; i++)
        GDALClose(source->datasets.items[i]);
    pk_plane_release(source);
    *source = (pk_source){0};
}
