/* One layer, copied into a file of another format. */
#include <ogr_srs_api.h>
#include <string.h>

#include "store/gdal.h"
#include "store/output/export.h"
#include "store/output/fields.h"

static const char TEXT_ID[] = "perkal_text_id";

typedef struct copier {
    pk_export *export;
    GDALDatasetH dataset;
    const char *name;
    OGRLayerH layer, target;
    int *places;    /* for each field, its place in the target */
    int id_place;   /* of a field that is added for the id, or -1 */
    int text_id;    /* the field that gives GeoJSON its ids, or -1 */
    bool is_in_row; /* the ids are those that a reader would give anyway */
} copier;

/* GDAL reads GeoJSON's ids into a field 'id' if they are text. */
static void study_ids(copier *work) {
    const pk_format *format = work->export->format;
    OGRFeatureDefnH definition = OGR_L_GetLayerDefn(work->layer);
    int id = format->holds_text_ids ? OGR_FD_GetFieldIndex(definition, "id") : -1;
    bool is_text = id >= 0 && OGR_Fld_GetType(OGR_FD_GetFieldDefn(definition, id)) == OFTString;
    work->is_in_row = true;
    OGR_L_ResetReading(work->layer);
    for (GIntBig expected = format->first_id; pk_next_feature(work->layer, &work->export->feature);
         expected++) {
        work->is_in_row &= OGR_F_GetFID(work->export->feature) == expected;
        is_text = is_text && OGR_F_IsFieldSetAndNotNull(work->export->feature, id);
    }
    work->text_id = is_text ? id : -1;
}

static bool holds_type(const copier *work, OGRFieldType type) {
    const char *types = GDALGetMetadataItem(GDALGetDatasetDriver(work->dataset),
                                            GDAL_DMD_CREATIONFIELDDATATYPES, NULL);
    pk_arena *arena = work->export->monitor->arena;
    /* A .dbf would keep the day alone, and FlatGeobuf gives a day a time. */
    const char *driver = work->export->format->driver;
    if ((type == OFTDateTime && EQUAL(driver, "ESRI Shapefile")) ||
        (type == OFTDate && EQUAL(driver, "FlatGeobuf")))
        return false;
    return !types || strstr(pk_arena_printf(arena, " %s ", types),
                            pk_arena_printf(arena, " %s ", OGR_GetFieldTypeName(type)));
}

/* Names that differ may become one when they are made fit for the format. */
static const char *unique_field_name(const copier *work, const char *given) {
    pk_arena *arena = work->export->monitor->arena;
    const char *fit = pk_export_field_name(arena, work->export->format, given), *name = fit;
    bool may_clash = strcmp(fit, given) != 0;
    for (int number = 2;
         may_clash && (OGR_FD_GetFieldIndex(OGR_L_GetLayerDefn(work->target), name) >= 0 ||
                       OGR_FD_GetFieldIndex(OGR_L_GetLayerDefn(work->layer), name) >= 0);
         number++)
        name = pk_arena_printf(arena, "%s_%d", fit, number);
    return name;
}

/* Returns its place, or -1. What the format has no type for goes as text. */
static int add_field(const copier *work, const char *name, OGRFieldType type,
                     OGRFieldSubType subtype, int width) {
    bool is_held = holds_type(work, type);
    if (!is_held)
        pk_warn(work->export->monitor, "%s: layer '%s': field '%s' is text, since %s has no %s",
                work->export->name, OGR_L_GetName(work->layer), name, work->export->format->title,
                OGR_GetFieldTypeName(type));
    if (!pk_add_field(work->target, unique_field_name(work, name), is_held ? type : OFTString,
                      is_held ? subtype : OFSTNone, width))
        return -1;
    return pk_field_count(work->target) - 1;
}

static bool add_fields(copier *work) {
    int count = pk_field_count(work->layer);
    work->places = PK_NEW(work->export->monitor->arena, int, (size_t)count + 1);
    for (int i = 0; i < count; i++) {
        OGRFieldDefnH field = pk_field_at(work->layer, i);
        work->places[i] = add_field(work, OGR_Fld_GetNameRef(field), OGR_Fld_GetType(field),
                                    OGR_Fld_GetSubType(field), OGR_Fld_GetWidth(field));
        if (work->places[i] < 0)
            return false;
    }
    if (work->text_id >= 0)
        work->id_place = add_field(work, TEXT_ID, OFTString, OFSTNone, 0);
    else if (!work->export->format->holds_ids && !work->is_in_row)
        work->id_place =
            add_field(work, OGR_L_GetFIDColumn(work->layer), OFTInteger64, OFSTNone, 0);
    else
        return true;
    return work->id_place >= 0;
}

/* In XML it is the name of an element, or an id; KML shows another. */
static const char *name_in_file(const copier *work) {
    pk_arena *arena = work->export->monitor->arena;
    const pk_format *format = work->export->format;
    int number = GDALDatasetGetLayerCount(work->dataset) + 1;
    if (format->text == PK_TEXT_IN_KML)
        return pk_arena_printf(arena, "layer_%d", number);
    const char *name = pk_export_field_name(arena, format, work->name);
    if (GDALDatasetGetLayerByName(work->dataset, name))
        name = pk_arena_printf(arena, "%s_%d", name, number);
    if (strcmp(name, work->name) != 0)
        pk_warn(work->export->monitor, "%s: layer '%s' is written as '%s'", work->export->name,
                work->name, name);
    return name;
}

static pk_names options_of(const copier *work) {
    pk_arena *arena = work->export->monitor->arena;
    const pk_format *format = work->export->format;
    pk_names options = {0};
    for (const char *const *option = format->layer_options; *option; option++)
        PK_PUSH(arena, options, *option);
    if (work->text_id >= 0)
        PK_PUSH(arena, options, pk_arena_printf(arena, "ID_FIELD=%s", TEXT_ID));
    if (format->text == PK_TEXT_IN_KML)
        PK_PUSH(arena, options,
                pk_arena_printf(arena, "NAME=%s", pk_export_value(arena, format, work->name)));
    if (format->text == PK_TEXT_IN_POSTGRESQL) {
        PK_PUSH(arena, options, pk_arena_printf(arena, "FID=%s", OGR_L_GetFIDColumn(work->layer)));
        PK_PUSH(arena, options,
                pk_arena_printf(arena, "GEOMETRY_NAME=%s", OGR_L_GetGeometryColumn(work->layer)));
    }
    PK_PUSH(arena, options, NULL);
    return options;
}

static pk_status create_target(copier *work) {
    const pk_export *export = work->export;
    OGRSpatialReferenceH system = OGR_L_GetSpatialRef(work->layer);
    if (system && OSRIsLocal(system))
        system = NULL;
    if (!system && export->format->is_in_degrees)
        return pk_fail(export->error, PK_BAD_USAGE,
                       "%s: %s is in degrees, and the input has no coordinate system", export->name,
                       export->format->title);
    bool is_xml = export->format->text == PK_TEXT_IN_KML || export->format->text == PK_TEXT_IN_GML;
    work->target = work->export->written =
        GDALDatasetCreateLayer(work->dataset, is_xml ? name_in_file(work) : work->name, system,
                               OGR_L_GetGeomType(work->layer), (char **)options_of(work).items);
    return work->target && add_fields(work) ? PK_OK : pk_export_fail(export, work->name);
}

static void keep_values_text(const pk_export *export) {
    pk_arena *arena = export->monitor->arena;
    for (int i = 0; export->format->text && i < OGR_F_GetFieldCount(export->copy); i++) {
        if (pk_value_type(export->copy, i) != OFTString ||
            !OGR_F_IsFieldSetAndNotNull(export->copy, i))
            continue;
        PK_SCRATCH_SCOPE(arena);
        const char *text = OGR_F_GetFieldAsString(export->copy, i);
        const char *fit = pk_export_value(arena, export->format, text);
        if (fit != text)
            OGR_F_SetFieldString(export->copy, i, fit);
    }
}

static bool copy_feature(copier *work) {
    pk_export *export = work->export;
    OGR_F_Destroy(export->copy);
    export->copy = OGR_F_Create(OGR_L_GetLayerDefn(work->target));
    if (!export->copy ||
        !pk_copy_fields(export->monitor->arena, export->copy, export->feature, work->places))
        return false;
    keep_values_text(export);
    OGRGeometryH geometry = OGR_F_GetGeometryRef(export->copy);
    /* KML has no empty polygon, and a recent GDAL refuses one. */
    if (export->format->text == PK_TEXT_IN_KML && geometry && OGR_G_IsEmpty(geometry))
        OGR_F_SetGeometryDirectly(export->copy, NULL);
    GIntBig id = OGR_F_GetFID(export->feature);
    if (work->text_id >= 0)
        OGR_F_SetFieldString(export->copy, work->id_place,
                             OGR_F_GetFieldAsString(export->feature, work->text_id));
    else if (work->id_place >= 0)
        OGR_F_SetFieldInteger64(export->copy, work->id_place, id);
    OGR_F_SetFID(export->copy, export->format->holds_ids ? id : OGRNullFID);
    return OGR_L_CreateFeature(work->target, export->copy) == OGRERR_NONE;
}

/* A Shapefile holds one kind of geometry. A mixed layer is bad usage, not a failure of I/O. */
static pk_status refuse_feature(const copier *work) {
    const pk_export *export = work->export;
    if (!strstr(pk_gdal_message(), "Attempt to write non-") &&
        !strstr(pk_gdal_message(), "eometry type"))
        return pk_export_fail(export, work->name);
    return pk_fail(export->error, PK_BAD_USAGE,
                   "%s: layer '%s', feature %lld: %s cannot hold it (%s); choose another format",
                   export->name, work->name, (long long)OGR_F_GetFID(export->feature),
                   export->format->title, pk_gdal_message());
}

bool pk_export_holds(const pk_format *format, void *feature) {
    OGRGeometryH geometry = OGR_F_GetGeometryRef(feature);
    return !format->needs_geometry || (geometry && !OGR_G_IsEmpty(geometry));
}

pk_status pk_export_layer(pk_export *export, void *layer, void *dataset, const char *name) {
    copier work = {
        .export = export, .dataset = dataset, .name = name, .layer = layer, .id_place = -1};
    study_ids(&work);
    pk_status status = create_target(&work);
    size_t total = (size_t)OGR_L_GetFeatureCount(layer, true), left_out = 0;
    OGR_L_ResetReading(layer);
    for (size_t done = 0; !status && pk_next_feature(layer, &export->feature); done++) {
        if (!pk_export_holds(export->format, export->feature))
            left_out++;
        else if (!copy_feature(&work))
            return refuse_feature(&work);
        status = pk_progress(export->monitor, "exporting", done, total, export->error);
    }
    if (left_out)
        pk_warn(export->monitor, "%s: layer '%s': %s leaves out %zu features without geometry",
                export->name, name, export->format->title, left_out);
    return status;
}
