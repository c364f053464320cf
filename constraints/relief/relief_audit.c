#include "constraints/relief/relief_audit.h"

void pk_inspect_relief(pk_arena *arena, const pk_case *subject, pk_findings *findings) {
    const pk_case_data *map = subject->map;
    for (uint32_t layer = 0; layer < map->dataset->layer_count; layer++) {
        if (!pk_holds_contours(subject->spec, layer))
            continue;
        PK_SCRATCH_SCOPE(arena);
        pk_relief_case with = {
            arena, subject, findings, layer,
            pk_relief_of(arena, map->dataset, map->attributes, subject->spec, layer)};
        const char *field = with.relief.rules->height.text;
        if (pk_field_find(map->attributes, layer, field) == PK_NO_FIELD)
            for (size_t c = 0; c < findings->constraints.count; c++)
                pk_note_skipped(findings, findings->constraints.items[c], layer,
                                pk_lack_of_field(arena, map->attributes, field));
        if (!with.relief.contours.count)
            continue;
        pk_index_relief(arena, &with.relief);
        pk_check_interval(&with);
        pk_check_contour_spacing(&with);
        pk_check_rivers(&with);
        pk_check_shores(&with);
        pk_check_spot_heights(&with);
    }
}
