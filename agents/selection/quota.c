#include "agents/selection/quota.h"

#include "agents/preprocessing/prescribe.h"
#include "agents/selection/objects.h"
#include "base/queue.h"
#include "operators/select/eliminate.h"

typedef struct candidate {
    pk_selected_object figures; /* first, since it is the view's subject */
    pk_objects *objects;
    const pk_object *object;
    pk_footprint footprint; /* set in a trial */
    bool was_tried;
} candidate;

/* A short line stays if it meets others in two places, even if there is a way round. */
static const char *with_footprint(pk_arena *arena, pk_view *trial) {
    (void)arena;
    candidate *own = trial->subject;
    own->was_tried = true;
    if (own->object->is_line)
        own->footprint = pk_footprint_of(own->objects, own->object);
    trial->network = &own->objects->net->pruning;
    trial->dropped = own->footprint.ways;
    trial->needs_no_audit = own->object->is_line;
    if (own->footprint.contacts > 1 && !own->figures.quota)
        return "it links lines that stay";
    return own->footprint.is_outlet ? "a river that stays would not reach its mouth" : NULL;
}

static bool wake(pk_scheduler *scheduler, candidate *own, uint32_t index, bool wakes_again) {
    const pk_object *object = &own->objects->list.items[index];
    *own = (candidate){own->figures, own->objects, .object = object};
    own->figures.rank = object->rank;
    own->figures.size = object->size;
    own->figures.is_cut_off = pk_is_stranded(scheduler->working, *object->features.items);
    own->figures.least_length =
        own->figures.quota ? 0 : pk_min_length_of(scheduler->working, object);
    pk_index_list features = {object->features.items, object->features.count,
                              object->features.count};
    const pk_feature *first = &scheduler->working->map.features[*features.items];
    bool is_polygon = first->paths->role == PK_ROLE_SHELL;
    if (!pk_wake(scheduler,
                 (pk_agent){&pk_object_agents, .features = features, .subject = own,
                            .remark = "nothing that stays depends on it",
                            .gives_ground =
                                is_polygon &&
                                pk_layer_spec_of(scheduler->working->spec, first->layer)->dropped !=
                                    PK_DROPPED_LEAVE,
                            .wakes_again = wakes_again}))
        return false;
    pk_prune(&own->objects->net->pruning, own->footprint.ways);
    own->objects->list.items[index].gone = true;
    own->figures.left--;
    return true;
}

static void enqueue(pk_objects *objects, pk_queue *queue, uint32_t index) {
    const pk_object *object = &objects->list.items[index];
    pk_queue_push(objects->net->arena, queue, (pk_queued){object->rank, object->size, index});
}

/* The least goes first. One that is needed wakes again when a neighbour has gone, so its refusal is
 * recorded only at the end. */
static void wake_all(pk_scheduler *scheduler, pk_objects objects, pk_selected_object figures) {
    candidate own = {figures, .objects = &objects};
    bool *is_needed = PK_ZEROED(scheduler->scratch, bool, objects.list.count);
    pk_queue queue = {0};
    for (uint32_t i = 0; i < objects.list.count; i++)
        enqueue(&objects, &queue, i);
    while (queue.count) {
        uint32_t index = pk_queue_pop(&queue).index;
        bool is_gone = wake(scheduler, &own, index, true);
        is_needed[index] = !is_gone && own.was_tried;
        for (size_t i = 0; is_gone && i < own.footprint.neighbours.count; i++) {
            if (is_needed[own.footprint.neighbours.items[i]])
                enqueue(&objects, &queue, own.footprint.neighbours.items[i]);
            is_needed[own.footprint.neighbours.items[i]] = false;
        }
    }
    /* After the lines have settled, the same refusals would only be repeated. */
    for (uint32_t i = 0; i < objects.list.count && !scheduler->working->before_edits; i++)
        if (is_needed[i])
            wake(scheduler, &own, i, false);
}

size_t pk_count_allowed(const pk_quota *quota, size_t count, const char **rule) {
    if (quota->has_share)
        count = (size_t)floor((double)count * pk_min(quota->share, 1) + 0.5);
    bool capped = quota->count && quota->count < count;
    *rule = capped ? "select.count" : "select.source_scale";
    return capped ? quota->count : count;
}

static void select_in(pk_scheduler *scheduler, uint32_t layer) {
    pk_selected_object figures = {.quota =
                                      &pk_layer_spec_of(scheduler->working->spec, layer)->quota};
    if (!pk_has_quota(figures.quota) || scheduler->working->before_edits)
        return;
    pk_objects objects = pk_find_objects(pk_network_layer_open(scheduler->working, layer), true);
    figures.left = objects.list.count;
    figures.allowed = pk_count_allowed(figures.quota, figures.left, &figures.count_rule);
    wake_all(scheduler, objects, figures);
}

/* A piece that is cut off goes here too. */
static void drop_short_in(pk_scheduler *scheduler, uint32_t layer) {
    if (pk_has_stranded(scheduler->working, layer) ||
        pk_greatest_line_limit(scheduler->working, layer, offsetof(pk_limits, min_length)) > 0)
        wake_all(scheduler,
                 pk_find_objects(pk_network_layer_open(scheduler->working, layer), false),
                 (pk_selected_object){0});
}

/* Such a polygon is only on the working map to give its ground away. It goes even if it cannot. */
static void drop_unwanted(pk_scheduler *scheduler) {
    pk_working_map *working = scheduler->working;
    const bool *unwanted = working->attributes ? working->attributes->unwanted : NULL;
    for (uint32_t f = 0; unwanted && f < working->source->feature_count; f++)
        for (int turn = 0; turn < 2 && unwanted[f] && working->map.features[f].path_count; turn++)
            pk_prescribe(scheduler,
                         (pk_agent){.features = PK_ONE_FEATURE(f),
                                    .finding = "it does not meet the layer's `keep`",
                                    .rule = "keep",
                                    .gives_ground = !turn},
                         pk_choice_of(&pk_eliminate_operator),
                         (pk_drawing_plan){.needs_no_audit = turn});
}

/* Rank and count come before length. Layers that serve others come last in both, so that no road is
 * kept for a place that goes. */
static void find(pk_scheduler *scheduler) {
    drop_unwanted(scheduler);
    for (int turn = 0; turn < 4; turn++)
        for (uint32_t layer = 0; layer < scheduler->working->map.layer_count; layer++) {
            PK_SCRATCH_SCOPE(scheduler->scratch);
            if ((pk_layer_spec_of(scheduler->working->spec, layer)->serves_count > 0) == turn % 2)
                (turn < 2 ? select_in : drop_short_in)(scheduler, layer);
        }
}

const pk_agent_kind pk_object_agents = {
    PK_FOR_OBJECT, PK_CLASS_OBJECT,        .classes = {{"network", NULL}},
    .find = find,  .with = with_footprint, .strategy = pk_first_allowed};
