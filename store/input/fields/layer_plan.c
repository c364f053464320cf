#include "store/input/fields/layer_plan.h"

#include "store/coordinates/heights.h"
#include "store/gdal.h"
#include "store/output/fields.h"

pk_planned_field *pk_plan_find(const pk_layer_plan *plan, const char *name) {
    for (size_t i = 0; i < plan->fields.count; i++)
        if (EQUAL(plan->fields.items[i].name, name))
            return &plan->fields.items[i];
    return NULL;
}

static bool is_whole(int type) {
    return type == OFTInteger || type == OFTInteger64;
}

static int common_type(int a, int b) {
    if (a == b)
        return a;
    if (is_whole(a) && is_whole(b))
        return OFTInteger64;
    if ((is_whole(a) || a == OFTReal) && (is_whole(b) || b == OFTReal))
        return OFTReal;
    bool dates = (a == OFTDate || a == OFTDateTime) && (b == OFTDate || b == OFTDateTime);
    return dates ? OFTDateTime : OFTString;
}

static pk_planned_field *admit(pk_arena *arena, pk_layer_plan *plan, const char *name,
                               OGRFieldDefnH given) {
    pk_planned_field offered = {.name = name,
                                .type = (int)OGR_Fld_GetType(given),
                                .subtype = (int)OGR_Fld_GetSubType(given),
                                .width = OGR_Fld_GetWidth(given)};
    pk_planned_field *field = pk_plan_find(plan, name);
    if (!field) {
        offered.places = PK_NEW(arena, int, plan->parent_count);
        for (size_t i = 0; i < plan->parent_count; i++)
            offered.places[i] = -1;
        PK_PUSH(arena, plan->fields, offered);
        return &plan->fields.items[plan->fields.count - 1];
    }
    bool alike = field->type == offered.type;
    field->subtype = alike && field->subtype == offered.subtype ? field->subtype : OFSTNone;
    field->width = alike && field->width == offered.width ? field->width : 0;
    field->type = common_type(field->type, offered.type);
    return field;
}

pk_layer_plan pk_plan_union(const pk_derivation *job, const pk_source_layer *parents,
                            size_t count) {
    pk_layer_plan plan = {.parents = parents, .parent_count = count};
    for (size_t p = 0; p < count; p++) {
        pk_columns columns = pk_columns_of(job->arena, &parents[p]);
        for (int i = 0; i < columns.field_count - parents[p].unwritten_fields; i++)
            admit(job->arena, &plan, columns.fields[i], pk_field_at(parents[p].handle, i))
                ->places[p] = i;
    }
    return plan;
}

static pk_status fail(const pk_derivation *job) {
    return pk_fail(job->error, PK_BAD_INPUT, "%s: layer '%s' cannot be made: %s", job->name.place,
                   job->name.text, pk_gdal_message());
}

/* The writer widens it if the features need that. */
static OGRwkbGeometryType geometry_type(const pk_derivation *job, const pk_layer_plan *plan) {
    OGRwkbGeometryType type = wkbUnknown;
    bool has_z = false, has_m = false;
    for (size_t p = plan->parent_count; p-- > 0;) {
        type = OGR_L_GetGeomType(plan->parents[p].handle);
        has_z |= OGR_GT_HasZ(type) != 0;
        has_m |= OGR_GT_HasM(type) != 0;
    }
    return OGR_GT_SetModifier(job->starts_empty ? wkbUnknown : type, has_z, has_m);
}

static OGRLayerH layer_in_memory(pk_arena *arena, pk_source *source, const char *name,
                                 OGRSpatialReferenceH system, OGRwkbGeometryType type) {
    PK_PUSH(arena, source->datasets, NULL);
    GDALDatasetH dataset = pk_create_dataset(
        GDAL_VERSION_NUM < GDAL_COMPUTE_VERSION(3, 11, 0) ? "Memory" : "MEM", "", NULL);
    source->datasets.items[source->datasets.count - 1] = dataset;
    return dataset ? GDALDatasetCreateLayer(dataset, name, system, type, NULL) : NULL;
}

/* GDAL seals the fields of a layer that it has read, so the records move to another. */
void pk_rename_fields(pk_arena *arena, pk_source *source, pk_source_layer *layer,
                      const char *const *names) {
    int count = pk_field_count(layer->handle), *places = PK_NEW(arena, int, (size_t)count);
    OGRLayerH renamed =
        layer_in_memory(arena, source, layer->name, OGR_L_GetSpatialRef(layer->handle),
                        OGR_L_GetGeomType(layer->handle));
    for (int i = 0; i < count; i++) {
        OGRFieldDefnH field = pk_field_at(layer->handle, i);
        places[i] = i;
        if (!renamed || !pk_add_field(renamed, names[i], OGR_Fld_GetType(field),
                                      OGR_Fld_GetSubType(field), OGR_Fld_GetWidth(field)))
            pk_arena_fail(arena);
    }
    for (size_t i = 0; i < layer->records.count; i++) {
        OGRFeatureH moved = OGR_F_Create(OGR_L_GetLayerDefn(renamed));
        if (!moved)
            pk_arena_fail(arena);
        OGR_F_SetFromWithMap(moved, layer->records.items[i].attributes, true, places);
        OGR_F_Destroy(layer->records.items[i].attributes);
        layer->records.items[i].attributes = moved;
    }
    layer->id_name = OGR_L_GetFIDColumn(layer->handle);
    layer->geometry_name = OGR_L_GetGeometryColumn(layer->handle);
    layer->handle = renamed;
}

static OGRLayerH create_layer(const pk_derivation *job, const pk_layer_plan *plan) {
    OGRLayerH layer = layer_in_memory(job->arena, job->source, job->name.text, job->source->system,
                                      geometry_type(job, plan));
    for (size_t i = 0; layer && i < plan->fields.count; i++) {
        const pk_planned_field *planned = &plan->fields.items[i];
        if (!pk_add_field(layer, planned->name, (OGRFieldType)planned->type,
                          (OGRFieldSubType)planned->subtype, planned->width))
            return NULL;
    }
    return layer;
}

static void set_value(OGRFeatureH feature, int field, pk_value value) {
    if (value.kind == PK_VALUE_INTEGER)
        OGR_F_SetFieldInteger64(feature, field, value.integer);
    else if (value.kind == PK_VALUE_REAL)
        OGR_F_SetFieldDouble(feature, field, value.real);
    else if (value.kind == PK_VALUE_TEXT)
        OGR_F_SetFieldString(feature, field, value.text);
}

/* For each field of the parent, the planned one that it fills, or -1. */
static int *targets_of(pk_arena *arena, const pk_layer_plan *plan, size_t parent) {
    int count = pk_field_count(plan->parents[parent].handle);
    int *targets = PK_NEW(arena, int, (size_t)count + 1);
    for (int i = 0; i < count; i++)
        targets[i] = -1;
    for (size_t i = 0; i < plan->fields.count; i++)
        if (!plan->fields.items[i].values && plan->fields.items[i].places[parent] >= 0)
            targets[plan->fields.items[i].places[parent]] = (int)i;
    return targets;
}

static pk_status take_records(const pk_derivation *job, const pk_layer_plan *plan, size_t index,
                              pk_source_layer *layer) {
    const pk_source_layer *parent = &plan->parents[index];
    const int *targets = targets_of(job->arena, plan, index);
    for (size_t i = 0; i < parent->records.count; i++) {
        size_t at = layer->records.count;
        PK_PUSH(job->arena, layer->provenance, pk_provenance_of(parent, i));
        PK_PUSH(job->arena, layer->records, parent->records.items[i]);
        pk_record *record = &layer->records.items[at];
        record->fid = plan->parent_count > 1 ? (int64_t)at + 1 : record->fid;
        record->attributes = OGR_F_Create(OGR_L_GetLayerDefn(layer->handle));
        if (!record->attributes ||
            OGR_F_SetFromWithMap(record->attributes, parent->records.items[i].attributes, true,
                                 targets) != OGRERR_NONE)
            return fail(job);
        for (size_t f = 0; f < plan->fields.count; f++)
            if (plan->fields.items[f].values)
                set_value(record->attributes, (int)f, plan->fields.items[f].values[at]);
    }
    return PK_OK;
}

pk_status pk_plan_build(const pk_derivation *job, const pk_layer_plan *plan) {
    pk_source_layer made = {.name = job->name.text,
                            .input = plan->parent_count ? plan->parents->input : job->name.place,
                            .handle = create_layer(job, plan)};
    if (!made.handle)
        return fail(job);
    if (plan->parent_count) {
        pk_columns columns = pk_columns_of(job->arena, plan->parents);
        made.system = plan->parents->system;
        made.transform = plan->parents->transform;
        made.id_name = columns.id;
        made.geometry_name = columns.geometry;
    }
    for (size_t p = 1; p < plan->parent_count && !job->starts_empty; p++)
        pk_warn_of_mixed_systems(&made, &plan->parents[p], job->monitor);
    for (size_t i = 0; i < plan->fields.count; i++)
        made.unwritten_fields += plan->fields.items[i].unwritten;
    PK_PUSH(job->arena, job->source->layers, made);
    pk_source_layer *layer = &job->source->layers.items[job->source->layers.count - 1];
    for (size_t p = 0; !job->starts_empty && p < plan->parent_count; p++)
        PK_OR_RETURN(take_records(job, plan, p, layer));
    return PK_OK;
}

pk_status pk_plan_demand(const pk_derivation *job, const pk_layer_plan *plan, pk_rule_text name,
                         pk_planned_field **field) {
    *field = pk_plan_find(plan, name.text);
    if (*field)
        return PK_OK;
    pk_names known = {0};
    for (size_t i = 0; i < plan->fields.count; i++)
        PK_PUSH(job->arena, known, plan->fields.items[i].name);
    pk_refuse(job->error, (pk_place){.source = name.place}, "layer '%s' has no field '%s'; %s",
              job->name.text, pk_excerpt(job->arena, name.text),
              known.count ? pk_spelling_advice(job->arena, name.text, &known) : "it has none");
    return PK_BAD_RULES;
}

void pk_plan_put(const pk_derivation *job, pk_layer_plan *plan, pk_planned_field field) {
    pk_planned_field *replaced = pk_plan_find(plan, field.name);
    if (replaced)
        *replaced = field;
    else
        PK_PUSH(job->arena, plan->fields, field);
}
