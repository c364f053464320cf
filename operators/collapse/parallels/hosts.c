#include "operators/collapse/parallels/hosts.h"

/* At this share of their spacing thin lines are one to the eye, though they do not touch. */
static const double BLUR = 2.0 / 3;
static const double YARD_MARGIN_SPACINGS = 8;
/* More than a dual carriageway with its slip roads has. */
enum { YARD_NEIGHBOURS = 4 };
enum { STEPS_AT_A_GLANCE = 12 };
/* Only a pile of lines has more, and there any host will do. */
enum { MOST_NEIGHBOURS = 1024 };

static bool is_own(const pk_host_survey *survey, uint32_t step) {
    return step >= survey->first && step < survey->end;
}

static bool is_equal(const pk_host_survey *survey, uint32_t step) {
    return pk_rank_of_step(survey->graph, step) == pk_rank_of_step(survey->graph, survey->first);
}

bool pk_can_host(const pk_host_survey *survey, uint32_t step) {
    return !survey->graph->steps.items[step].is_lost &&
           (step < survey->first ||
            (survey->any_equal_hosts && step >= survey->end && is_equal(survey, step)));
}

static void find_neighbours(pk_host_survey *survey, uint32_t step, double spacing) {
    const pk_step_graph *graph = survey->graph;
    pk_point middle = pk_middle_of_step(graph, step), heading = pk_heading_of(graph, 2 * step);
    survey->neighbours.count = 0;
    PK_TREE_EACH (search, &graph->tree, pk_box_around(middle, PK_BLISTER_REACH * spacing)) {
        pk_point offset = pk_sub(pk_foot_on_step(graph, search.item, middle), middle),
                 along = pk_heading_of(graph, 2 * search.item);
        double distance = pk_norm(offset);
        bool is_abreast = fabs(pk_dot(offset, along)) <= distance / 4;
        PK_PUSH(graph->arena, survey->neighbours,
                (pk_step_neighbour){search.item, distance, is_abreast * pk_dot(heading, along)});
        if (survey->neighbours.count == MOST_NEIGHBOURS)
            return;
    }
}

static bool is_beside(pk_step_neighbour other, double spacing) {
    return fabs(other.cosine) >= PK_LEAST_COSINE_OF_PARALLELS && other.distance < spacing;
}

/* Whether so many other strokes, at most YARD_NEIGHBOURS, run within so many spacings. */
static bool has_beside(const pk_host_survey *survey, const pk_limits *own, size_t count,
                       double spacings, bool only_equals) {
    const pk_step_graph *graph = survey->graph;
    uint32_t seen[YARD_NEIGHBOURS] = {0};
    size_t found = 0;
    for (size_t i = 0; i < survey->neighbours.count && found < count; i++) {
        pk_step_neighbour other = survey->neighbours.items[i];
        if (is_own(survey, other.step) || (only_equals && !is_equal(survey, other.step)) ||
            !is_beside(other, spacings * pk_spacing(own, pk_limits_of_step(graph, other.step))))
            continue;
        size_t k = 0;
        seen[found] = graph->steps.items[other.step].stroke;
        while (seen[k] != seen[found])
            k++;
        found += k == found;
    }
    return found == count;
}

/* Its own stroke comes back beside it. Such bends are opened, and are no double. */
static bool is_leg_of_hairpin(const pk_host_survey *survey, const pk_limits *own) {
    for (size_t i = 0; i < survey->neighbours.count; i++) {
        pk_step_neighbour other = survey->neighbours.items[i];
        if (is_own(survey, other.step) && other.cosine < 0 &&
            is_beside(other, pk_spacing(own, own)))
            return true;
    }
    return false;
}

static void choose_host(const pk_host_survey *survey, uint32_t step) {
    const pk_limits *own = pk_limits_of_step(survey->graph, step);
    pk_stroke_step *self = &survey->graph->steps.items[step];
    pk_step_setting *found = &survey->settings[step];
    *found = (pk_step_setting){INFINITY, .is_crowded = found->is_crowded || self->is_in_yard};
    self->host = PK_NO_INDEX;
    if (!self->is_in_yard && is_leg_of_hairpin(survey, own))
        return;
    for (size_t i = 0; i < survey->neighbours.count; i++) {
        pk_step_neighbour other = survey->neighbours.items[i];
        if (!pk_can_host(survey, other.step))
            continue;
        const pk_limits *host = pk_limits_of_step(survey->graph, other.step);
        double spacing = self->is_in_yard && is_equal(survey, other.step)
                             ? pk_yard_spacing(own, host)
                             : pk_spacing(own, host);
        bool beside = is_beside(other, spacing);
        if (other.distance > PK_BLISTER_REACH * spacing ||
            (beside != found->is_beside ? found->is_beside : other.distance >= found->distance))
            continue;
        self->host = other.step;
        found->distance = other.distance;
        found->is_beside = beside;
        found->overlaps = other.distance < (own->line_width + host->line_width) / 2;
        found->is_tight =
            beside && (found->is_crowded || found->overlaps || other.distance < BLUR * spacing);
    }
}

/* A track is in a yard for some way beyond the last place where it is amid others. */
static void mark_yards(const pk_host_survey *survey) {
    pk_stroke_step *steps = survey->graph->steps.items;
    for (int backwards = 0; backwards < 2; backwards++) {
        double left = 0;
        for (uint32_t k = survey->first; k < survey->end; k++) {
            uint32_t i = backwards ? survey->first + survey->end - 1 - k : k;
            const pk_limits *own = pk_limits_of_step(survey->graph, i);
            left = survey->settings[i].is_amid_equals ? YARD_MARGIN_SPACINGS * pk_spacing(own, own)
                                                      : left - steps[i].length;
            steps[i].is_in_yard |= left > 0;
        }
    }
}

/* Most lines run alone, and one look tells so for several steps. */
static bool has_company(const pk_host_survey *survey, uint32_t first) {
    const pk_step_graph *graph = survey->graph;
    pk_box box = pk_box_empty();
    for (uint32_t i = first; i < survey->end && i < first + STEPS_AT_A_GLANCE; i++)
        box = pk_box_with(box, pk_middle_of_step(graph, i));
    PK_TREE_EACH (search, &graph->tree, pk_box_grown(box, PK_BLISTER_REACH * graph->widest))
        if (!is_own(survey, search.item))
            return true;
    return false;
}

void pk_find_hosts(pk_host_survey *survey, uint32_t stroke) {
    const pk_step_graph *graph = survey->graph;
    survey->first = graph->first_steps[stroke];
    survey->end = graph->first_steps[stroke + 1];
    double yard_length = 0, yard_spacings = 0;
    bool is_alone = false;
    for (uint32_t i = survey->first; i < survey->end; i++) {
        if ((i - survey->first) % STEPS_AT_A_GLANCE == 0)
            is_alone = !has_company(survey, i);
        if (is_alone || !survey->may_go[i])
            continue;
        const pk_limits *own = pk_limits_of_step(graph, i);
        pk_step_setting *setting = &survey->settings[i];
        find_neighbours(survey, i, graph->widest);
        setting->is_crowded = has_beside(survey, own, 2, 1, false);
        choose_host(survey, i);
        setting->is_amid_equals =
            setting->is_crowded && has_beside(survey, own, YARD_NEIGHBOURS, PK_BLISTER_REACH, true);
        yard_length += setting->is_amid_equals * graph->steps.items[i].length;
        yard_spacings +=
            setting->is_amid_equals * graph->steps.items[i].length / pk_spacing(own, own);
    }
    if (yard_spacings < PK_LEAST_RUN_SPACINGS &&
        2 * yard_length < graph->strokes.items[stroke].length)
        return;
    mark_yards(survey);
    for (uint32_t i = survey->first; i < survey->end; i++) {
        const pk_limits *own = pk_limits_of_step(graph, i);
        if (!graph->steps.items[i].is_in_yard || !survey->may_go[i])
            continue;
        find_neighbours(survey, i, pk_max(graph->widest, pk_yard_spacing(own, own)));
        choose_host(survey, i);
    }
}
