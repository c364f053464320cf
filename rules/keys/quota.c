#include "rules/keys/setting.h"

#include <math.h>
#include <string.h>

#include "rules/keys/trees.h"

/* NAN if there is none, or it is no rank. */
static double min_rank_of(pk_arena *arena, const pk_level *level) {
    const pk_setting *least = pk_level_get(level, "select.min_rank");
    const pk_setting *order = pk_level_get(level, "rank.order");
    if (!least)
        return NAN;
    pk_amount amount;
    if (!order)
        return pk_amount_read(arena, least->text, PK_DIMENSION_NONE, &amount) ? NAN : amount.number;
    pk_codes codes = pk_codes_at(arena, level, "rank.order");
    for (size_t i = 0; i < codes.count; i++)
        if (strcmp(codes.items[i].name.text, least->text) == 0)
            return (double)(codes.count - i);
    return NAN;
}

pk_status pk_quota_check(pk_arena *arena, const pk_level *level, pk_error *error) {
    const pk_setting *least = pk_level_get(level, "select.min_rank");
    if (least && !pk_level_get(level, "rank.field"))
        return pk_refuse(error, (pk_place){.source = least->place},
                         "min_rank needs the layer to have a 'rank'");
    if (least && isnan(min_rank_of(arena, level)))
        return pk_refuse(error, (pk_place){.source = least->place}, "min_rank '%s' is %s",
                         pk_excerpt(arena, least->text),
                         pk_level_get(level, "rank.order")
                             ? "not among the values of rank.order"
                             : "no number, and rank has no 'order' to find it in");
    const pk_setting *term = pk_level_get(level, "select.exponent");
    term = term ? term : pk_level_get(level, "select.factor");
    if (term && !pk_level_get(level, "select.source_scale"))
        return pk_refuse(error, (pk_place){.source = term->place},
                         "the radical law needs 'source_scale', the scale of the data");
    return PK_OK;
}

/* The radical law (Töpfer and Pillewizer 1966) keeps the share c q^(x/2), q being the ratio of the
 * scales. */
pk_quota pk_quota_of(pk_arena *arena, const pk_level *level, double scale_denominator) {
    const pk_setting *count = pk_level_get(level, "select.count");
    const pk_setting *scale = pk_level_get(level, "select.source_scale");
    const pk_setting *exponent = pk_level_get(level, "select.exponent");
    const pk_setting *factor = pk_level_get(level, "select.factor");
    double min_rank = min_rank_of(arena, level);
    pk_quota quota = {.has_min_rank = !isnan(min_rank),
                      .min_rank = min_rank,
                      .count = count ? (size_t)count->amount.number : 0,
                      .has_share = scale != NULL};
    if (scale)
        quota.share = (factor ? factor->amount.number / 100 : 1) *
                      pow(scale->amount.number / scale_denominator,
                          (exponent ? exponent->amount.number : 1) / 2);
    return quota;
}
