/* What a format could not hold, found by comparing an export with its original. */
#include <cpl_conv.h>
#include <ogr_srs_api.h>
#include <string.h>

#include "store/gdal.h"
#include "store/output/export.h"
#include "store/output/fields.h"

typedef struct field_loss {
    int place; /* in the copy, or -1 */
    size_t count;
    const char *example;
} field_loss;

typedef struct comparison {
    const pk_export *export;
    OGRLayerH layer, copy;
    const char *subject;
    field_loss *fields;
    int field_count;
    bool lost_z, lost_m;
    size_t altered_shapes;
    long long first_altered;
} comparison;

/* A field that the format renamed is known by its place. GML puts one of its own first. */
static void match_fields(comparison *work) {
    int count = pk_field_count(work->copy);
    int shift = EQUAL(work->export->format->driver, "GML") &&
                OGR_FD_GetFieldIndex(OGR_L_GetLayerDefn(work->layer), "gml_id") < 0;
    for (int i = 0; i < work->field_count; i++) {
        const char *name = pk_field_name(work->layer, i);
        int place = OGR_FD_GetFieldIndex(OGR_L_GetLayerDefn(work->copy), name);
        if (place < 0 && i + shift < count && !work->export->format->is_in_degrees) {
            place = i + shift;
            pk_warn(work->export->monitor, "%s: field '%s' is written as '%s'", work->subject, name,
                    pk_field_name(work->copy, place));
        }
        work->fields[i].place = place;
    }
}

static const char *shown(pk_arena *arena, OGRFeatureH feature, int field) {
    if (field < 0 || !OGR_F_IsFieldSetAndNotNull(feature, field))
        return "null";
    return pk_arena_printf(arena, "'%s'", pk_value_text(arena, feature, field));
}

/* Text formats keep 15 digits, which is all that a measurement has. */
static bool is_kept(pk_arena *arena, OGRFeatureH original, int field, OGRFeatureH copied,
                    int place) {
    const double rounding = 1e-14;
    pk_arena_mark mark = pk_arena_here(arena);
    bool same = strcmp(shown(arena, original, field), shown(arena, copied, place)) == 0;
    pk_arena_rewind(arena, mark);
    if (same || place < 0 || pk_value_type(original, field) != OFTReal)
        return same;
    double value = OGR_F_GetFieldAsDouble(original, field);
    return value != 0 &&
           fabs(OGR_F_GetFieldAsDouble(copied, place) - value) <= rounding * fabs(value);
}

// NOLINTNEXTLINE(misc-no-recursion): as deep as the geometry's collections
static long count_vertices(OGRGeometryH geometry) {
    int parts = geometry ? OGR_G_GetGeometryCount(geometry) : 0;
    OGRwkbGeometryType type = geometry ? wkbFlatten(OGR_G_GetGeometryType(geometry)) : wkbNone;
    long count = type == wkbPoint || type == wkbLineString ? OGR_G_GetPointCount(geometry) : 0;
    for (int i = 0; i < parts; i++)
        count += count_vertices(OGR_G_GetGeometryRef(geometry, i));
    return count;
}

static void compare_features(comparison *work, OGRFeatureH original, OGRFeatureH copied) {
    pk_arena *arena = work->export->monitor->arena;
    for (int i = 0; i < work->field_count; i++) {
        field_loss *loss = &work->fields[i];
        if (!is_kept(arena, original, i, copied, loss->place) && loss->count++ == 0)
            loss->example = pk_arena_printf(arena, "in feature %lld, %s reads as %s",
                                            (long long)OGR_F_GetFID(original),
                                            pk_excerpt(arena, shown(arena, original, i)),
                                            pk_excerpt(arena, shown(arena, copied, loss->place)));
    }
    OGRGeometryH before = OGR_F_GetGeometryRef(original);
    OGRGeometryH after = OGR_F_GetGeometryRef(copied);
    if (count_vertices(before) != count_vertices(after) && !work->altered_shapes++)
        work->first_altered = OGR_F_GetFID(original);
    work->lost_z |= before && after && OGR_G_Is3D(before) && !OGR_G_Is3D(after);
    work->lost_m |= before && after && OGR_G_IsMeasured(before) && !OGR_G_IsMeasured(after);
}

/* Formats spell one system in many ways, so two are also the same if PROJ's strings are. */
static bool is_same_in_plan(OGRSpatialReferenceH one, OGRSpatialReferenceH other) {
    static const char *const criteria[] = {"IGNORE_DATA_AXIS_TO_SRS_AXIS_MAPPING=YES",
                                           "IGNORE_COORDINATE_EPOCH=YES", NULL};
    OGRSpatialReferenceH flat[] = {OSRClone(one), OSRClone(other)};
    char *texts[] = {NULL, NULL};
    for (size_t i = 0; i < PK_COUNT(flat); i++) {
        OSRDemoteTo2D(flat[i], NULL);
        OSRExportToProj4(flat[i], &texts[i]);
    }
    bool is_same = OSRIsSameEx(flat[0], flat[1], criteria) ||
                   (texts[0] && texts[1] && *texts[0] && strcmp(texts[0], texts[1]) == 0);
    for (size_t i = 0; i < PK_COUNT(flat); i++) {
        OSRRelease(flat[i]);
        CPLFree(texts[i]);
    }
    return is_same;
}

/* A GeoJSON file that names no system is read as WGS 84, and KML is converted to it. */
static void warn_of_lost_system(const comparison *work) {
    pk_monitor *monitor = work->export->monitor;
    const pk_format *format = work->export->format;
    OGRSpatialReferenceH before = OGR_L_GetSpatialRef(work->layer);
    OGRSpatialReferenceH after = OGR_L_GetSpatialRef(work->copy);
    if (!before || OSRIsLocal(before)) {
        if (after && !OSRIsLocal(after))
            pk_warn(monitor, "%s has no coordinate system, but %s will be read as %s",
                    work->subject, format->title, OSRGetName(after));
        return;
    }
    if (!after || (!format->is_in_degrees && !is_same_in_plan(before, after))) {
        pk_warn(monitor,
                "%s: %s cannot name this coordinate system%s%s; --output-crs gives another",
                work->subject, format->title, after ? ", and will be read as " : "",
                after ? OSRGetName(after) : "");
        return;
    }
    if (monitor->job->output_crs && !is_same_in_plan(before, after))
        pk_warn(monitor, "%s: %s is always in %s, whatever --output-crs says", work->subject,
                format->title, OSRGetName(after));
    if (OSRIsCompound(before) && !OSRIsCompound(after))
        pk_warn(monitor, "%s: %s cannot name the vertical system of %s", work->subject,
                format->title, OSRGetName(before));
    if (OSRGetCoordinateEpoch(before) != OSRGetCoordinateEpoch(after))
        pk_warn(monitor, "%s: %s cannot name the epoch of its coordinates, %g", work->subject,
                format->title, OSRGetCoordinateEpoch(before));
}

static void warn_of_losses(const comparison *work) {
    pk_monitor *monitor = work->export->monitor;
    const char *title = work->export->format->title;
    for (int i = 0; i < work->field_count; i++)
        if (work->fields[i].count)
            pk_warn(monitor, "%s: %s cannot hold %zu of the values of field '%s': %s",
                    work->subject, title, work->fields[i].count, pk_field_name(work->layer, i),
                    work->fields[i].example);
    if (work->altered_shapes)
        pk_warn(monitor,
                "%s: %s cannot hold %zu of its geometries as they are, such as feature %lld",
                work->subject, title, work->altered_shapes, work->first_altered);
    if (work->lost_z)
        pk_warn(monitor, "%s: %s cannot hold Z", work->subject, title);
    if (work->lost_m)
        pk_warn(monitor, "%s: %s cannot hold M", work->subject, title);
    warn_of_lost_system(work);
}

pk_status pk_export_compare(pk_export *export, void *layer, void *copy) {
    comparison work = {.export = export, .layer = layer, .copy = copy};
    pk_arena *arena = export->monitor->arena;
    work.subject = pk_arena_printf(arena, "%s: layer '%s'", export->name, OGR_L_GetName(layer));
    work.field_count = pk_field_count(layer);
    work.fields = PK_ZEROED(arena, field_loss, (size_t)work.field_count + 1);
    match_fields(&work);
    OGR_L_ResetReading(layer);
    OGR_L_ResetReading(copy);
    while (pk_next_feature(layer, &export->feature)) {
        if (!pk_export_holds(export->format, export->feature))
            continue;
        CPLErrorReset();
        if (!pk_next_feature(copy, &export->copy) || CPLGetLastErrorType() >= CE_Failure)
            return pk_fail(export->error, PK_IO_FAILED, "%s breaks off when it is read back: %s",
                           work.subject, pk_gdal_message());
        compare_features(&work, export->feature, export->copy);
    }
    warn_of_losses(&work);
    return PK_OK;
}
