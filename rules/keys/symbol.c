#include "rules/keys/symbol.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "rules/keys/setting.h"

static const pk_key DASH_LENGTH = {.path = "dash",
                                   .type = PK_KEY_AMOUNT,
                                   .dimension = PK_DIMENSION_LENGTH,
                                   .least = 0.01,
                                   .most = 100};

pk_status pk_color_read(pk_arena *arena, const pk_key *key, const pk_yaml *node, pk_setting *value,
                        pk_error *error) {
    if (node->kind != PK_YAML_SCALAR)
        return pk_refuse(error, node->place,
                         "%s takes a colour in quotes, such as '#2288dd'; a bare # opens a comment",
                         pk_key_name(key));
    const char *text = node->text;
    if (strcasecmp(text, "none") == 0) {
        value->text = "none";
        return PK_OK;
    }
    size_t digits = *text == '#' ? strspn(text + 1, "0123456789abcdefABCDEF") : 0;
    if ((digits != 3 && digits != 6) || text[1 + digits])
        return pk_refuse(error, node->place,
                         "%s: '%s' is not a colour; expected '#rrggbb', '#rgb' or none",
                         pk_key_name(key), pk_excerpt(arena, text));
    unsigned long rgb = strtoul(text + 1, NULL, 16);
    if (digits == 3)
        rgb = (rgb >> 8) * 0x110000 + (rgb >> 4 & 0xf) * 0x1100 + (rgb & 0xf) * 0x11;
    value->text = pk_arena_printf(arena, "#%06lx", rgb);
    return PK_OK;
}

pk_status pk_dash_read(pk_arena *arena, const pk_yaml *node, double scale_denominator,
                       double lengths_mm[PK_MOST_DASH_LENGTHS], pk_error *error) {
    size_t count = node->entries.count;
    if (node->kind != PK_YAML_LIST || count % 2 || count > PK_MOST_DASH_LENGTHS)
        return pk_refuse(error, node->place,
                         "dash takes up to %d pairs of a dash and a gap, such as [1mm, 0.4mm], or "
                         "[] for a solid line",
                         PK_MOST_DASH_LENGTHS / 2);
    for (size_t i = 0; i < count; i++) {
        pk_setting length;
        PK_OR_RETURN(pk_setting_read(arena, NULL, &DASH_LENGTH, node->entries.items[i].value,
                                     &length, error));
        PK_OR_RETURN(
            pk_setting_check_range(arena, &DASH_LENGTH, &length, scale_denominator, error));
        lengths_mm[i] = pk_amount_on_map(length.amount, scale_denominator);
    }
    return PK_OK;
}
