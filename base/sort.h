/* Comparing, sorting and searching. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* -1, 0 or 1, for numbers of any type. */
#define PK_COMPARE(a, b) (((a) > (b)) - ((a) < (b)))
/* The first of several comparisons that is no tie. */
#define PK_IN_TURN(...)                                                                            \
    pk_first_order((int[]){__VA_ARGS__}, sizeof((int[]){__VA_ARGS__}) / sizeof(int))
static inline int pk_first_order(const int *orders, size_t count) {
    while (--count && !*orders)
        orders++;
    return *orders;
}

/* Sorts a PK_LIST. An empty one has no array, which qsort must not be given. */
#define PK_SORT(list, compare)                                                                     \
    ((list).count ? qsort((list).items, (list).count, sizeof(__typeof__(*(list).items)), compare)  \
                  : (void)0)

/* For qsort and bsearch. Each also orders structs by a first member of its type. */
static inline int pk_compare_doubles(const void *a, const void *b) {
    return PK_COMPARE(*(const double *)a, *(const double *)b);
}
static inline int pk_compare_int64s(const void *a, const void *b) {
    return PK_COMPARE(*(const int64_t *)a, *(const int64_t *)b);
}
static inline int pk_compare_strings(const void *a, const void *b) {
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

/* The number of sorted items that come before `key`, by binary search. */
static inline size_t pk_count_before(const void *key, const void *items, size_t count, size_t size,
                                     bool (*is_before)(const void *item, const void *key)) {
    size_t low = 0;
    for (size_t high = count; low < high;) {
        size_t middle = (low + high) / 2;
        if (is_before((const char *)items + middle * size, key))
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static inline bool pk_is_below(const void *value, const void *limit) {
    return *(const double *)value < *(const double *)limit;
}
/* The number of rising values that are below `limit`. */
static inline size_t pk_count_below(const double *values, size_t count, double limit) {
    return pk_count_before(&limit, values, count, sizeof *values, pk_is_below);
}
