#include "store/input/attributes.h"

#include <ogr_api.h>
#include <ogr_srs_api.h>

#include "store/output/fields.h"

static pk_field_kind kind_of(OGRFieldDefnH field) {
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
static pk_datum fetch(pk_arena *arena, const pk_attributes *self, uint32_t feature, size_t field) {
    OGRFeatureH record = ((void *const *)self->context)[feature];
    int index = (int)field;
    pk_datum datum = {.number = NAN};
    if (!record || !OGR_F_IsFieldSetAndNotNull(record, index))
        return datum;
    const OGRField *raw = OGR_F_GetRawFieldRef(record, index);
    datum.kind = kind_of(OGR_F_GetFieldDefnRef(record, index));
    if (datum.kind == PK_FIELD_INTEGER) {
        datum.integer = OGR_F_GetFieldAsInteger64(record, index);
        datum.number = (double)datum.integer;
    } else if (datum.kind == PK_FIELD_REAL) {
        datum.number = raw->Real;
        datum.kind = isnan(raw->Real) ? PK_FIELD_NULL : PK_FIELD_REAL;
    } else if (datum.kind != PK_FIELD_OTHER) {
        datum.text = datum.kind == PK_FIELD_TEXT ? raw->String : date_text(arena, raw);
    }
    return datum;
}

pk_layer_fields pk_fields_of(pk_arena *arena, const pk_source_layer *layer) {
    pk_columns columns = pk_columns_of(arena, layer);
    pk_field *fields = PK_NEW(arena, pk_field, (size_t)columns.field_count);
    for (int i = 0; i < columns.field_count; i++)
        fields[i] =
            (pk_field){.name = columns.fields[i],
                       .kind = kind_of(OGR_FD_GetFieldDefn(OGR_L_GetLayerDefn(layer->handle), i)),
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
    void **records = PK_ZEROED(arena, void *, dataset->feature_count);
    for (size_t i = 0; i < dataset->layer_count; i++)
        for (size_t k = 0; k < layers[i].records.count; k++)
            if (layers[i].records.items[k].feature != PK_NO_INDEX)
                records[layers[i].records.items[k].feature] = layers[i].records.items[k].attributes;
    return (pk_attributes){
        .layers = fields, .fetch = fetch, .context = records, .dataset = dataset};
}
