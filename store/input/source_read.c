#include <cpl_error.h>
#include <ogr_api.h>

#include "base/sort.h"
#include "store/coordinates/plane.h"
#include "store/gdal.h"
#include "store/input/encoding.h"
#include "store/input/formats.h"
#include "store/input/opening.h"
#include "store/postgis.h"

static const char *const repair_texts[PK_REPAIR_COUNT] = {
    [PK_REPAIR_NO_GEOMETRY] = "nothing to draw: passed through unchanged",
    [PK_REPAIR_UNREADABLE] = "damaged: only what GDAL could read is kept",
    [PK_REPAIR_CURVE] = "curves replaced by straight edges",
    [PK_REPAIR_NOT_FINITE] = "vertices dropped that are not finite or far off the Earth",
    [PK_REPAIR_OPEN_RING] = "an open ring was closed",
    [PK_REPAIR_COLLAPSED_PART] = "a part with no length or no area was dropped",
};

const char *pk_repair_text(unsigned repairs) {
    return repairs ? repair_texts[__builtin_ctz(repairs)] : NULL;
}

const char *pk_reserved_prefix(const char *layer) {
    static const char *const reserved[] = {"perkal_", "gpkg", "sqlite_"};
    for (size_t i = 0; i < PK_COUNT(reserved); i++)
        if (STARTS_WITH_CI(layer, reserved[i]))
            return reserved[i];
    return NULL;
}

/* The layers end up as tables of one SQLite file, where names ignore case. */
static pk_status check_names(const pk_source *source, pk_error *error) {
    for (size_t i = 0; i < source->layers.count; i++) {
        const pk_source_layer *layer = &source->layers.items[i];
        if (pk_reserved_prefix(layer->name))
            return pk_fail(error, PK_BAD_INPUT,
                           "%s: layer '%s': names that start with '%s' are reserved in the "
                           "output; rename it",
                           layer->input, layer->name, pk_reserved_prefix(layer->name));
        const pk_source_layer *first = pk_source_find(source, layer->name);
        if (first != layer)
            return pk_fail(error, PK_BAD_INPUT,
                           "%s: layer '%s' has the same name as a layer of %s; rename one",
                           layer->input, layer->name, first->input);
    }
    return PK_OK;
}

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
    if (expected >= 0 && (size_t)expected != layer->records.count)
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

/* OSM's layers lie mixed in the file. GDAL would pile up the others' features, and then give up. */
static void rewind_layer(const pk_source_layer *layer, pk_arena *arena) {
    if (pk_is_of_driver(layer->dataset, "OSM"))
        GDALDatasetExecuteSQL(layer->dataset,
                              pk_arena_printf(arena, "SET interest_layers = %s", layer->name), NULL,
                              NULL);
    OGR_L_ResetReading(layer->handle);
}

static pk_status read_records(pk_source_layer *layer, pk_monitor *monitor, pk_error *error) {
    remarks heard = {0};
    pk_gdal_listen(&heard.notes);
    GIntBig expected = OGR_L_GetFeatureCount(layer->handle, false);
    pk_gdal_stop_listening();
    rewind_layer(layer, monitor->arena);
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

static bool ids_are_unique(pk_arena *arena, const pk_source_layer *layer) {
    size_t count = layer->records.count;
    PK_SCRATCH_SCOPE(arena);
    int64_t *ids = PK_NEW(arena, int64_t, count);
    for (size_t i = 0; i < count; i++)
        ids[i] = layer->records.items[i].fid;
    qsort(ids, count, sizeof *ids, pk_compare_int64s);
    bool unique = true;
    for (size_t i = 0; unique && i < count; i++)
        unique = ids[i] != OGRNullFID && (i == 0 || ids[i] != ids[i - 1]);
    return unique;
}

static void ensure_unique_ids(pk_source_layer *layer, pk_monitor *monitor) {
    if (ids_are_unique(monitor->arena, layer))
        return;
    pk_warn(monitor, "%s: layer '%s': feature ids are missing or repeated, so they count from 1",
            layer->input, layer->name);
    for (size_t i = 0; i < layer->records.count; i++)
        layer->records.items[i].fid = (int64_t)i + 1;
}

static void warn_of_repair(const pk_source_layer *layer, pk_monitor *monitor, unsigned repair) {
    size_t count = 0;
    long long first = 0;
    for (size_t i = 0; i < layer->records.count; i++)
        if ((layer->records.items[i].repairs & repair) && count++ == 0)
            first = layer->records.items[i].fid;
    if (count == 1)
        pk_warn(monitor, "%s: layer '%s', feature %lld: %s", layer->input, layer->name, first,
                pk_repair_text(repair));
    else if (count > 1)
        pk_warn(monitor, "%s: layer '%s', feature %lld and %zu more: %s", layer->input, layer->name,
                first, count - 1, pk_repair_text(repair));
}

pk_status pk_source_layer_read(pk_source *source, pk_source_layer *layer, pk_monitor *monitor,
                               pk_error *error) {
    if (pk_field_count(layer->handle) > PK_MOST_FIELDS)
        return pk_fail(error, PK_BAD_INPUT, "%s: layer '%s' has %d columns, but the limit is %d",
                       layer->input, layer->name, pk_field_count(layer->handle), PK_MOST_FIELDS);
    PK_OR_RETURN(read_records(layer, monitor, error));
    if (pk_is_of_driver(layer->dataset, "GeoJSON"))
        pk_geojson_check(layer, GDALGetDescription(layer->dataset), monitor);
    if (pk_is_of_driver(layer->dataset, "PostgreSQL"))
        pk_postgis_add_identities(monitor->arena, layer->dataset, layer->name, &source->tables);
    PK_OR_RETURN(pk_encoding_settle(source, layer, monitor, error));
    ensure_unique_ids(layer, monitor);
    for (unsigned repair = 0; repair < PK_REPAIR_COUNT; repair++)
        warn_of_repair(layer, monitor, 1U << repair);
    if (layer->records.count == 0)
        pk_warn(monitor, "%s: layer '%s' has no features", layer->input, layer->name);
    if (OGR_FD_GetGeomFieldCount(OGR_L_GetLayerDefn(layer->handle)) > 1)
        pk_warn(monitor, "%s: layer '%s' has several geometry columns; only the first is used",
                layer->input, layer->name);
    return PK_OK;
}

pk_status pk_source_read(pk_source *source, pk_monitor *monitor, pk_error *error) {
    PK_OR_RETURN(check_names(source, error));
    for (size_t i = 0; i < source->layers.count; i++)
        PK_OR_RETURN(pk_source_layer_read(source, &source->layers.items[i], monitor, error));
    for (size_t i = 0; i < source->datasets.count; i++)
        pk_postgis_end_snapshot(source->datasets.items[i]);
    return pk_plane_settle(source, monitor, error);
}

pk_box pk_layers_box(const pk_source_layer *layers, size_t count) {
    pk_box box = pk_box_empty();
    for (size_t i = 0; i < count; i++)
        for (size_t k = 0; k < layers[i].records.count; k++)
            box = pk_box_union(box, pk_shape_box(layers[i].records.items[k].shape));
    return box;
}
