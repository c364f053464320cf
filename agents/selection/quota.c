#include "agents/selection/quota.h"

#include "agents/selection/objects.h"
#include "base/queue.h"

typedef struct election election;

/* What is wrong with showing an object; no rule if nothing is. */
typedef pk_complaint grievance(const election *vote, const pk_object *object);

struct election {
    pk_objects objects;
    grievance *against;
    bool keeps_links;
    size_t left, allowed;
    const char *count_rule; /* the key that `allowed` comes from */
};

static pk_complaint too_short(const election *vote, const pk_object *object) {
    const pk_working_map *working = vote->objects.working;
    double least = pk_min_length_of(working, object), mm = working->spec->ground_per_mm;
    if (object->size >= least || least == 0)
        return (pk_complaint){0};
    return (pk_complaint){"min_length", "size.min_length",    object->size / mm,
                          least / mm,   object->size / least, "the line is too short to show"};
}

static pk_complaint too_minor(const election *vote, const pk_object *object) {
    const pk_quota *quota = &vote->objects.net->rules->quota;
    if (quota->has_min_rank && object->rank < quota->min_rank)
        return (pk_complaint){"min_rank",
                              "select.min_rank",
                              isfinite(object->rank) ? object->rank : NAN,
                              quota->min_rank,
                              0,
                              "its rank is too low for this map"};
    if (vote->left <= vote->allowed)
        return (pk_complaint){0};
    return (pk_complaint){"count",
                          vote->count_rule,
                          (double)vote->left,
                          (double)vote->allowed,
                          (double)vote->allowed / (double)vote->left,
                          "the layer has too many objects, and this is among the least"};
}

static pk_agent_turn wake(pk_working_map *working, const pk_object *object,
                          pk_complaint complaint) {
    pk_network_list features = object->features;
    return features.count == 1
               ? pk_wake_feature(working, features.items[0], complaint)
               : pk_wake_group(working, "network", features.items, features.count, complaint);
}

static void enqueue(election *vote, pk_queue *queue, uint32_t index) {
    const pk_object *object = &vote->objects.list.items[index];
    pk_queue_push(vote->objects.net->arena, queue, (pk_queued){object->rank, object->size, index});
}

/* The least goes first. One that is needed has another turn when a neighbour has gone, so its
 * refusal is recorded only at the end. */
static void hold(election *vote) {
    pk_objects *objects = &vote->objects;
    const char **needs = PK_ZEROED(objects->net->arena, const char *, objects->list.count);
    pk_complaint *complaints = PK_NEW(objects->net->arena, pk_complaint, objects->list.count);
    pk_queue queue = {0};
    for (uint32_t i = 0; i < objects->list.count; i++)
        enqueue(vote, &queue, i);
    while (queue.count) {
        uint32_t index = pk_queue_pop(&queue).index;
        pk_object *object = &objects->list.items[index];
        complaints[index] = vote->against(vote, object);
        if (!complaints[index].rule)
            continue;
        needs[index] = pk_need_for(objects, object, vote->keeps_links);
        if (needs[index])
            continue;
        pk_agent_turn turn = wake(objects->working, object, complaints[index]);
        pk_turn_accept(&turn,
                       (pk_action){"eliminate", NULL, "nothing that stays depends on it", NAN, 1});
        pk_network_list neighbours = pk_drop_object(objects, &turn, object);
        vote->left--;
        for (size_t i = 0; i < neighbours.count; i++) {
            if (needs[neighbours.items[i]])
                enqueue(vote, &queue, neighbours.items[i]);
            needs[neighbours.items[i]] = NULL;
        }
    }
    /* After the lines have settled, the same refusals would only be repeated. */
    for (size_t i = 0; i < objects->list.count && !objects->working->before_edits; i++) {
        if (!needs[i])
            continue;
        pk_agent_turn turn = wake(objects->working, &objects->list.items[i], complaints[i]);
        pk_turn_refuse(&turn, (pk_action){"eliminate", NULL, needs[i], NAN, NAN});
    }
}

size_t pk_count_allowed(const pk_quota *quota, size_t count, const char **rule) {
    if (quota->has_share)
        count = (size_t)floor((double)count * pk_min(quota->share, 1) + 0.5);
    bool capped = quota->count && quota->count < count;
    *rule = capped ? "select.count" : "select.source_scale";
    return capped ? quota->count : count;
}

static void select_in(pk_working_map *working, uint32_t layer) {
    const pk_quota *quota = &pk_layer_spec_of(working->spec, layer)->quota;
    if (!pk_has_quota(quota))
        return;
    election vote = {.objects = pk_find_objects(pk_network_layer_open(working, layer), true),
                     .against = too_minor};
    vote.left = vote.objects.list.count;
    vote.allowed = pk_count_allowed(quota, vote.left, &vote.count_rule);
    hold(&vote);
}

static void drop_short_in(pk_working_map *working, uint32_t layer) {
    if (pk_greatest_line_limit(working, layer, offsetof(pk_limits, min_length)) > 0)
        hold(&(election){.objects = pk_find_objects(pk_network_layer_open(working, layer), false),
                         .against = too_short,
                         .keeps_links = true});
}

/* Layers that serve others come last, so that no road is kept for a place that goes. */
static void for_layers(pk_working_map *working, void (*step)(pk_working_map *, uint32_t)) {
    for (int serving = 0; serving < 2; serving++)
        for (uint32_t layer = 0; layer < working->map.layer_count; layer++) {
            pk_arena_mark mark = pk_arena_here(working->scratch);
            if ((pk_layer_spec_of(working->spec, layer)->serves_count > 0) == serving)
                step(working, layer);
            pk_arena_rewind(working->scratch, mark);
        }
}

void pk_drop_short_lines(pk_working_map *working) {
    for_layers(working, drop_short_in);
}

void pk_select_objects(pk_working_map *working) {
    for_layers(working, select_in);
    pk_drop_short_lines(working);
}
