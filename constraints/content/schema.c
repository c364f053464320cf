/* The result's layers, fields and types against the source's. */
#include <string.h>

#include "constraints/findings.h"
#include "model/attributes/contour_marks.h"
#include "model/attributes/measured_fields.h"

static pk_inspection inspect;

const pk_constraint PK_SCHEMA = {.name = "schema",
                                 .code = "S1",
                                 .element = "commission",
                                 .unit = "count",
                                 .items = "layers and fields",
                                 .fault = "a layer or field has no counterpart",
                                 .family = PK_FAMILY_ACCURACY,
                                 .audit = inspect,
                                 .compares = true};

const pk_constraint PK_MISSING_FIELDS = {.name = "missing_fields",
                                         .code = "S5",
                                         .element = "omission",
                                         .unit = "count",
                                         .items = "fields",
                                         .fault = "a field of the source is gone",
                                         .family = PK_FAMILY_ACCURACY,
                                         .weight = PK_ONLY_WARNS,
                                         .audit = inspect,
                                         .compares = true};

const pk_constraint PK_STRUCTURE = {.name = "structure",
                                    .code = "S2",
                                    .element = "format consistency",
                                    .unit = "count",
                                    .items = "types",
                                    .fault = "a type or the coordinate system has changed",
                                    .family = PK_FAMILY_ACCURACY,
                                    .audit = inspect,
                                    .compares = true};

static const char *const KINDS[] = {
    [PK_FIELD_NULL] = "null", [PK_FIELD_INTEGER] = "integer", [PK_FIELD_REAL] = "real",
    [PK_FIELD_TEXT] = "text", [PK_FIELD_DATE] = "date",       [PK_FIELD_OTHER] = "another type"};
static const char *const ROLES[] = {"points", "lines", "polygons"};

typedef struct inspector {
    pk_arena *arena;
    const pk_case *subject;
    pk_findings *findings;
    uint32_t layer;
} inspector;

/* A fault of the layer is pinned to its first feature. */
static void note(const inspector *in, const pk_constraint *check, const char *reason) {
    const pk_dataset *data_sets[] = {in->subject->map->dataset, in->subject->source->dataset};
    for (size_t e = 0; e < 2; e++) {
        pk_feature_range range = pk_features_of_layer(data_sets[e], in->layer);
        if (range.from == range.to)
            continue;
        pk_fault fault = pk_fault_of_feature(data_sets[e], range.from, reason);
        fault.of_source = e == 1;
        pk_note_fault(in->findings, check, fault);
        return;
    }
}

static void compare_fields(const inspector *in, const pk_layer_fields *before,
                           const pk_layer_fields *after) {
    for (const pk_field *old = before->fields; old < before->fields + before->field_count; old++) {
        size_t at = pk_field_find(in->subject->map->attributes, in->layer, old->name);
        pk_note_items(in->findings, &PK_SCHEMA, in->layer, 1);
        pk_note_items(in->findings, &PK_STRUCTURE, in->layer, at != PK_NO_FIELD);
        pk_note_items(in->findings, &PK_MISSING_FIELDS, in->layer, 1);
        if (at == PK_NO_FIELD) {
            const char *reason = pk_arena_printf(in->arena, "field '%s' is gone", old->name);
            note(in, &PK_SCHEMA, reason);
            note(in, &PK_MISSING_FIELDS, reason);
        } else if (after->fields[at].kind != old->kind) {
            note(in, &PK_STRUCTURE,
                 pk_arena_printf(in->arena, "field '%s' was %s and is %s", old->name,
                                 KINDS[old->kind], KINDS[after->fields[at].kind]));
        }
    }
    for (const pk_field *own = after->fields; own < after->fields + after->field_count; own++)
        if (pk_field_find(in->subject->source->attributes, in->layer, own->name) == PK_NO_FIELD &&
            !pk_is_contour_mark(in->subject->spec, in->layer, own->name) &&
            !pk_is_measured_field(in->subject->spec,
                                  in->subject->map->dataset->layer_names[in->layer], own->name)) {
            pk_note_items(in->findings, &PK_SCHEMA, in->layer, 1);
            note(in, &PK_SCHEMA, pk_arena_printf(in->arena, "field '%s' is new", own->name));
        }
}

static void compare_geometry(const inspector *in) {
    const pk_dataset *source = in->subject->source->dataset, *map = in->subject->map->dataset;
    pk_feature_range before = pk_features_of_layer(source, in->layer);
    pk_feature_range after = pk_features_of_layer(map, in->layer);
    pk_note_items(in->findings, &PK_STRUCTURE, in->layer, 1);
    for (pk_role role = PK_ROLE_POINT; role <= PK_ROLE_SHELL && before.from < before.to; role++) {
        uint32_t f = pk_range_has(source, before, role) ? after.to : after.from;
        while (f < after.to && !pk_range_has(map, (pk_feature_range){f, f + 1}, role))
            f++;
        if (f < after.to)
            pk_note_fault(
                in->findings, &PK_STRUCTURE,
                pk_fault_of_feature(
                    map, f, pk_arena_printf(in->arena, "the source has no %s", ROLES[role])));
    }
}

static void compare_layer(const inspector *in) {
    const pk_layer_fields *before = &in->subject->source->attributes->layers[in->layer];
    const pk_layer_fields *after = &in->subject->map->attributes->layers[in->layer];
    pk_note_items(in->findings, &PK_SCHEMA, in->layer, 1);
    if (before->absent || after->absent) {
        note(in, &PK_SCHEMA, after->absent ? "the layer is gone" : "the layer is new");
        return;
    }
    compare_fields(in, before, after);
    compare_geometry(in);
    const char *was = before->system ? before->system : "none";
    const char *is = after->system ? after->system : "none";
    pk_note_items(in->findings, &PK_STRUCTURE, in->layer, 1);
    if (strcmp(was, is) != 0)
        note(in, &PK_STRUCTURE,
             pk_arena_printf(in->arena, "the coordinate system was %s and is %s", was, is));
}

static void inspect(pk_arena *arena, const pk_case *subject, pk_findings *findings) {
    for (uint32_t layer = 0; layer < subject->map->dataset->layer_count; layer++) {
        if (subject->map->attributes && subject->source->attributes) {
            compare_layer(&(inspector){arena, subject, findings, layer});
            continue;
        }
        pk_note_skipped(findings, &PK_SCHEMA, layer, PK_LACKS_ATTRIBUTES);
        pk_note_skipped(findings, &PK_MISSING_FIELDS, layer, PK_LACKS_ATTRIBUTES);
        pk_note_skipped(findings, &PK_STRUCTURE, layer, PK_LACKS_ATTRIBUTES);
    }
}
