/* An explanation for a terminal. Long lists are cut short; the JSON has them whole. */
#include <string.h>

#include "reports/explain/explanation.h"

enum {
    LINE_COLUMNS = 96,
    MOST_ITEMS = 8,
    MOST_TRIALS = 12,
    MOST_TURNS = 12,
    MOST_SIDE_TURNS = 2,
    MOST_ELIMINATIONS = 3
};

typedef struct page {
    const pk_explanation *told;
    FILE *out;
} page;

#define WRITE(p, indent, ...)                                                                      \
    write_wrapped(p, indent, pk_arena_printf((p).told->arena, __VA_ARGS__))

static size_t columns_of(const char *text, size_t bytes) {
    size_t columns = 0;
    for (size_t i = 0; i < bytes; i++)
        columns += ((unsigned char)text[i] & 0xC0) != 0x80;
    return columns;
}

/* Names come from the user's files, and must not be able to steer a terminal. */
static void blank_controls(char *text) {
    for (unsigned char *c = (unsigned char *)text; *c; c++)
        if (*c < ' ' || *c == 0x7F)
            *c = ' ';
        else if (*c == 0xC2 && c[1] >= 0x80 && c[1] < 0xA0)
            c[0] = c[1] = ' ';
}

/* A figure stays on the line of its unit. */
static size_t word_bytes(const char *text) {
    size_t bytes = strcspn(text, " ");
    return strncmp(text + bytes, " mm", 3) == 0 ? bytes + 1 + strcspn(text + bytes + 1, " ")
                                                : bytes;
}

static void write_wrapped(page p, int indent, char *text) {
    blank_controls(text);
    int hanging = indent + (strncmp(text, "- ", 2) == 0 ? 2 : 0);
    size_t column = (size_t)indent;
    (void)fprintf(p.out, "%*s", indent, "");
    for (const char *word = text; *word;) {
        size_t bytes = word_bytes(word);
        size_t columns = columns_of(word, bytes);
        if (word > text && column + 1 + columns > LINE_COLUMNS) {
            (void)fprintf(p.out, "\n%*s", hanging, "");
            column = (size_t)hanging;
        } else if (word > text) {
            (void)fputc(' ', p.out);
            column++;
        }
        (void)fwrite(word, 1, bytes, p.out);
        column += columns;
        word += bytes + (word[bytes] != 0);
    }
    (void)fputc('\n', p.out);
}

static void write_heading(page p, const char *heading, size_t count) {
    if (count)
        (void)fprintf(p.out, "\n%s\n", heading);
}

static void write_rest(page p, int indent, size_t count, size_t shown) {
    if (count > shown)
        WRITE(p, indent, "... and %s more, which --json lists.",
              pk_say_number(p.told, (double)(count - shown)));
}

static void write_opening(page p) {
    const pk_explanation *told = p.told;
    const char *scale = pk_explanation_ask(told, "SELECT format('1:%,d', round(?))",
                                           PK_VALUES(pk_real(told->scale)));
    WRITE(p, 0, "%s:%lld%s%s, at %s (lengths are on the map)", told->layer,
          (long long)told->feature_id, told->has_place ? " near " : "",
          told->has_place ? pk_say_place(told, told->place) : "", scale);
    const char *summary = "";
    for (size_t i = 0; i < told->summary.count; i++)
        summary = pk_say_also(told, summary, " ", told->summary.items[i]);
    (void)fputc('\n', p.out);
    WRITE(p, 0, "%s", summary);
}

/* Where the feature's own turns are all there is, they say it better than totals. */
static void write_tallies(page p) {
    const pk_explanation *told = p.told;
    if (!told->places.count)
        return;
    write_heading(p,
                  "What was tried                                           Tried    Kept Refused",
                  told->operators.count);
    for (size_t i = 0; i < told->operators.count; i++) {
        pk_operator_count tally = told->operators.items[i];
        const char *words = pk_say_operator(tally.name);
        char *name = words ? pk_arena_printf(told->arena, "%s (%s)", words, tally.name)
                           : pk_arena_printf(told->arena, "%s", tally.name);
        blank_controls(name);
        (void)fprintf(p.out, "  %-52s %7lld %7lld %7lld\n", name, (long long)tally.tried,
                      (long long)tally.kept, (long long)tally.refused);
    }
    write_heading(p, "Why trials were refused", told->refusals.count);
    for (size_t i = 0; i < told->refusals.count && i < MOST_ITEMS; i++)
        WRITE(p, 2, "- %s: %s", pk_say_count(told, told->refusals.items[i].count, "time", "times"),
              told->refusals.items[i].reason);
    write_rest(p, 2, told->refusals.count, MOST_ITEMS);
}

static bool is_same_failure(const pk_told_state *a, const pk_told_state *b) {
    return !a->accepted && !b->accepted && strcmp(a->operation, b->operation) == 0 &&
           strcmp(a->reason, b->reason) == 0;
}

static size_t count_alike(const pk_waking *turn, const pk_told_state *trial, size_t before) {
    size_t count = 0;
    for (size_t i = 0; i < before; i++)
        count += is_same_failure(&turn->trials.items[i], trial);
    return count;
}

static void write_trial(page p, const pk_told_state *trial, size_t alike) {
    /* A reason that gives cause and effect, as an elimination's does, tells the whole story. */
    if (trial->accepted && strstr(trial->reason, ", so "))
        WRITE(p, 5, "- %s", trial->result);
    else if (alike > 1)
        WRITE(p, 5, "- %s %s Likewise %s.", trial->action, trial->result,
              alike == 2 ? "once more"
                         : pk_say_count(p.told, (int64_t)alike - 1, "", "more times"));
    else
        WRITE(p, 5, "- %s %s", trial->action, trial->result);
}

static bool is_elimination(const pk_told_state *trial) {
    return trial->accepted && pk_ring_area_of(trial) >= 0;
}

/* Of many specks, the largest speaks for all. Returns how many trials that has told. */
static size_t write_eliminations(page p, const pk_waking *turn) {
    const pk_told_state *largest = NULL;
    size_t count = 0;
    for (size_t i = 0; i < turn->trials.count; i++) {
        const pk_told_state *trial = &turn->trials.items[i];
        if (is_elimination(trial) &&
            (!count++ || pk_ring_area_of(trial) > pk_ring_area_of(largest)))
            largest = trial;
    }
    if (count <= MOST_ELIMINATIONS)
        return 0;
    WRITE(p, 5, "- Left out %s parts or holes. The largest: %s.",
          pk_say_number(p.told, (double)count), largest->reason);
    return count;
}

/* A failure is told once. Of many trials, those that were kept have first claim to the room. */
static void write_trials(page p, const pk_waking *turn) {
    size_t told = write_eliminations(p, turn);
    bool skips_eliminations = told > 0;
    size_t kept = 0;
    for (size_t i = 0; i < turn->trials.count; i++)
        kept += turn->trials.items[i].accepted;
    kept -= told;
    size_t room_for_others = kept < MOST_TRIALS ? MOST_TRIALS - kept : 0;
    for (size_t i = 0, lines = 0; i < turn->trials.count && lines < MOST_TRIALS; i++) {
        const pk_told_state *trial = &turn->trials.items[i];
        if (skips_eliminations && is_elimination(trial))
            continue;
        if (!trial->accepted && (!room_for_others || count_alike(turn, trial, i)))
            continue;
        size_t alike = trial->accepted ? 1 : count_alike(turn, trial, turn->trials.count);
        write_trial(p, trial, alike);
        room_for_others -= !trial->accepted;
        told += alike;
        lines++;
    }
    write_rest(p, 5, turn->trials.count, told);
}

static void write_turn(page p, size_t index) {
    const pk_waking *turn = &p.told->turns.items[index];
    const char *finding = turn->found.reason;
    bool is_repeated = finding && turn->trials.count &&
                       strncmp(turn->trials.items[0].reason, finding, strlen(finding)) == 0;
    bool is_again = index && turn[-1].agent_id == turn->agent_id;
    WRITE(p, 2, "%zu. %s (agent %lld)", index + 1, is_again ? "Once more" : turn->title,
          (long long)turn->agent_id);
    if (turn->found.result && !is_repeated)
        WRITE(p, 5, "%s%s", turn->found.result,
              !turn->trials.count && turn->found.satisfaction < 1 && !p.told->is_abridged
                  ? " No operator had a change to offer."
                  : "");
    write_trials(p, turn);
}

static void write_turns(page p, const char *heading, size_t most) {
    size_t count = p.told->turns.count;
    write_heading(p, heading, count);
    for (size_t i = 0; i < count && i < most; i++)
        write_turn(p, i);
    write_rest(p, 2, count, most);
}

static void write_pointers(page p, const char *heading, pk_pointer_list pointers) {
    write_heading(p, heading, pointers.count);
    for (size_t i = 0; i < pointers.count && i < MOST_ITEMS; i++) {
        pk_point place = pointers.items[i].place;
        if (isnan(place.x))
            WRITE(p, 2, "At no one place");
        else
            WRITE(p, 2, "--at %s", pk_say_place(p.told, place));
        WRITE(p, 5, "%s", pointers.items[i].text);
    }
    write_rest(p, 2, pointers.count, MOST_ITEMS);
}

void pk_explanation_write_text(const pk_explanation *told, FILE *out) {
    page p = {told, out};
    write_opening(p);
    write_heading(p, "What was wrong", told->wrong.count);
    for (size_t i = 0; i < told->wrong.count; i++)
        WRITE(p, 2, "- %s", told->wrong.items[i]);
    write_tallies(p);
    /* Where stretches did the work, the feature's own turns are an afterthought. */
    if (!told->places.count)
        write_turns(p, "What was tried", MOST_TURNS);
    write_pointers(p, "The most telling places", told->places);
    if (told->places.count)
        write_turns(p, "Steps on whole lines and rings", MOST_SIDE_TURNS);
    write_pointers(p, "What remains", told->violations);
    write_pointers(p, "Also near", told->nearby);
}
