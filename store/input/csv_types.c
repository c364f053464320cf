/* Types for the columns of a CSV file. Without them, `population > 900` would compare text. */
#include <cpl_conv.h>
#include <string.h>

#include "store/gdal.h"
#include "store/input/formats.h"

/* Each kind can represent the values of those before it. */
typedef enum column_kind { EMPTY, WHOLE, REAL, TEXT } column_kind;

static const char DIGITS[] = "0123456789";

static column_kind kind_of(const char *text) {
    const size_t most_whole_digits = 18;
    text += *text == '-';
    size_t whole = strspn(text, DIGITS);
    if (whole == 0 || whole > most_whole_digits || (whole > 1 && *text == '0'))
        return TEXT;
    if (!text[whole])
        return WHOLE;
    const char *fraction = text + whole + 1;
    return text[whole] == '.' && *fraction && !fraction[strspn(fraction, DIGITS)] ? REAL : TEXT;
}

void pk_csv_find_numbers(void *layer) {
    int count = pk_field_count(layer);
    column_kind *kinds = VSICalloc((size_t)count + 1, sizeof *kinds);
    if (!kinds)
        return;
    for (OGRFeatureH row = NULL; (row = OGR_L_GetNextFeature(layer)); OGR_F_Destroy(row))
        for (int i = 0; i < count; i++) {
            column_kind kind = OGR_F_IsFieldSetAndNotNull(row, i)
                                   ? kind_of(OGR_F_GetFieldAsString(row, i))
                                   : EMPTY;
            kinds[i] = kind > kinds[i] ? kind : kinds[i];
        }
    for (int i = 0; i < count; i++)
        if (kinds[i] == WHOLE || kinds[i] == REAL)
            OGR_Fld_SetType(pk_field_at(layer, i), kinds[i] == WHOLE ? OFTInteger64 : OFTReal);
    VSIFree(kinds);
    OGR_L_ResetReading(layer);
}
