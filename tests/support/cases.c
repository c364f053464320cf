#include "support/cases.h"

#include <string.h>

#include "datasets.h"
#include "rules/resolve.h"

static void release_rules(void *rules) {
    pk_rules_free(rules);
}

static void resolve_rules(audited *self, const char *yaml) {
    pk_rules *rules = NULL;
    pk_error error;
    require(pk_rules_parse(yaml, "rules.yaml", &rules, &error) == PK_OK, "%s", error.message);
    defer(rules, release_rules);
    require(pk_rules_resolve(rules, 1, &self->spec, &error) == PK_OK, "%s", error.message);
    const pk_dataset *map = &self->datasets[1];
    pk_limits *limits = PK_NEW(self->arena, pk_limits, map->layer_count);
    for (size_t l = 0; l < map->layer_count; l++)
        require(pk_rules_limits(self->arena, rules, map->layer_names[l], NULL,
                                self->spec.ground_per_mm, &limits[l], &error) == PK_OK,
                "%s", error.message);
    require(pk_rules_statements(self->arena, rules, map->layer_names, map->layer_count, &self->spec,
                                &error) == PK_OK,
            "%s", error.message);
    self->spec.limits = limits;
    self->spec.limit_count = map->layer_count;
}

/* Returns each row's feature, or PK_NO_FEATURE. */
static uint32_t *read_edition(audited *self, const case_row *rows, size_t count, bool after) {
    pk_dataset *dataset = &self->datasets[after];
    dataset->layer_names = PK_NEW(self->arena, const char *, count);
    dataset->features = PK_NEW(self->arena, pk_feature, count);
    uint32_t *features = PK_NEW(self->arena, uint32_t, count);
    for (size_t r = 0; r < count; r++) {
        if (!r || strcmp(rows[r].layer, rows[r - 1].layer) != 0)
            dataset->layer_names[dataset->layer_count++] = rows[r].layer;
        const char *wkt = after ? rows[r].after : rows[r].before;
        features[r] = wkt ? (uint32_t)dataset->feature_count : PK_NO_FEATURE;
        if (!wkt)
            continue;
        pk_feature feature =
            feature_of(self->arena, shape_from_wkt(strcmp(wkt, SAME) == 0 ? rows[r].before : wkt));
        feature.fid = (int64_t)r + 1;
        feature.layer = feature.rule = (uint32_t)dataset->layer_count - 1;
        dataset->features[dataset->feature_count++] = feature;
    }
    return features;
}

static void add_relatives(pk_arena *arena, pk_relatives *relatives, uint32_t feature) {
    uint32_t *features = PK_NEW(arena, uint32_t, relatives->count + 1);
    for (size_t k = 0; k < relatives->count; k++)
        features[k] = relatives->features[k];
    features[relatives->count] = feature;
    *relatives = (pk_relatives){features, relatives->count + 1};
}

audited *prepare_case(const char *rules, const case_row *rows, size_t count) {
    audited *self = scratch(1, sizeof *self);
    pk_arena *arena = self->arena = new_arena();
    const uint32_t *before = read_edition(self, rows, count, false);
    const uint32_t *after = read_edition(self, rows, count, true);
    resolve_rules(self, rules);
    pk_relatives *heirs = PK_ZEROED(arena, pk_relatives, count);
    pk_relatives *ancestors = PK_ZEROED(arena, pk_relatives, count);
    bool *excused = PK_ZEROED(arena, bool, count);
    for (size_t r = 0; r < count; r++) {
        size_t pairs[3][2] = {
            {r + 1, r + 1}, {r + 1, rows[r].merged_into}, {rows[r].split_from, r + 1}};
        for (size_t p = 0; p < 3; p++) {
            uint32_t from = pairs[p][0] ? before[pairs[p][0] - 1] : PK_NO_FEATURE;
            uint32_t to = pairs[p][1] ? after[pairs[p][1] - 1] : PK_NO_FEATURE;
            if (from == PK_NO_FEATURE || to == PK_NO_FEATURE)
                continue;
            add_relatives(arena, &heirs[from], to);
            add_relatives(arena, &ancestors[to], from);
        }
        if (rows[r].excused)
            excused[before[r]] = true;
    }
    self->source.dataset = &self->datasets[0];
    self->result.dataset = &self->datasets[1];
    self->subject =
        (pk_case){.spec = &self->spec,
                  .map = &self->result,
                  .source = self->datasets[0].feature_count ? &self->source : NULL,
                  .lineage = {.heirs = heirs, .ancestors = ancestors, .excused = excused}};
    return self;
}

audited *run_audit(audited *self) {
    pk_error error;
    require(pk_audit_run(self->arena, &self->subject, 1, (pk_side_job){0}, &self->history,
                         &error) == PK_OK,
            "%s", error.message);
    return self;
}

const pk_quality_record *row_of(const audited *self, const char *check, const char *layer) {
    for (size_t i = 0; i < self->history.quality.count; i++) {
        const pk_quality_record *row = &self->history.quality.items[i];
        if (strcmp(row->check, check) == 0 &&
            strcmp(self->datasets[1].layer_names[row->layer], layer) == 0)
            return row;
    }
    return NULL;
}

size_t count_faults(const audited *self, const char *check) {
    size_t count = 0;
    for (size_t i = 0; i < self->history.violations.count; i++)
        count += strcmp(self->history.violations.items[i].constraint->name, check) == 0;
    return count;
}

static const char *list_faults(const audited *self, const char *check) {
    const char *text = "";
    for (size_t i = 0; i < self->history.violations.count; i++) {
        const pk_violation_record *fault = &self->history.violations.items[i];
        if (strcmp(fault->constraint->name, check) == 0)
            text = text_of("%s\n  %g at %g %g: %s", text, fault->value, fault->place.x,
                           fault->place.y, fault->reason);
    }
    return text;
}

void check_verdict(const audited *self, const char *check, case_verdict verdict, size_t faults,
                   const char *file, int line) {
    static const char *const WORDS[] = {"passes", "warns", "fails", "is skipped"};
    case_verdict found = CASE_SKIPPED;
    size_t rows = 0;
    for (size_t i = 0; i < self->history.quality.count; i++) {
        const pk_quality_record *row = &self->history.quality.items[i];
        if (strcmp(row->check, check) != 0)
            continue;
        rows++;
        case_verdict own = row->binding ? CASE_FAILS : CASE_WARNS;
        own = row->passed ? CASE_PASSES : own;
        if (!row->skipped && (found == CASE_SKIPPED || own > found))
            found = own;
    }
    if (!rows)
        fail_at(file, line, "%s tested nothing", check);
    if (found != verdict || count_faults(self, check) != faults)
        fail_at(file, line, "expected that %s %s with %zu violations, but it %s with %zu%s", check,
                WORDS[verdict], faults, WORDS[found], count_faults(self, check),
                list_faults(self, check));
}

const pk_violation_record *check_fault_at(const audited *self, const char *check, pk_point place,
                                          double reach, const char *file, int line) {
    const pk_violation_record *nearest = NULL;
    for (size_t i = 0; i < self->history.violations.count; i++) {
        const pk_violation_record *fault = &self->history.violations.items[i];
        if (strcmp(fault->constraint->name, check) != 0 || pk_distance(fault->place, place) > reach)
            continue;
        reach = pk_distance(fault->place, place);
        nearest = fault;
    }
    if (!nearest)
        fail_at(file, line, "%s has no violation within %g of %g %g%s", check, reach, place.x,
                place.y, list_faults(self, check));
    return nearest;
}
