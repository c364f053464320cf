/* An account for a program. SQLite writes every value, so that any name stays text. */
#include <string.h>

#include "reports/explain/explanation.h"

typedef struct writer {
    const pk_account *account;
    FILE *out;
} writer;

/* Leaves the object open, for lists to follow. */
static void open_object(writer w, size_t index, const char *members, pk_values values) {
    pk_arena_mark mark = pk_arena_here(w.account->arena);
    const char *object = pk_account_ask(
        w.account, pk_arena_printf(w.account->arena, "SELECT json_object(%s)", members), values);
    (void)fprintf(w.out, "%s%.*s", index ? "," : "", (int)strlen(object) - 1, object);
    pk_arena_rewind(w.account->arena, mark);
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
            pk_account_ask(w.account, "SELECT json_quote(?)", PK_VALUES(pk_text(texts[i]))));
    (void)fputc(']', w.out);
}

static void write_step(writer w, size_t index, const pk_step *step) {
    open_object(
        w, index,
        "'id', ?1, 'parent_id', nullif(?2, 0), 'operator', ?3, "
        "'parameters', json(iif(json_valid(?4), ?4, NULL)), 'verdict', ?5, 'reason', ?6, "
        "'satisfaction', ?7, 'text', ?8",
        PK_VALUES(
            pk_integer(step->state_id), pk_integer(step->parent_id), pk_text(step->operation),
            pk_text(step->parameters), pk_text(step->verdict), pk_text(step->reason),
            pk_real(step->satisfaction),
            pk_text(pk_say_also(w.account, step->action ? step->action : "", " ", step->result))));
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
    for (size_t i = 0; i < w.account->turns.count; i++) {
        const pk_agent_turn *turn = &w.account->turns.items[i];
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
    for (size_t i = 0; i < w.account->operators.count; i++) {
        pk_operator_tally tally = w.account->operators.items[i];
        write_object(w, i, "'name', ?, 'tried', ?, 'kept', ?, 'refused', ?",
                     PK_VALUES(pk_text(tally.name), pk_integer(tally.tried), pk_integer(tally.kept),
                               pk_integer(tally.refused)));
    }
    (void)fputc(']', w.out);
    open_list(w, "refusals");
    for (size_t i = 0; i < w.account->refusals.count; i++)
        write_object(w, i, "'reason', ?, 'count', ?",
                     PK_VALUES(pk_text(w.account->refusals.items[i].reason),
                               pk_integer(w.account->refusals.items[i].count)));
    (void)fputc(']', w.out);
}

static void write_pointers(const pk_account *account, writer w, const char *name,
                           pk_pointer_list pointers) {
    open_list(w, name);
    for (size_t i = 0; i < pointers.count; i++) {
        const pk_pointer *p = &pointers.items[i];
        if (p->constraint)
            write_object(w, i,
                         "'x', ?, 'y', ?, 'text', ?, 'constraint', ?, 'value', ?, 'limit', ?, "
                         "'unit', ?, 'origin', ?, 'binding', json(?)",
                         PK_VALUES(pk_real(pk_locator_to_map(&account->locator, p->place).x),
                                   pk_real(pk_locator_to_map(&account->locator, p->place).y),
                                   pk_text(p->text), pk_text(p->constraint), pk_real(p->value),
                                   pk_real(p->limit), pk_text(p->unit), pk_text(p->origin),
                                   pk_text(p->binding ? "true" : "false")));
        else
            write_object(w, i, "'x', ?, 'y', ?, 'text', ?",
                         PK_VALUES(pk_real(pk_locator_to_map(&account->locator, p->place).x),
                                   pk_real(pk_locator_to_map(&account->locator, p->place).y),
                                   pk_text(p->text)));
    }
    (void)fputc(']', w.out);
}

void pk_account_write_json(const pk_account *account, FILE *out) {
    writer w = {account, out};
    open_object(
        w, 0,
        "'map', ?1, 'scale', iif(?2 = round(?2), CAST(?2 AS INTEGER), ?2), 'layer', ?3, "
        "'feature_id', ?4, 'fate', ?5, 'rule', ?6, 'place', json(iif(?7, json_object("
        "'x', ?8, 'y', ?9, 'distance_mm', round(?10, 6), 'agent_id', nullif(?11, 0)), NULL))",
        PK_VALUES(pk_text(account->path), pk_real(account->scale), pk_text(account->layer),
                  pk_integer(account->feature_id), pk_text(account->fate), pk_text(account->rule),
                  pk_integer(account->has_place),
                  pk_real(pk_locator_to_map(&account->locator, account->place).x),
                  pk_real(pk_locator_to_map(&account->locator, account->place).y),
                  pk_real(account->distance_mm), pk_integer(account->segment_id)));
    write_texts(w, "summary", account->summary.items, account->summary.count);
    write_texts(w, "wrong", account->wrong.items, account->wrong.count);
    write_tallies(w);
    write_turns(w);
    write_pointers(account, w, "places", account->places);
    write_pointers(account, w, "violations", account->violations);
    write_pointers(account, w, "nearby", account->nearby);
    (void)fputs("}\n", out);
}
