#include "store/output/layers.h"

#include <cpl_conv.h>
#include <cpl_string.h>
#include <ogr_srs_api.h>
#include <string.h>

#include "model/attributes/contour_marks.h"
#include "model/spec.h"
#include "store/coordinates/destination.h"
#include "store/coordinates/heights.h"
#include "store/coordinates/plane_map.h"
#include "store/gdal.h"
#include "store/output/fields.h"
#include "store/output/measured.h"

typedef struct writer {
    const pk_output *output;
    const pk_source *source;
    const pk_dataset *map;
    pk_stored_shape *shapes; /* for each feature, as it is written */
    const pk_heritage *heritage;
    const pk_record **origins; /* for each feature, the record that it is or comes from */
    pk_monitor *monitor;
    pk_error *error;
    GDALDatasetH dataset;
    OGRFeatureH feature; /* the one being written */
    size_t written;
} writer;

/* What a layer's features are, taken together. */
typedef struct census {
    unsigned types; /* a bit for each pk_shape_type */
    size_t shapes, with_z, with_m;
} census;

static pk_status fail(const writer *out) {
    return pk_fail(out->error, PK_IO_FAILED, "%s: cannot be written: %s", out->output->name,
                   pk_gdal_message());
}

static bool is_added(const writer *out, uint32_t feature) {
    return out->origins[feature]->feature != feature;
}

static void find_origins(writer *out) {
    out->origins = PK_ZEROED(out->monitor->arena, const pk_record *, out->map->feature_count);
    for (size_t i = 0; i < out->source->layers.count; i++) {
        const pk_source_layer *layer = &out->source->layers.items[i];
        for (size_t k = 0; k < layer->records.count; k++)
            if (layer->records.items[k].feature != PK_NO_INDEX)
                out->origins[layer->records.items[k].feature] = &layer->records.items[k];
    }
    for (size_t f = out->heritage->source_count; f < out->map->feature_count; f++)
        out->origins[f] = out->origins[out->heritage->lineage[f].origin];
}

static bool is_written(const writer *out, uint32_t feature, uint32_t layer) {
    return out->map->features[feature].layer == layer && out->origins[feature] &&
           (out->map->features[feature].path_count > 0 ||
            (out->origins[feature]->shape.path_count == 0 && !is_added(out, feature)));
}

/* The shape that gives a feature its type, Z and M. A feature from another layer takes only the
 * ordinates that its new layer has, and is multi-part only if it has several parts. */
static pk_stored_shape model_of(const writer *out, uint32_t feature) {
    const pk_record *origin = out->origins[feature];
    uint32_t layer = out->map->features[feature].layer;
    pk_stored_shape model = origin->shape;
    if (out->map->features[origin->feature].layer == layer)
        return model;
    OGRwkbGeometryType declared = OGR_L_GetGeomType(out->source->layers.items[layer].handle);
    model.type = PK_SHAPE_POINT;
    model.z = OGR_GT_HasZ(declared) ? model.z : NULL;
    model.m = OGR_GT_HasM(declared) ? model.m : NULL;
    return model;
}

static census take_census(const writer *out, uint32_t layer) {
    census found = {0};
    for (uint32_t f = 0; f < out->map->feature_count; f++) {
        pk_stored_shape shape = is_written(out, f, layer) ? out->shapes[f] : (pk_stored_shape){0};
        if (shape.type == PK_SHAPE_ANY)
            continue;
        found.types |= 1U << pk_shape_fitting_type(shape);
        found.shapes++;
        found.with_z += shape.z != NULL;
        found.with_m += shape.m != NULL;
    }
    return found;
}

/* The declared type, unless the features overstep it, as a Shapefile's polygons may. */
static OGRwkbGeometryType layer_type(const pk_source_layer *layer, census found) {
    OGRwkbGeometryType declared = OGR_GT_GetLinear(OGR_L_GetGeomType(layer->handle));
    OGRwkbGeometryType type = wkbFlatten(declared);
    if (type > wkbGeometryCollection)
        type = type == wkbTriangle ? wkbPolygon : wkbMultiPolygon;
    if (type == wkbUnknown && !layer->records.count && found.types)
        type = wkbPoint; /* all its features are new, so they decide */
    if (type != wkbUnknown && (found.types & ~(1U << type))) {
        unsigned single = ((unsigned)__builtin_ctz(found.types) - 1) % 3 + 1;
        bool alike =
            type != wkbGeometryCollection && !(found.types & ~(1U << single | 1U << (single + 3)));
        bool multi = type >= wkbMultiPoint || found.types >> wkbMultiPoint;
        type = alike ? (OGRwkbGeometryType)(multi ? single + 3 : single) : wkbUnknown;
    }
    if (found.shapes == 0)
        return OGR_GT_SetModifier(type, OGR_GT_HasZ(declared), OGR_GT_HasM(declared));
    return OGR_GT_SetModifier(type, found.with_z > 0, found.with_m > 0);
}

/* Constraints, defaults and domains are not copied: they govern edits, and could alter values. */
static bool copy_field(OGRLayerH target, OGRFieldDefnH original, const char *name) {
    OGRFieldType type = OGR_Fld_GetType(original);
    bool is_list = pk_is_list_type(type);
    return pk_add_field(target, name, is_list || type == OFTTime ? OFTString : type,
                        is_list ? OFSTJSON : OGR_Fld_GetSubType(original),
                        type == OFTString ? OGR_Fld_GetWidth(original) : 0);
}

static bool has_marks(const writer *out, uint32_t layer) {
    return out->heritage->spec && pk_holds_contours(out->heritage->spec, layer);
}

static bool ensure_mark(OGRLayerH target, const char *name) {
    return OGR_FD_GetFieldIndex(OGR_L_GetLayerDefn(target), name) >= 0 ||
           pk_add_field(target, name, OFTInteger, OFSTBoolean, 0);
}

static void set_marks(OGRFeatureH target, const pk_feature *feature) {
    OGR_F_SetFieldInteger(target, OGR_F_GetFieldIndex(target, PK_MASKED_FIELD), feature->is_masked);
    OGR_F_SetFieldInteger(target, OGR_F_GetFieldIndex(target, PK_INDEX_FIELD), feature->is_index);
}

/* Takes over `system`. Given none at all, GDAL would declare the coordinates to be degrees. */
static OGRSpatialReferenceH or_undefined(OGRSpatialReferenceH system) {
    if (system)
        return system;
    system = OSRNewSpatialReference(NULL);
    OSRSetLocalCS(system, "Undefined Cartesian SRS");
    return system;
}

static OGRLayerH create_layer(writer *out, uint32_t index, OGRwkbGeometryType type) {
    const pk_source_layer *layer = &out->source->layers.items[index];
    pk_arena *arena = out->monitor->arena;
    pk_columns columns = pk_columns_of(arena, layer);
    char *options[] = {pk_arena_printf(arena, "FID=%s", columns.id),
                       pk_arena_printf(arena, "GEOMETRY_NAME=%s", columns.geometry),
                       pk_arena_printf(arena, "IDENTIFIER=%s", layer->name), NULL};
    /* GDAL will not create a layer whose name starts with punctuation, but will rename one so. */
    bool is_plain = !strchr("`~!@#$%^&*()+-={}|[]\\:\";'<>?,./", layer->name[0]);
    OGRSpatialReferenceH system = or_undefined(pk_written_system(out->source, layer));
    OGRLayerH target = GDALDatasetCreateLayer(out->dataset, is_plain ? layer->name : "perkal_new",
                                              system, type, options);
    OSRRelease(system);
    for (int i = 0; target && i < columns.field_count - layer->unwritten_fields; i++) {
        OGRFieldDefnH field = pk_field_at(layer->handle, i);
        if (strcmp(columns.fields[i], OGR_Fld_GetNameRef(field)) != 0)
            pk_warn(out->monitor, "layer '%s': field '%s' is written as '%s': its name is taken",
                    layer->name, OGR_Fld_GetNameRef(field), columns.fields[i]);
        if (has_marks(out, index) &&
                    pk_is_contour_mark(out->heritage->spec, index, columns.fields[i])
                ? !ensure_mark(target, columns.fields[i])
                : !copy_field(target, field, columns.fields[i]))
            return NULL;
    }
    if (target && has_marks(out, index) &&
        !(ensure_mark(target, PK_MASKED_FIELD) && ensure_mark(target, PK_INDEX_FIELD)))
        return NULL;
    if (target && !pk_add_measured_fields(target, out->heritage, index))
        return NULL;
    return target && (is_plain || OGR_L_Rename(target, layer->name) == OGRERR_NONE) ? target : NULL;
}

/* A feature that absorbed others takes Z and M from all of them. */
static pk_stored_shape widened_model(const writer *out, uint32_t feature) {
    pk_arena *arena = out->monitor->arena;
    pk_stored_shape model = model_of(out, feature);
    size_t count = 0;
    const uint32_t *members = pk_taken_in(out->heritage, feature, &count);
    PK_LIST(pk_path) paths = {0};
    PK_LIST(double *) z = {0}, m = {0};
    for (size_t i = 0; (model.z || model.m) && i < count; i++) {
        pk_stored_shape own = out->origins[members[i]]->shape;
        for (size_t p = 0; (own.z || !model.z) && (own.m || !model.m) && p < own.path_count; p++) {
            PK_PUSH(arena, paths, own.paths[p]);
            PK_PUSH(arena, z, own.z ? own.z[p] : NULL);
            PK_PUSH(arena, m, own.m ? own.m[p] : NULL);
        }
    }
    if (!paths.count)
        return model;
    return (pk_stored_shape){model.type, paths.items, paths.count, model.z ? z.items : NULL,
                             model.m ? m.items : NULL};
}

/* How far an end may have been moved: aside, and back from a bend that was lost where it joins the
 * next line. A feature that was added has ends of its own. */
static double end_reach_of(const writer *out, uint32_t feature) {
    const pk_spec *spec = out->heritage->spec;
    if (!spec || is_added(out, feature))
        return 0;
    const pk_limits *limits = &spec->limits[out->map->features[feature].rule];
    return limits->max_displacement + hypot(limits->max_shift, limits->max_loss);
}

static void warn_of_guests(const writer *out) {
    size_t count = out->source->layers.count;
    const pk_source_layer *layers = out->source->layers.items;
    pk_point_table pairs = {0};
    for (uint32_t f = 0; count > 1 && f < out->map->feature_count; f++) {
        if (!out->origins[f] || !out->shapes[f].z)
            continue;
        uint32_t own = out->map->features[f].layer;
        uint32_t giver = out->map->features[out->origins[f]->feature].layer;
        if (own != giver && pk_point_table_add(out->monitor->arena, &pairs, (pk_point){own, giver}))
            pk_warn_of_mixed_systems(&layers[own], &layers[giver], out->monitor);
    }
}

static pk_status draw_shapes(writer *out) {
    pk_arena *arena = out->monitor->arena;
    out->shapes = PK_ZEROED(arena, pk_stored_shape, out->map->feature_count);
    for (uint32_t f = 0; f < out->map->feature_count; f++) {
        const pk_feature *feature = &out->map->features[f];
        if (is_written(out, f, feature->layer))
            out->shapes[f] = pk_shape_redrawn(arena, widened_model(out, f), feature->paths,
                                              feature->path_count, end_reach_of(out, f));
    }
    warn_of_guests(out);
    size_t failed = pk_deliver_shapes(arena, out->source, out->map, out->shapes);
    if (failed == out->map->feature_count)
        return PK_OK;
    return pk_fail(out->error, PK_BAD_INPUT,
                   "%s: layer '%s', feature %lld lies outside %s; choose another --output-crs",
                   out->output->name, out->map->layer_names[out->map->features[failed].layer],
                   (long long)out->map->features[failed].fid, out->monitor->job->output_crs);
}

static bool set_geometry(writer *out, uint32_t index, OGRwkbGeometryType type) {
    OGRGeometryH geometry = OGR_F_StealGeometry(out->feature);
    if (out->shapes[index].path_count > 0) {
        OGR_G_DestroyGeometry(geometry);
        geometry = pk_shape_geometry(out->monitor->arena, out->shapes[index]);
        if (!geometry)
            return false;
    }
    if (geometry && wkbFlatten(type) != wkbUnknown &&
        wkbFlatten(type) != wkbFlatten(OGR_G_GetGeometryType(geometry)))
        geometry = OGR_G_ForceTo(geometry, type, NULL);
    return OGR_F_SetGeometryDirectly(out->feature, geometry) == OGRERR_NONE;
}

/* The values that are copied all have one donor, and GDAL copies them, lists and blobs too. */
static bool set_inherited(writer *out, uint32_t feature, int count) {
    pk_arena *arena = out->monitor->arena;
    PK_SCRATCH_SCOPE(arena);
    OGRFeatureH donor = NULL;
    int *places = NULL;
    for (int i = 0; i < count; i++) {
        pk_legacy legacy = pk_inherit(arena, out->heritage, feature, (size_t)i);
        if (legacy.donor == PK_NO_INDEX) {
            pk_set_datum(out->feature, i, legacy.value);
            continue;
        }
        if (!donor) {
            donor = out->origins[legacy.donor]->attributes;
            places = PK_NEW(arena, int, (size_t)OGR_F_GetFieldCount(donor));
            for (int k = 0; k < OGR_F_GetFieldCount(donor); k++)
                places[k] = -1;
        }
        places[legacy.donor_field] = i;
    }
    return !donor || pk_copy_fields(arena, out->feature, donor, places);
}

static pk_status write_features(writer *out, uint32_t layer, OGRLayerH target,
                                OGRwkbGeometryType type) {
    OGRFeatureDefnH definition = OGR_L_GetLayerDefn(target);
    int read_count = pk_field_count(out->source->layers.items[layer].handle);
    int field_count = read_count - out->source->layers.items[layer].unwritten_fields;
    int *same_order = PK_NEW(out->monitor->arena, int, (size_t)read_count);
    for (int i = 0; i < read_count; i++)
        same_order[i] = i < field_count ? i : -1;
    pk_status status = PK_OK;
    for (uint32_t f = 0; !status && f < out->map->feature_count; f++) {
        if (!is_written(out, f, layer))
            continue;
        OGR_F_Destroy(out->feature);
        out->feature = OGR_F_Create(definition);
        bool filled = out->feature && (pk_inherits_nothing(out->heritage, f)
                                           ? pk_copy_fields(out->monitor->arena, out->feature,
                                                            out->origins[f]->attributes, same_order)
                                           : set_inherited(out, f, field_count));
        if (filled && has_marks(out, layer))
            set_marks(out->feature, &out->map->features[f]);
        if (filled && is_added(out, f))
            pk_set_measured_fields(out->monitor->arena, out->feature, out->heritage, f);
        if (!filled || !set_geometry(out, f, type) ||
            OGR_F_SetFID(out->feature, out->map->features[f].fid) ||
            OGR_L_CreateFeature(target, out->feature))
            return fail(out);
        status = pk_progress(out->monitor, "writing the map", out->written++,
                             out->map->feature_count, out->error);
    }
    return status;
}

/* GeoPackage's code 2 says that some features have the ordinate and some do not. */
static pk_status declare_optional(writer *out, const char *layer, const char *ordinate) {
    pk_arena *arena = out->monitor->arena;
    const char *sql =
        pk_arena_printf(arena, "UPDATE gpkg_geometry_columns SET %s = 2 WHERE table_name = %s",
                        ordinate, pk_sql_text(arena, layer));
    CPLErrorReset(); /* a statement without rows returns NULL whether or not it fails */
    GDALDatasetExecuteSQL(out->dataset, sql, NULL, NULL);
    return CPLGetLastErrorType() >= CE_Failure ? fail(out) : PK_OK;
}

static pk_status write_layer(writer *out, uint32_t index) {
    const pk_source_layer *layer = &out->source->layers.items[index];
    census found = take_census(out, index);
    OGRwkbGeometryType type = layer_type(layer, found);
    OGRLayerH target = create_layer(out, index, type);
    if (!target)
        return fail(out);
    PK_OR_RETURN(write_features(out, index, target, type));
    if (found.with_z > 0 && found.with_z < found.shapes)
        PK_OR_RETURN(declare_optional(out, layer->name, "z"));
    if (found.with_m > 0 && found.with_m < found.shapes)
        PK_OR_RETURN(declare_optional(out, layer->name, "m"));
    return PK_OK;
}

static pk_status write_layers(void *context) {
    writer *out = context;
    out->dataset = pk_create_dataset("GPKG", out->output->draft, NULL);
    if (!out->dataset || GDALDatasetStartTransaction(out->dataset, false) != OGRERR_NONE)
        return fail(out);
    find_origins(out);
    pk_status status = draw_shapes(out);
    for (uint32_t i = 0; !status && i < out->source->layers.count; i++)
        status = write_layer(out, i);
    if (!status && !pk_plane_map_write(out->monitor->arena, out->dataset, out->source, out->map,
                                       &out->feature))
        return fail(out);
    if (!status && GDALDatasetCommitTransaction(out->dataset) != OGRERR_NONE)
        return fail(out);
    return status;
}

/* Large pages save most of the system calls, but every table takes at least one. */
static const char *page_size_for(const pk_source *source) {
    const size_t many_vertices = 20000;
    size_t vertices = 0;
    for (size_t i = 0; i < source->layers.count; i++)
        for (size_t k = 0; k < source->layers.items[i].records.count; k++) {
            const pk_stored_shape *shape = &source->layers.items[i].records.items[k].shape;
            vertices += pk_count_vertices(shape->paths, shape->path_count);
        }
    return vertices < many_vertices ? "page_size=4096" : "page_size=32768";
}

pk_status pk_layers_write(const pk_output *output, const pk_source *source,
                          const pk_heritage *heritage, pk_monitor *monitor, pk_error *error) {
    writer out = {.output = output,
                  .source = source,
                  .map = heritage->map,
                  .heritage = heritage,
                  .monitor = monitor,
                  .error = error};
    char **callers_options = CPLGetThreadLocalConfigOptions();
    /* The draft is thrown away on failure and synced once when whole. */
    CPLSetThreadLocalConfigOption("OGR_SQLITE_SYNCHRONOUS", "OFF");
    CPLSetThreadLocalConfigOption("OGR_SQLITE_JOURNAL", "MEMORY");
    CPLSetThreadLocalConfigOption("OGR_SQLITE_PRAGMA", page_size_for(source));
    CPLErrorReset();
    pk_status status = pk_arena_try(monitor->arena, NULL, write_layers, &out, error);
    OGR_F_Destroy(out.feature);
    CPLErrorReset();
    GDALClose(out.dataset);
    if (!status && CPLGetLastErrorType() >= CE_Failure)
        status = fail(&out);
    CPLSetThreadLocalConfigOptions((const char *const *)callers_options);
    CSLDestroy(callers_options);
    return status;
}

pk_status pk_draft_create(const pk_output *output, const pk_source *source, const char *name,
                          void *polygon, pk_error *error) {
    OGRSpatialReferenceH system = or_undefined(source->system ? OSRClone(source->system) : NULL);
    CPLErrorReset();
    GDALDatasetH dataset = pk_create_dataset(
        "GPKG", output->draft, polygon ? NULL : (char *[]){"ADD_GPKG_OGR_CONTENTS=NO", NULL});
    OGRLayerH layer = dataset ? GDALDatasetCreateLayer(dataset, name, system, wkbPolygon,
                                                       (char *[]){"SPATIAL_INDEX=NO", NULL})
                              : NULL;
    OGRFeatureH feature = layer && polygon ? OGR_F_Create(OGR_L_GetLayerDefn(layer)) : NULL;
    bool made = polygon ? feature && !OGR_F_SetGeometry(feature, polygon) &&
                              !OGR_L_CreateFeature(layer, feature)
                        : layer != NULL;
    OGR_F_Destroy(feature);
    OGR_G_DestroyGeometry(polygon);
    GDALClose(dataset);
    OSRRelease(system);
    return made && CPLGetLastErrorType() < CE_Failure
               ? PK_OK
               : pk_fail(error, PK_IO_FAILED, "%s: cannot be written: %s", output->name,
                         pk_gdal_message());
}
