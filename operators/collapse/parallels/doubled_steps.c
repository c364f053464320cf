/* Strokes take their turns from the greatest down, so each is judged against what will be drawn. */
#include "operators/collapse/narrow_meshes.h"
#include "operators/collapse/parallels/bundles.h"
#include "operators/collapse/parallels/hosts.h"

/* These are in spacings. A line that only passes by another, or forks from it with white between
 * them, is moved aside, unless they run together for this long. */
static const double LEAST_LONE_RUN = 8;
/* A line that comes clear for no longer than this would only be a blister on its host. */
static const double MOST_BLISTER = 5, MOST_BLISTER_IN_YARD = 15;

/* Its length over its greatest distance from the host. Half a circle has 1.57. */
static const double LEAST_ELONGATION = 2.5;

/* Steps in a row. */
typedef struct run {
    uint32_t first, end;
} run;

typedef PK_LIST(run) run_list;

static double spacings_along(const pk_host_survey *survey, run steps, bool only_tight) {
    double sum = 0;
    for (uint32_t i = steps.first; i < steps.end; i++)
        if (!only_tight || survey->settings[i].is_tight)
            sum += survey->graph->steps.items[i].length / pk_spacing_at(survey->graph, i);
    return sum;
}

static bool counts(const pk_host_survey *survey, uint32_t step, bool only_tight) {
    return only_tight ? survey->settings[step].is_tight : survey->settings[step].is_beside;
}

/* The run from the first of some steps, over blisters, to the last that counts. A blister at the
 * end of the stroke is part of it. */
static run run_from(const pk_host_survey *survey, run within, bool only_tight) {
    const pk_stroke_step *steps = survey->graph->steps.items;
    run found = {within.first, within.first};
    double clear = 0;
    for (uint32_t i = within.first; i < within.end; i++) {
        if (steps[i].host == PK_NO_INDEX)
            return found;
        clear = counts(survey, i, only_tight)
                    ? 0
                    : clear + spacings_along(survey, (run){i, i + 1}, false);
        if (clear > (steps[i].is_in_yard ? MOST_BLISTER_IN_YARD : MOST_BLISTER))
            return found;
        found.end = counts(survey, i, only_tight) ? i + 1 : found.end;
    }
    return found.end > found.first && within.end == survey->end ? within : found;
}

static size_t count_ends_on_hosts(const pk_host_survey *survey, run steps) {
    size_t count = 0;
    for (int end = 0; end < 2; end++) {
        bool is_on_host = false;
        PK_EACH_ARM (arm, survey->graph,
                     pk_joint_of(survey->graph, end ? 2 * steps.end - 1 : 2 * steps.first))
            is_on_host |= pk_can_host(survey, arm / 2);
        count += is_on_host;
    }
    return count;
}

static bool is_double(const pk_host_survey *survey, run steps) {
    /* Streams that only come close must not be given a confluence. */
    if (pk_limits_of_step(survey->graph, steps.first)->character == PK_CHARACTER_NATURAL &&
        !count_ends_on_hosts(survey, steps))
        return false;
    double length = spacings_along(survey, steps, false), crowded = 0, overlapping = 0;
    double ground = 0, width = 0;
    bool is_broad = false;
    for (uint32_t i = steps.first; i < steps.end; i++) {
        double own = spacings_along(survey, (run){i, i + 1}, false);
        ground += survey->graph->steps.items[i].length;
        width = pk_max(width, survey->settings[i].distance);
        crowded += survey->settings[i].is_crowded * own;
        overlapping += survey->settings[i].overlaps * own;
        /* The line agents open a fork of thin lines within max_shift, and its junction stays. */
        is_broad |=
            pk_spacing_at(survey->graph, i) >= 2 * pk_limits_of_step(survey->graph, i)->max_shift;
    }
    /* So round a way is a loop, which has operators of its own. */
    if (ground < LEAST_ELONGATION * width && length < PK_LEAST_RUN_SPACINGS && crowded < length &&
        count_ends_on_hosts(survey, steps) == 2)
        return false;
    int ends = (steps.first == survey->first) + (steps.end == survey->end);
    if (ends == 2 || length >= LEAST_LONE_RUN ||
        (ends && overlapping == length && crowded == length))
        return true;
    return length >= PK_LEAST_RUN_SPACINGS &&
           2 * pk_max(crowded, ends && is_broad ? overlapping : 0) >= length;
}

/* A run that is mostly tight is a double as a whole. Of another, only the tight stretches are: the
 * rest has room to be moved aside. */
static void find_doubles(const pk_host_survey *survey, run within, bool only_tight,
                         run_list *found) {
    for (uint32_t i = within.first; i < within.end;) {
        run steps = counts(survey, i, only_tight) || i == survey->first
                        ? run_from(survey, (run){i, within.end}, only_tight)
                        : (run){i, i};
        i = steps.end > i ? steps.end : i + 1;
        if (steps.end == steps.first)
            continue;
        bool is_tight =
            2 * spacings_along(survey, steps, true) >= spacings_along(survey, steps, false);
        if (is_tight && is_double(survey, steps))
            PK_PUSH(survey->graph->arena, *found, steps);
        else if (!is_tight && !only_tight)
            find_doubles(survey, steps, true, found);
    }
}

static run_list doubles_of(pk_host_survey *survey, uint32_t stroke) {
    run_list found = {0};
    pk_find_hosts(survey, stroke);
    find_doubles(survey, (run){survey->first, survey->end}, false, &found);
    return found;
}

static pk_host_survey open_survey(pk_step_graph *graph, pk_box_list open) {
    pk_box_tree tree = pk_box_tree_build(graph->arena, open.items, open.count);
    bool *may_go = PK_NEW(graph->arena, bool, graph->steps.count);
    for (uint32_t i = 0; i < graph->steps.count; i++) {
        may_go[i] = pk_is_thinned_step(graph, i);
        if (may_go[i] && open.count) {
            pk_box_search search =
                pk_box_tree_search(&tree, pk_box_around(pk_middle_of_step(graph, i), 0));
            may_go[i] = pk_box_tree_next(&search);
        }
    }
    return (pk_host_survey){graph, PK_ZEROED(graph->arena, pk_step_setting, graph->steps.count),
                            .may_go = may_go};
}

/* A lone pair of equals that fork and join again within the width that a median spans. */
static bool suits_median(const pk_host_survey *survey, run steps) {
    const pk_step_graph *graph = survey->graph;
    for (uint32_t i = steps.first; i < steps.end; i++)
        if (survey->settings[i].is_crowded ||
            survey->settings[i].distance > pk_widest_median(pk_limits_of_step(graph, i)) ||
            pk_rank_of_step(graph, i) != pk_rank_of_step(graph, graph->steps.items[i].host))
            return false;
    /* A median that ends on a cross street would leave a jog in the road. */
    for (int end = 0; end < 2; end++) {
        uint32_t arm = end ? 2 * steps.end - 1 : 2 * steps.first;
        bool forks = false;
        PK_EACH_ARM (other, graph, pk_joint_of(graph, arm))
            forks |=
                graph->steps.items[other / 2].stroke ==
                graph->steps.items[graph->steps.items[(steps.first + steps.end) / 2].host].stroke;
        if (!forks)
            return false;
    }
    return true;
}

static bool was_objected_to(const pk_step_graph *graph, const pk_box_tree *objections, run steps) {
    for (uint32_t i = steps.first; i < steps.end; i++) {
        pk_box_search search = pk_box_tree_search(
            objections, pk_box_around(pk_middle_of_step(graph, i), 2 * pk_spacing_at(graph, i)));
        if (pk_box_tree_next(&search))
            return true;
    }
    return false;
}

static void lose(pk_step_graph *graph, run steps) {
    pk_index_list all = {0};
    for (uint32_t i = steps.first; i < steps.end; i++)
        PK_PUSH(graph->arena, all, i);
    if (!pk_may_lose(graph, all))
        return;
    for (uint32_t i = steps.first; i < steps.end; i++)
        graph->steps.items[i].is_lost = true;
}

void pk_lose_doubled_steps(pk_step_graph *graph, const pk_exemptions *exemptions) {
    pk_host_survey survey = open_survey(graph, exemptions->open);
    pk_box_tree objections =
        pk_box_tree_build(graph->arena, exemptions->objections.items, exemptions->objections.count);
    for (uint32_t stroke = 0; stroke < graph->strokes.count; stroke++) {
        run_list doubles = doubles_of(&survey, stroke);
        for (size_t k = 0; k < doubles.count; k++) {
            run steps = doubles.items[k];
            if (exemptions->pairs && suits_median(&survey, steps))
                for (uint32_t i = steps.first; i < steps.end; i++)
                    pk_note_place(graph, i, exemptions->pairs);
            else if (!was_objected_to(graph, &objections, steps))
                lose(graph, steps);
        }
    }
}

bool *pk_find_doubled_steps(pk_step_graph *graph, const bool *vanished) {
    pk_host_survey survey = open_survey(graph, (pk_box_list){0});
    survey.any_equal_hosts = true;
    bool *doubled = PK_ZEROED(graph->arena, bool, graph->steps.count);
    for (uint32_t stroke = 0; stroke < graph->strokes.count; stroke++) {
        run_list doubles = doubles_of(&survey, stroke);
        for (size_t k = 0; k < doubles.count; k++)
            for (uint32_t i = doubles.items[k].first; i < doubles.items[k].end; i++)
                doubled[i] = true;
        /* The strokes were others if lines had collapsed before, and so were the runs' lengths. */
        for (uint32_t i = survey.first; i < survey.end; i++)
            doubled[i] |= survey.settings[i].is_tight && vanished[pk_owner_of_step(graph, i)];
    }
    return doubled;
}
