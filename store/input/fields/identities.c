#include "store/input/fields/identities.h"

#include "base/number.h"
#include "store/gdal.h"

static pk_identity whole_number(pk_arena *arena, long long number) {
    return (pk_identity){pk_arena_printf(arena, "%lld", number), true};
}

/* The text is empty if there is no value. */
static pk_identity value_of(pk_arena *arena, OGRFeatureH feature, int field) {
    const double largest_exact = 9e15;
    if (!OGR_F_IsFieldSetAndNotNull(feature, field))
        return (pk_identity){"", false};
    OGRFieldType type = pk_value_type(feature, field);
    if (type == OFTInteger || type == OFTInteger64)
        return whole_number(arena, OGR_F_GetFieldAsInteger64(feature, field));
    if (type != OFTReal)
        return (pk_identity){pk_arena_printf(arena, "%s", OGR_F_GetFieldAsString(feature, field)),
                             false};
    double number = OGR_F_GetFieldAsDouble(feature, field);
    if (number == round(number) && fabs(number) < largest_exact)
        return whole_number(arena, (long long)number);
    return (pk_identity){isfinite(number) ? pk_number_text(arena, number) : "", true};
}

static pk_status refuse_field(pk_arena *arena, const pk_source_layer *layer, const char *field,
                              pk_error *error) {
    pk_names names = {0};
    for (int i = 0; i < pk_field_count(layer->handle); i++)
        PK_PUSH(arena, names, pk_field_name(layer->handle, i));
    return pk_fail(error, PK_BAD_INPUT, "%s: layer '%s' has no field '%s'; %s", layer->input,
                   layer->name, pk_excerpt(arena, field),
                   names.count ? pk_spelling_advice(arena, field, &names) : "it has no fields");
}

pk_status pk_identities_read(pk_arena *arena, const pk_source_layer *layer, const char *field,
                             pk_identity **identities, pk_error *error) {
    *identities = PK_NEW(arena, pk_identity, layer->records.count);
    int index = field ? OGR_FD_GetFieldIndex(OGR_L_GetLayerDefn(layer->handle), field) : -1;
    /* An empty GeoJSON layer has no fields at all. */
    if (field && index < 0 && layer->records.count &&
        !EQUAL(field, layer->id_name ? layer->id_name : OGR_L_GetFIDColumn(layer->handle)))
        return refuse_field(arena, layer, field, error);
    for (size_t i = 0; i < layer->records.count; i++) {
        const pk_record *record = &layer->records.items[i];
        (*identities)[i] = index < 0 ? whole_number(arena, record->fid)
                                     : value_of(arena, record->attributes, index);
        if (!*(*identities)[i].text)
            return pk_fail(error, PK_BAD_INPUT,
                           "%s: layer '%s', feature %lld has no value in the id field '%s'",
                           layer->input, layer->name, (long long)record->fid, field);
    }
    return PK_OK;
}
