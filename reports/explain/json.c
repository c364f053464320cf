/* An explanation for a program. SQLite writes every value, so that any name stays text. */
#include <string.h>

#include "reports/explain/explanation.h"

typedef struct writer {
    const pk_explanation *told;
    FILE *out;
} writer;

/* Leaves the object open, for lists to follow. */
static void open_object(writer w, size_t index, const char *members, pk_values values) {
    PK_SCRATCH_SCOPE(w.told->arena);
    const char *object = pk_explanation_ask(
        w.told, pk_arena_printf(w.told->arena, "SELECT json_object(%s)", members), values);
    (void)fprintf(w.out, "%s%.*s", index ? "," : "", (int)strlen(object) - 1, object);
}

static void write_object(writer w, size_t index, const char *members, pk_values values) {
    open_object(w, index, members, values);
    (void)fputc('}', w.out);
}

static void open_list(writer w, const char *name) {
    (void)fprintf(w.out, ",\"%s\":[", name);
}

static void write_texts(writer w, const char *name, const char **texts, size_t count) {
    open_list(w, name);
    for (size_t i = 0; i < count; i++)
        (void)fprintf(
            w.out, "%s%s", i ? "," : "",
            pk_explanation_ask(w.told, "SELECT json_quote(?)", PK_VALUES(pk_text(texts[i]))));
    (void)fputc(']', w.out);
}

static void write_step(writer w, size_t index, const pk_told_state *step) {
    open_object(
        w, index,
        "'id', ?1, 'parent_id', nullif(?2, 0), 'operator', ?3, "
        "'parameters', json(iif(json_valid(?4), ?4, NULL)), 'verdict', ?5, 'reason', ?6, "
        "'satisfaction', ?7, 'text', ?8",
        PK_VALUES(
            pk_integer(step->state_id), pk_integer(step->parent_id), pk_text(step->operation),
            pk_text(step->parameters), pk_text(step->verdict), pk_text(step->reason),
            pk_real(step->satisfaction),
            pk_text(pk_say_also(w.told, step->action ? step->action : "", " ", step->result))));
    open_list(w, "evaluations");
    for (size_t i = 0; i < step->measurements.count; i++) {
        pk_measurement m = step->measurements.items[i];
        write_object(w, i, "'constraint', ?, 'value', ?, 'goal', ?, 'satisfaction', ?",
                     PK_VALUES(pk_text(m.constraint), pk_real(m.value), pk_real(m.goal),
                               pk_real(m.satisfaction)));
    }
    (void)fputs("]}", w.out);
}

static void write_turns(writer w) {
    open_list(w, "turns");
    for (size_t i = 0; i < w.told->turns.count; i++) {
        const pk_waking *turn = &w.told->turns.items[i];
        open_object(
            w, i, "'agent_id', ?, 'kind', ?, 'class', ?",
            PK_VALUES(pk_integer(turn->agent_id), pk_text(turn->kind), pk_text(turn->class_name)));
        open_list(w, "states");
        size_t written = 0;
        if (turn->found.result)
            write_step(w, written++, &turn->found);
        for (size_t k = 0; k < turn->trials.count; k++)
            write_step(w, written++, &turn->trials.items[k]);
        (void)fputs("]}", w.out);
    }
    (void)fputc(']', w.out);
}

static void write_tallies(writer w) {
    open_list(w, "operators");
    for (size_t i = 0; i < w.told->operators.count; i++) {
        pk_operator_count tally = w.told->operators.items[i];
        write_object(w, i, "'name', ?, 'tried', ?, 'kept', ?, 'refused', ?",
                     PK_VALUES(pk_text(tally.name), pk_integer(tally.tried), pk_integer(tally.kept),
                               pk_integer(tally.refused)));
    }
    (void)fputc(']', w.out);
    open_list(w, "refusals");
    for (size_t i = 0; i < w.told->refusals.count; i++)
        write_object(w, i, "'reason', ?, 'count', ?",
                     PK_VALUES(pk_text(w.told->refusals.items[i].reason),
                               pk_integer(w.told->refusals.items[i].count)));
    (void)fputc(']', w.out);
}

static void write_pointers(const pk_explanation *told, writer w, const char *name,
                           pk_pointer_list pointers) {
    open_list(w, name);
    for (size_t i = 0; i < pointers.count; i++) {
        const pk_pointer *p = &pointers.items[i];
        if (p->constraint)
            write_object(w, i,
                         "'x', ?, 'y', ?, 'text', ?, 'constraint', ?, 'value', ?, 'limit', ?, "
                         "'unit', ?, 'origin', ?, 'binding', json(?)",
                         PK_VALUES(pk_real(pk_locator_to_map(&told->locator, p->place).x),
                                   pk_real(pk_locator_to_map(&told->locator, p->place).y),
                                   pk_text(p->text), pk_text(p->constraint), pk_real(p->value),
                                   pk_real(p->limit), pk_text(p->unit), pk_text(p->origin),
                                   pk_text(p->binding ? "true" : "false")));
        else
            write_object(w, i, "'x', ?, 'y', ?, 'text', ?",
                         PK_VALUES(pk_real(pk_locator_to_map(&told->locator, p->place).x),
                                   pk_real(pk_locator_to_map(&told->locator, p->place).y),
                                   pk_text(p->text)));
    }
    (void)fputc(']', w.out);
}

void pk_explanation_write_json(const pk_explanation *told, FILE *out) {
    writer w = {told, out};
    open_object(
        w, 0,
        "'map', ?1, 'scale', iif(?2 = round(?2), CAST(?2 AS INTEGER), ?2), 'layer', ?3, "
        "'feature_id', ?4, 'fate', ?5, 'rule', ?6, 'place', json(iif(?7, json_object("
        "'x', ?8, 'y', ?9, 'distance_mm', round(?10, 6), 'agent_id', nullif(?11, 0)), NULL))",
        PK_VALUES(pk_text(told->path), pk_real(told->scale), pk_text(told->layer),
                  pk_integer(told->feature_id), pk_text(told->fate), pk_text(told->rule),
                  pk_integer(told->has_place),
                  pk_real(pk_locator_to_map(&told->locator, told->place).x),
                  pk_real(pk_locator_to_map(&told->locator, told->place).y),
                  pk_real(told->distance_mm), pk_integer(told->segment_id)));
    write_texts(w, "summary", told->summary.items, told->summary.count);
    write_texts(w, "wrong", told->wrong.items, told->wrong.count);
    write_tallies(w);
    write_turns(w);
    write_pointers(told, w, "places", told->places);
    write_pointers(told, w, "violations", told->violations);
    write_pointers(told, w, "nearby", told->nearby);
    (void)fputs("}\n", out);
}
