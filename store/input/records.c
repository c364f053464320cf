/* A layer's features from GDAL, with all that GDAL says while it reads them. */
#include <string.h>

#include "store/gdal.h"
#include "store/input/formats/opening.h"
#include "store/input/formats/vector_open.h"

static void take_geometry(pk_arena *arena, pk_record *record) {
    OGRGeometryH geometry = OGR_F_GetGeometryRef(record->attributes);
    if (geometry && OGR_G_HasCurveGeometry(geometry, false)) {
        geometry = OGR_G_GetLinearGeometry(geometry, 0, NULL);
        OGR_F_SetGeometryDirectly(record->attributes, geometry);
        record->repairs |= 1U << PK_REPAIR_CURVE;
    }
    if (geometry)
        record->shape = pk_shape_read(arena, geometry, &record->repairs);
    if (record->shape.path_count > 0 || (record->repairs & (1U << PK_REPAIR_NOT_FINITE)))
        OGR_F_SetGeometryDirectly(record->attributes, NULL);
    else if (!(record->repairs & (1U << PK_REPAIR_UNREADABLE)))
        record->repairs = 1U << PK_REPAIR_NO_GEOMETRY;
}

void pk_warn_of_notes(pk_monitor *monitor, const char *subject, const pk_gdal_notes *notes) {
    /* A ring that is open is told of as a repair. */
    for (size_t i = 0; i < notes->kept; i++)
        if (!STARTS_WITH(notes->texts[i], "Non closed ring"))
            pk_warn(monitor, "%s: %s", subject, notes->texts[i]);
    if (*notes->failure)
        pk_warn(monitor, "%s: %s", subject, notes->failure);
}

/* What GDAL has said of a layer, and of which features. */
typedef struct remarks {
    pk_gdal_notes notes;
    size_t features;
    int64_t first_fid;
} remarks;

static void *next_feature(const pk_source_layer *layer, remarks *heard) {
    size_t before = heard->notes.count;
    pk_gdal_listen(&heard->notes);
    OGRFeatureH feature = OGR_L_GetNextFeature(layer->handle);
    pk_gdal_stop_listening();
    if (feature && heard->notes.count > before && !heard->features++)
        heard->first_fid = OGR_F_GetFID(feature);
    return feature;
}

static void warn_of_reading(const pk_source_layer *layer, pk_monitor *monitor, const remarks *heard,
                            GIntBig expected) {
    pk_arena *arena = monitor->arena;
    const char *subject = pk_arena_printf(arena, "%s: layer '%s'", layer->input, layer->name);
    if (expected >= 0 && (size_t)expected != layer->records.count &&
        !pk_is_of_driver(layer->dataset, "GeoJSON"))
        pk_warn(monitor, "%s claims %lld features, but %zu can be read%s", subject,
                (long long)expected, layer->records.count,
                pk_is_of_driver(layer->dataset, "ESRI Shapefile")
                    ? "; the rest are marked as deleted, or missing from its .dbf"
                    : "");
    if (heard->features)
        subject = pk_arena_printf(arena, "%s, feature %lld", subject, (long long)heard->first_fid);
    if (heard->features > 1)
        subject = pk_arena_printf(arena, "%s and %zu more", subject, heard->features - 1);
    pk_warn_of_notes(monitor, subject, &heard->notes);
}

static pk_source_layer *layer_with(const pk_source *source, OGRLayerH handle) {
    for (size_t i = 0; i < source->layers.count; i++)
        if (source->layers.items[i].handle == handle)
            return &source->layers.items[i];
    return NULL;
}

/* Makes room for a record in each of the data set's layers, and returns their names. */
static const char *await_features(pk_arena *arena, pk_source *source, const void *dataset) {
    const char *names = "";
    for (size_t i = 0; i < source->layers.count; i++) {
        pk_source_layer *layer = &source->layers.items[i];
        if (layer->dataset != dataset)
            continue;
        PK_PUSH(arena, layer->records, (pk_record){0});
        layer->records.count--;
        if (!layer->is_read)
            names = pk_arena_printf(arena, "%s%s%s", names, *names ? "," : "", layer->name);
        layer->is_read = true;
    }
    return names;
}

/* OSM's layers lie mixed in the file, and are read together. Asked for one, GDAL would pile up the
 * others' features, and then give up. */
static pk_status read_interleaved(pk_source *source, const pk_source_layer *first,
                                  pk_monitor *monitor, pk_error *error) {
    pk_arena *arena = monitor->arena;
    const char *names = await_features(arena, source, first->dataset);
    GDALDatasetExecuteSQL(first->dataset, pk_arena_printf(arena, "SET interest_layers = %s", names),
                          NULL, NULL);
    pk_gdal_notes notes = {0};
    for (size_t done = 0;; done++) {
        PK_OR_RETURN(pk_progress(monitor, "reading", done, SIZE_MAX, error));
        await_features(arena, source, first->dataset);
        OGRLayerH handle = NULL;
        pk_gdal_listen(&notes);
        OGRFeatureH feature = GDALDatasetGetNextFeature(first->dataset, &handle, NULL, NULL, NULL);
        pk_gdal_stop_listening();
        pk_source_layer *layer = feature ? layer_with(source, handle) : NULL;
        if (!feature)
            break;
        if (!layer) {
            OGR_F_Destroy(feature);
            continue;
        }
        pk_record *record = &layer->records.items[layer->records.count++];
        *record = (pk_record){feature, OGR_F_GetFID(feature), .feature = PK_NO_INDEX};
        take_geometry(arena, record);
    }
    if (*notes.failure)
        return pk_fail(error, PK_BAD_INPUT, "%s breaks off: %s", first->input, notes.failure);
    pk_warn_of_notes(monitor, first->input, &notes);
    return PK_OK;
}

static pk_status read_records(pk_source_layer *layer, pk_monitor *monitor, pk_error *error) {
    remarks heard = {0};
    pk_gdal_listen(&heard.notes);
    GIntBig expected = OGR_L_GetFeatureCount(layer->handle, false);
    pk_gdal_stop_listening();
    OGR_L_ResetReading(layer->handle);
    for (;;) {
        size_t done = layer->records.count;
        PK_OR_RETURN(pk_progress(monitor, "reading", done,
                                 expected > 0 ? (size_t)expected : SIZE_MAX, error));
        PK_PUSH(monitor->arena, layer->records, (pk_record){.feature = PK_NO_INDEX});
        pk_record *record = &layer->records.items[done];
        record->attributes = next_feature(layer, &heard);
        if (!record->attributes)
            break;
        record->fid = OGR_F_GetFID(record->attributes);
        /* A failed fread means that the file is cut short, which is no fault of one feature. */
        if (CPLGetLastErrorType() >= CE_Failure && strstr(CPLGetLastErrorMsg(), "fread"))
            return pk_fail(error, PK_BAD_INPUT, "%s: layer '%s', feature %lld is damaged: %s",
                           layer->input, layer->name, (long long)record->fid, pk_gdal_message());
        if (CPLGetLastErrorType() >= CE_Failure)
            record->repairs = 1U << PK_REPAIR_UNREADABLE;
        take_geometry(monitor->arena, record);
    }
    layer->records.count--;
    if (CPLGetLastErrorType() >= CE_Failure)
        return pk_fail(error, PK_BAD_INPUT, "%s: layer '%s' breaks off after %zu features: %s",
                       layer->input, layer->name, layer->records.count, pk_gdal_message());
    warn_of_reading(layer, monitor, &heard, expected);
    return PK_OK;
}

pk_status pk_records_read(pk_source *source, pk_source_layer *layer, pk_monitor *monitor,
                          pk_error *error) {
    if (!pk_is_of_driver(layer->dataset, "OSM"))
        return read_records(layer, monitor, error);
    return layer->is_read ? PK_OK : read_interleaved(source, layer, monitor, error);
}
