#include "store/input/fields/attributes.h"

#include <ogr_srs_api.h>

#include "base/sort.h"
#include "store/gdal.h"
#include "store/output/fields.h"

pk_field_kind pk_kind_of(void *field) {
    switch (OGR_Fld_GetType(field)) {
    case OFTInteger:
    case OFTInteger64:
        return PK_FIELD_INTEGER;
    case OFTReal:
        return PK_FIELD_REAL;
    case OFTString:
        return PK_FIELD_TEXT;
    case OFTDate:
    case OFTDateTime:
        return PK_FIELD_DATE;
    default:
        return PK_FIELD_OTHER;
    }
}

static const char *date_text(pk_arena *arena, const OGRField *raw) {
    const char *day =
        pk_arena_printf(arena, "%04d-%02d-%02d", raw->Date.Year, raw->Date.Month, raw->Date.Day);
    if (!raw->Date.Hour && !raw->Date.Minute && raw->Date.Second == 0)
        return day;
    return pk_arena_printf(arena, "%sT%02d:%02d:%02d", day, raw->Date.Hour, raw->Date.Minute,
                           (int)raw->Date.Second);
}

/* From the raw fields, since GDAL's conversions to text share a buffer between threads. */
pk_datum pk_datum_of(pk_arena *arena, void *record, int index) {
    pk_datum datum = {.number = NAN};
    if (!record || !OGR_F_IsFieldSetAndNotNull(record, index))
        return datum;
    const OGRField *raw = OGR_F_GetRawFieldRef(record, index);
    datum.kind = pk_kind_of(OGR_F_GetFieldDefnRef(record, index));
    if (datum.kind == PK_FIELD_INTEGER) {
        datum.integer = OGR_F_GetFieldAsInteger64(record, index);
        datum.number = (double)datum.integer;
    } else if (datum.kind == PK_FIELD_REAL) {
        datum.number = raw->Real;
        datum.kind = isnan(raw->Real) ? PK_FIELD_NULL : PK_FIELD_REAL;
    } else if (datum.kind != PK_FIELD_OTHER) {
        datum.text = datum.kind == PK_FIELD_TEXT ? raw->String
                     : arena                     ? date_text(arena, raw)
                                                 : NULL;
    }
    return datum;
}

/* What a feature has from its record. It is copied, since lists of records may move. */
typedef struct holding {
    void *attributes;
    pk_stored_shape shape;
} holding;

static pk_datum fetch(pk_arena *arena, const pk_attributes *self, uint32_t feature, size_t field) {
    return pk_datum_of(arena, ((const holding *)self->context)[feature].attributes, (int)field);
}

static double *const *measures(pk_arena *arena, const pk_attributes *self, uint32_t feature,
                               const pk_feature *drawn) {
    pk_stored_shape shape = ((const holding *)self->context)[feature].shape;
    if (!shape.m || (drawn->paths == shape.paths && drawn->path_count == shape.path_count))
        return shape.m;
    return pk_shape_redrawn(arena, shape, drawn->paths, drawn->path_count, 0).m;
}

pk_layer_fields pk_fields_of(pk_arena *arena, const pk_source_layer *layer) {
    pk_columns columns = pk_columns_of(arena, layer);
    pk_field *fields = PK_NEW(arena, pk_field, (size_t)columns.field_count);
    for (int i = 0; i < columns.field_count; i++)
        fields[i] = (pk_field){.name = columns.fields[i],
                               .kind = pk_kind_of(pk_field_at(layer->handle, i)),
                               .is_key = pk_field_is_key(arena, layer, i)};
    OGRSpatialReferenceH system = OGR_L_GetSpatialRef(layer->handle);
    const char *name = system ? OSRGetName(system) : NULL;
    return (pk_layer_fields){.fields = fields,
                             .field_count = (size_t)columns.field_count,
                             .system = name && !STARTS_WITH_CI(name, "Undefined")
                                           ? pk_arena_printf(arena, "%s", name)
                                           : NULL};
}

pk_attributes pk_attributes_of(pk_arena *arena, const pk_source_layer *layers,
                               const pk_layer_fields *fields, const pk_dataset *dataset) {
    holding *records = PK_ZEROED(arena, holding, dataset->feature_count);
    for (size_t i = 0; i < dataset->layer_count; i++)
        for (size_t k = 0; k < layers[i].records.count; k++)
            if (layers[i].records.items[k].feature != PK_NO_INDEX)
                records[layers[i].records.items[k].feature] = (holding){
                    layers[i].records.items[k].attributes, layers[i].records.items[k].shape};
    return (pk_attributes){.layers = fields,
                           .fetch = fetch,
                           .measures = measures,
                           .context = records,
                           .dataset = dataset};
}

int pk_compare_records(const void *one, const void *other) {
    const pk_record *a = *(pk_record *const *)one, *b = *(pk_record *const *)other;
    int order = 0;
    for (size_t p = 0; !order && p < a->shape.path_count && p < b->shape.path_count; p++) {
        pk_line first = a->shape.paths[p].line, second = b->shape.paths[p].line;
        for (size_t i = 0; !order && i < first.count && i < second.count; i++)
            order = pk_point_order(first.points[i], second.points[i]);
        order = order ? order : PK_COMPARE(first.count, second.count);
    }
    order = order ? order : PK_COMPARE(a->shape.path_count, b->shape.path_count);
    for (int i = 0;
         !order && a->attributes && b->attributes && i < OGR_F_GetFieldCount(a->attributes); i++) {
        pk_datum first = pk_datum_of(NULL, a->attributes, i),
                 second = pk_datum_of(NULL, b->attributes, i);
        order = first.text && second.text   ? strcmp(first.text, second.text)
                : first.kind != second.kind ? PK_COMPARE(first.kind, second.kind)
                                            : PK_COMPARE(first.number, second.number);
    }
    return order ? order : PK_COMPARE(a, b);
}
