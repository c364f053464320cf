#include "workflows/audit/layer_pairs.h"

#include <string.h>

#include "base/message.h"

static const char *names_of(pk_arena *arena, const pk_source *source) {
    const char *names = "";
    for (size_t i = 0; i < source->layers.count; i++)
        names = pk_arena_printf(arena, "%s%s'%s'", names, i ? ", " : "",
                                pk_excerpt(arena, source->layers.items[i].name));
    return names;
}

static size_t find_layer(const pk_source *source, const char *name) {
    const pk_source_layer *found = pk_source_find(source, name);
    return found ? (size_t)(found - source->layers.items) : PK_UNPAIRED;
}

/* Names may hold equals signs themselves, so each one is tried as the divide. */
static pk_status pair_as_asked(pk_layer_pairs *pairs, const char *pair) {
    pk_arena *arena = &pairs->run->arena;
    for (const char *sign = strchr(pair, '='); sign; sign = strchr(sign + 1, '=')) {
        size_t a =
            find_layer(pairs->source, pk_arena_printf(arena, "%.*s", (int)(sign - pair), pair));
        size_t b = sign[1] ? find_layer(pairs->result, sign + 1) : PK_LEFT_OUT;
        if (a == PK_UNPAIRED || b == PK_UNPAIRED)
            continue;
        if (pairs->partners[a] != PK_UNPAIRED || (b != PK_LEFT_OUT && pairs->taken[b]))
            return pk_fail(pairs->run->error, PK_BAD_USAGE, "--layer %s: a layer is paired twice",
                           pk_excerpt(arena, pair));
        pairs->partners[a] = b;
        if (b == PK_LEFT_OUT)
            b = find_layer(pairs->result, pairs->source->layers.items[a].name);
        if (b != PK_UNPAIRED)
            pairs->taken[b] = true;
        return PK_OK;
    }
    return pk_fail(pairs->run->error, PK_BAD_USAGE,
                   "--layer %s: expected A=B, where A is a layer of the source (%s) and B one of "
                   "the result (%s)",
                   pk_excerpt(arena, pair), names_of(arena, pairs->source),
                   names_of(arena, pairs->result));
}

pk_status pk_refuse_layer_pairs(const pk_layer_pairs *pairs, const char *more) {
    pk_arena *arena = &pairs->run->arena;
    return pk_fail(pairs->run->error, PK_BAD_INPUT,
                   "no layer in common%s: %s has %s, and %s has %s; --layer A=B pairs them", more,
                   pairs->run->job.inputs[0], names_of(arena, pairs->source), pairs->path,
                   names_of(arena, pairs->result));
}

static pk_status pair_by_name(pk_layer_pairs *pairs) {
    size_t paired = 0;
    for (size_t a = 0; a < pairs->source->layers.count; a++) {
        size_t b = find_layer(pairs->result, pairs->source->layers.items[a].name);
        if (pairs->partners[a] == PK_UNPAIRED && b != PK_UNPAIRED && !pairs->taken[b]) {
            pairs->partners[a] = b;
            pairs->taken[b] = true;
        }
        paired += pairs->partners[a] < PK_LEFT_OUT;
    }
    pairs->guessed = !paired && pairs->source->layers.count == 1 &&
                     pairs->result->layers.count == 1 && pairs->partners[0] == PK_UNPAIRED;
    if (pairs->guessed) {
        pairs->partners[0] = 0;
        pairs->taken[0] = true;
    }
    return paired || pairs->guessed ? PK_OK : pk_refuse_layer_pairs(pairs, "");
}

pk_status pk_pair_layers(pk_layer_pairs *pairs, const char *const *asked, size_t asked_count) {
    pk_arena *arena = &pairs->run->arena;
    pairs->partners = PK_NEW(arena, size_t, pairs->source->layers.count);
    pairs->taken = PK_ZEROED(arena, bool, pairs->result->layers.count);
    for (size_t a = 0; a < pairs->source->layers.count; a++)
        pairs->partners[a] = PK_UNPAIRED;
    for (size_t i = 0; i < asked_count; i++)
        PK_OR_RETURN(pair_as_asked(pairs, asked[i]));
    return pair_by_name(pairs);
}
