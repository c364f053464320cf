/* The trials that depend on no other: a full grid, or a Latin hypercube. */
#include "workflows/tune/study.h"

/* The best spread of this many hypercubes is taken, unless there are too many trials to compare. */
enum { CANDIDATES = 50, MOST_TRIALS_COMPARED = 400 };

/* The last factor changes fastest. */
static void lay_out_grid(pk_study_record *record) {
    for (size_t i = 0; i < record->trial_count; i++) {
        record->trials[i].phase = "grid";
        for (size_t k = record->factors.count, rest = i; k--;) {
            size_t levels = record->factors.items[k].values.count;
            record->trials[i].settings[k] = (double)(rest % levels);
            rest /= levels;
        }
    }
}

/* SplitMix64 (Steele, Lea and Flood 2014), since rand() differs between systems. From 0 to 1. */
static double next_share(uint64_t *state) {
    uint64_t bits = *state += UINT64_C(0x9e3779b97f4a7c15);
    bits = (bits ^ bits >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    bits = (bits ^ bits >> 27) * UINT64_C(0x94d049bb133111eb);
    return (double)((bits ^ bits >> 31) >> 11) * 0x1p-53;
}

/* Each of `count` equal slices of each axis holds one point. */
static void draw_hypercube(double *shares, size_t count, size_t axes, uint64_t *state) {
    for (size_t axis = 0; axis < axes; axis++)
        for (size_t i = 0; i < count; i++) {
            shares[i * axes + axis] = ((double)i + next_share(state)) / (double)count;
            size_t other = (size_t)(next_share(state) * (double)(i + 1));
            double moved = shares[other * axes + axis];
            shares[other * axes + axis] = shares[i * axes + axis];
            shares[i * axes + axis] = moved;
        }
}

static double least_gap_squared(const double *shares, size_t count, size_t axes) {
    double least = INFINITY;
    for (size_t i = 0; i < count; i++)
        for (size_t k = 0; k < i; k++) {
            double squared = 0;
            for (size_t axis = 0; axis < axes; axis++) {
                double apart = shares[i * axes + axis] - shares[k * axes + axis];
                squared += apart * apart;
            }
            least = pk_min(least, squared);
        }
    return least;
}

static void lay_out_sample(pk_arena *arena, pk_study_record *record, size_t count) {
    size_t axes = record->factors.count;
    size_t candidates = count <= MOST_TRIALS_COMPARED ? CANDIDATES : 1;
    double *shares = PK_NEW(arena, double, count *axes), widest = -1;
    uint64_t state = record->seed;
    for (size_t c = 0; c < candidates; c++) {
        draw_hypercube(shares, count, axes, &state);
        double gap = candidates > 1 ? least_gap_squared(shares, count, axes) : 0;
        for (size_t i = 0; gap > widest && i < count; i++) {
            record->trials[i].phase = "sample";
            for (size_t axis = 0; axis < axes; axis++)
                record->trials[i].settings[axis] =
                    pk_factor_setting(&record->factors.items[axis], shares[i * axes + axis]);
        }
        widest = pk_max(widest, gap);
    }
}

void pk_study_lay_out(pk_study *study) {
    bool has_range = false;
    for (size_t i = 0; i < study->record.factors.count; i++)
        has_range |= pk_factor_is_range(&study->record.factors.items[i]);
    if (has_range)
        lay_out_sample(&study->reader->arena, &study->record, study->sample_count);
    else
        lay_out_grid(&study->record);
}
