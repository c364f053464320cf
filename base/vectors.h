/* Marks a function whose loops gain from wide vectors. The version is chosen when the program
 * starts, so one build runs on any processor; all versions round alike. What it calls is inlined,
 * since a call from wide code into narrow code stalls the processor. */
#pragma once

#include <limits.h>

/* The choice is made by glibc's loader, before ThreadSanitizer is ready for it. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) &&                            \
    !defined(__SANITIZE_THREAD__)
#define PK_VECTORIZED __attribute__((target_clones("avx2", "default"), flatten))
#else
#define PK_VECTORIZED
#endif
