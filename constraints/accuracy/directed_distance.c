#include "constraints/accuracy/directed_distance.h"

#include "operators/true_source.h"

static const double CHUNK_EPSILONS = 2;
/* A search far out costs much, so samples there lie this share of their distance apart. */
static const double FAR_STEP_SHARE = 0.08;

pk_edge_index pk_index_layer(pk_arena *arena, const pk_case *subject, const pk_case_data *data,
                             uint32_t layer) {
    PK_LIST(pk_line) lines = {0};
    double epsilon = 0;
    for (pk_layer_span part = {0}; pk_next_layer_span(data, &part);)
        if (part.layer == layer)
            PK_PUSH(arena, lines, pk_layer_span_line(arena, data, &part));
    for (uint32_t f = 0; f < data->dataset->feature_count; f++) {
        const pk_feature *feature = &data->dataset->features[f];
        for (size_t p = 0; p < feature->path_count && feature->layer == layer; p++) {
            epsilon = pk_max(epsilon, pk_epsilon(pk_limits_of(subject, data, f)));
            if (feature->paths[p].line.count == 1)
                PK_PUSH(arena, lines, pk_line_with_an_edge(arena, feature->paths[p].line));
        }
    }
    return pk_edge_index_build_far(arena, lines.items, lines.count, epsilon > 0 ? epsilon / 2 : 1);
}

/* Distance changes no faster than the place, so one search vouches for a disc around it. */
static bool lies_within(const pk_edge_index *others, pk_line chunk, double reach,
                        const pk_edge **hint) {
    for (size_t centre = 0, last = 0; centre + 1 < chunk.count; centre = last) {
        pk_nearest near = pk_edge_index_near(others, chunk.points[centre], *hint, reach / 2);
        double room = reach - near.distance;
        *hint = near.edge;
        while (last + 1 < chunk.count && room > 0 &&
               pk_distance_squared(chunk.points[centre], chunk.points[last + 1]) < room * room)
            last++;
        if (last == centre)
            return false;
    }
    return chunk.count > 1;
}

/* Of a chunk that is beyond the limit throughout, a few vertices tell enough. */
static pk_deviation far_deviation(const pk_edge_index *others, pk_line chunk, pk_nearest nearest,
                                  double length) {
    pk_deviation found = {nearest.distance, chunk.points[0], length, length, 0};
    double sum = nearest.distance;
    size_t samples = 1;
    for (size_t i = 1, last = 0; i < chunk.count; i++) {
        if (pk_distance(chunk.points[last], chunk.points[i]) < FAR_STEP_SHARE * nearest.distance)
            continue;
        nearest = pk_edge_index_nearest(others, chunk.points[last = i], nearest.edge);
        found.place = nearest.distance > found.greatest ? chunk.points[i] : found.place;
        found.greatest = pk_max(found.greatest, nearest.distance);
        sum += nearest.distance;
        samples++;
    }
    found.integral = length * sum / (double)samples;
    return found;
}

static pk_deviation deviation_of(const pk_distance_audit *with, pk_line chunk, double limit,
                                 double epsilon) {
    pk_nearest nearest = pk_edge_index_nearest(with->others, chunk.points[0], NULL);
    double length = pk_line_length(chunk);
    if (chunk.count > 1 && nearest.distance - length <= limit)
        return pk_record_deviation(chunk, with->others, limit, epsilon / 4, with->distances);
    pk_deviation far = far_deviation(with->others, chunk, nearest, length);
    double mean = length > 0 ? far.integral / length : far.greatest;
    if (with->distances)
        pk_distribution_add(with->distances, mean, mean,
                            chunk.count > 1 ? length : with->subject->spec->ground_per_mm);
    return far;
}

static void add_to(pk_deviation *sum, pk_deviation more) {
    sum->place = more.greatest > sum->greatest ? more.place : sum->place;
    sum->greatest = pk_max(sum->greatest, more.greatest);
    sum->length += more.length;
    sum->length_beyond += more.length_beyond;
    sum->integral += more.integral;
}

static void note_stretch(const pk_distance_audit *with, const pk_constraint *check,
                         pk_deviation beyond, uint32_t feature, double limit) {
    double mm = with->subject->spec->ground_per_mm;
    pk_note_fault(with->findings, check,
                  (pk_fault){.place = beyond.place,
                             .reach = beyond.length_beyond / 2,
                             .value = beyond.greatest / mm,
                             .limit = limit / mm,
                             .items = beyond.length_beyond / mm,
                             .feature = feature,
                             .other = PK_NO_FEATURE,
                             .of_source = with->of_source});
}

pk_deviation pk_note_distance(const pk_distance_audit *with, const pk_constraint *check,
                              pk_line line, uint32_t feature, double limit) {
    const pk_case *subject = with->subject;
    double epsilon = pk_epsilon(
        pk_limits_of(subject, with->of_source ? subject->source : subject->map, feature));
    double tolerated = limit + PK_ROUNDING_EPSILONS * epsilon;
    double span = CHUNK_EPSILONS * epsilon;
    pk_deviation whole = {0};
    pk_deviation beyond = {0};
    const pk_edge *hint = NULL;
    size_t from = 0;
    do {
        size_t to = from;
        while (
            to + 1 < line.count &&
            (to == from || pk_distance_squared(line.points[from], line.points[to]) < span * span))
            to++;
        pk_line part = {line.points + from, to - from + 1, false};
        pk_deviation chunk =
            with->greatest && lies_within(with->others, part, pk_min(*with->greatest, limit), &hint)
                ? (pk_deviation){.length = pk_line_length(part)}
                : deviation_of(with, part, tolerated, epsilon);
        if (with->greatest)
            *with->greatest = pk_max(*with->greatest, chunk.greatest);
        add_to(&whole, chunk);
        if (chunk.greatest > tolerated)
            add_to(&beyond, chunk);
        if (beyond.greatest > 0 && (chunk.greatest <= tolerated || to + 1 == line.count)) {
            note_stretch(with, check, beyond, feature, limit);
            beyond = (pk_deviation){0};
        }
        from = to;
    } while (from + 1 < line.count);
    double mm = subject->spec->ground_per_mm;
    pk_note_items(with->findings, check, with->layer, line.count > 1 ? whole.length / mm : 1);
    pk_note_value(with->findings, check, with->layer, whole.greatest / mm, 1);
    pk_note_limit(with->findings, check, with->layer, limit / mm);
    return whole;
}
