#include "constraints/size/made_by_rule.h"

bool pk_is_amalgam(const pk_case *subject, uint32_t feature) {
    const pk_feature *own = &subject->map->dataset->features[feature];
    if (!(pk_layer_spec_of(subject->spec, own->layer)->merge_within > 0) || !own->path_count ||
        own->paths->role != PK_ROLE_SHELL)
        return false;
    pk_relatives ancestors = subject->lineage.ancestors[feature];
    return ancestors.count > 1 ||
           (ancestors.count &&
            pk_count_shells(&subject->source->dataset->features[ancestors.features[0]]) > 1);
}

uint32_t pk_collapsed_from(const pk_case *subject, uint32_t feature) {
    const pk_feature *own = &subject->map->dataset->features[feature];
    pk_relatives ancestors = subject->lineage.ancestors[feature];
    for (size_t k = 0; own->path_count && k < ancestors.count; k++) {
        const pk_feature *was = &subject->source->dataset->features[ancestors.features[k]];
        const pk_limits *limits = &subject->spec->limits[was->rule];
        if (was->path_count && was->paths->role == PK_ROLE_SHELL &&
            ((own->paths->role == PK_ROLE_POINT && limits->to_point) ||
             (own->paths->role == PK_ROLE_LINE && limits->to_line)))
            return ancestors.features[k];
    }
    return PK_NO_FEATURE;
}

bool pk_has_reaches(const pk_case *subject, uint32_t feature) {
    pk_relatives heirs = subject->lineage.heirs[feature];
    if (!pk_limits_of(subject, subject->source, feature)->to_line)
        return false;
    bool has_area = false, has_line = false;
    for (size_t k = 0; k < heirs.count; k++) {
        const pk_feature *heir = &subject->map->dataset->features[heirs.features[k]];
        has_area |= heir->path_count && heir->paths->role == PK_ROLE_SHELL;
        has_line |= heir->path_count && heir->paths->role == PK_ROLE_LINE;
    }
    return has_area && has_line;
}

bool pk_is_of_river(const pk_case *subject, uint32_t feature) {
    pk_relatives ancestors =
        subject->source ? subject->lineage.ancestors[feature] : (pk_relatives){0};
    for (size_t k = 0; k < ancestors.count; k++)
        if (pk_has_reaches(subject, ancestors.features[k]))
            return true;
    return false;
}
