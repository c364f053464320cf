#include "measures/shape/signatures.h"

#include <kiss_fft.h>

enum { LEAST_STEPS = 8, MOST_STEPS = 1 << 20, STEPS_PER_EDGE = 4 };

/* The FFT works in single precision, so a term this far below the greatest is noise. */
#define LEAST_DIVISOR 1e-6
#define ANGLE_SLACK_RAD 1e-9

typedef struct transform {
    pk_signature signature;
    size_t steps, terms;
    kiss_fft_cfg plan;
} transform;

static transform plan_transform(pk_arena *arena, pk_line source, pk_signature signature,
                                double step) {
    double wanted = step > 0 ? pk_line_length(source) / step + 1e-9
                             : (double)(STEPS_PER_EDGE * (source.count - 1));
    int last_point = signature == PK_SIGNATURE_COMPLEX && !source.closed;
    int terms =
        kiss_fft_next_fast_size((int)pk_clamp(wanted, LEAST_STEPS, MOST_STEPS) + last_point);
    size_t bytes = 0;
    kiss_fft_alloc(terms, true, NULL, &bytes);
    kiss_fft_cfg plan = kiss_fft_alloc(terms, true, pk_arena_alloc(arena, bytes, 1), &bytes);
    return (transform){signature, (size_t)(terms - last_point), (size_t)terms, plan};
}

/* Samples about their centre. Moving a line changes only a term that no descriptor of its
 * coordinates uses, and small coordinates survive single precision. */
static const pk_point *centred_samples(pk_arena *arena, pk_line line, const transform *t) {
    line = pk_line_copy(arena, line);
    for (size_t i = line.count; i--;)
        line.points[i] = pk_sub(line.points[i], line.points[0]);
    pk_line even = pk_line_resample(arena, line, pk_line_length(line) / (double)t->steps);
    pk_point sum = {0, 0};
    for (size_t i = 0; i < t->terms; i++)
        sum = pk_add(sum, even.points[i]);
    for (size_t i = 0; i < even.count; i++)
        even.points[i] = pk_add_scaled(even.points[i], sum, -1 / (double)t->terms);
    return even.points;
}

static pk_point signature_at(const pk_point *samples, size_t i, pk_signature signature) {
    if (signature == PK_SIGNATURE_COMPLEX)
        return samples[i];
    if (signature == PK_SIGNATURE_CENTROID)
        return (pk_point){pk_norm(samples[i]), 0};
    pk_point chord = pk_sub(samples[i + 1], samples[i]);
    if (signature == PK_SIGNATURE_CURVATURE)
        return pk_unit(chord);
    pk_point first = pk_sub(samples[1], samples[0]);
    double angle = atan2(pk_cross(first, chord), pk_dot(first, chord));
    return (pk_point){angle < -ANGLE_SLACK_RAD ? angle + 2 * PK_PI : angle, 0};
}

/* NULL if the term that normalizes the descriptor is about zero. */
static const double *descriptor_of(pk_arena *arena, pk_line line, const transform *t) {
    const pk_point *samples = centred_samples(arena, line, t);
    kiss_fft_cpx *values = PK_NEW(arena, kiss_fft_cpx, t->terms);
    kiss_fft_cpx *spectrum = PK_NEW(arena, kiss_fft_cpx, t->terms);
    for (size_t i = 0; i < t->terms; i++) {
        pk_point value = signature_at(samples, i, t->signature);
        values[i] = (kiss_fft_cpx){(kiss_fft_scalar)value.x, (kiss_fft_scalar)value.y};
    }
    kiss_fft(t->plan, values, spectrum);
    double *sizes = PK_NEW(arena, double, t->terms);
    double greatest = 0;
    for (size_t k = 0; k < t->terms; k++) {
        sizes[k] = pk_norm((pk_point){spectrum[k].r, spectrum[k].i}) / (double)t->terms;
        greatest = pk_max(greatest, sizes[k]);
    }
    if (t->signature == PK_SIGNATURE_ANGLE || t->signature == PK_SIGNATURE_CURVATURE)
        return sizes;
    size_t unit_term = t->signature == PK_SIGNATURE_COMPLEX;
    double divisor = sizes[unit_term];
    if (!(divisor > LEAST_DIVISOR * greatest))
        return NULL;
    for (size_t k = 0; k < t->terms; k++)
        sizes[k] = k > unit_term ? sizes[k] / divisor : 0;
    return sizes;
}

double pk_fourier_distance(pk_arena *arena, pk_line source, pk_line result, pk_signature signature,
                           double step) {
    pk_signature unsuited = source.closed ? PK_SIGNATURE_CURVATURE : PK_SIGNATURE_CENTROID;
    if (signature == unsuited || source.closed != result.closed ||
        !isnormal(pk_line_length(source)) || !isnormal(pk_line_length(result)))
        return NAN;
    transform t = plan_transform(arena, source, signature, step);
    const double *a = descriptor_of(arena, source, &t);
    const double *b = descriptor_of(arena, result, &t);
    if (!a || !b)
        return NAN;
    double squares = 0;
    for (size_t k = 0; k < t.terms; k++)
        squares += (a[k] - b[k]) * (a[k] - b[k]);
    return sqrt(squares);
}
