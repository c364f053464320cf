/* Features that should have reached the map. */
#include "constraints/constraint.h"
#include "constraints/findings.h"

static pk_inspection inspect;

const pk_constraint PK_MISSING = {
    .name = "missing",
    .code = "S5",
    .element = "omission",
    .unit = "count",
    .items = "features",
    .fault = "a feature large enough to show is gone, and no rule drops it",
    .family = PK_FAMILY_TOPOLOGY,
    .weight = PK_BINDS,
    .audit = inspect,
    .compares = true};

static bool has_heir(const pk_case *subject, uint32_t feature) {
    pk_relatives heirs = subject->lineage.heirs[feature];
    for (size_t k = 0; k < heirs.count; k++)
        if (subject->map->dataset->features[heirs.features[k]].path_count)
            return true;
    return false;
}

static void inspect(pk_arena *arena, const pk_case *subject, pk_findings *findings) {
    (void)arena;
    const pk_dataset *source = subject->source->dataset;
    for (uint32_t f = 0; f < source->feature_count; f++) {
        const pk_feature *feature = &source->features[f];
        /* face_loss judges a coverage by its ground. */
        if (pk_is_coverage(subject->spec, feature->layer))
            continue;
        pk_note_items(findings, &PK_MISSING, feature->layer, feature->path_count > 0);
        /* Buildings are typified, so buildings_shown judges them by what stands near. */
        if (feature->is_solid || subject->lineage.excused[f] || has_heir(subject, f))
            continue;
        for (size_t p = 0; p < feature->path_count; p++) {
            pk_line line = feature->paths[p].line;
            if (feature->paths[p].role != PK_ROLE_POINT &&
                pk_is_speck(pk_limits_of(subject, subject->source, f), &feature->paths[p]))
                continue;
            pk_note_fault(findings, &PK_MISSING,
                          (pk_fault){.place = line.points[line.count / 2],
                                     .value = 1,
                                     .feature = f,
                                     .other = PK_NO_FEATURE,
                                     .of_source = true});
            break;
        }
    }
}
