/* Region allocation. An allocation never returns NULL: when memory runs out it jumps back to the
 * innermost pk_arena_try of that arena. Code under a try therefore keeps whatever else it owns
 * (GEOS, GDAL or SQLite handles) in a struct that the caller of the try releases.
 * One arena serves one thread at a time. A zeroed pk_arena is an empty one. */
#pragma once

#include <setjmp.h>
#include <stddef.h>

#include "base/error.h"

typedef struct pk_arena_block pk_arena_block;

typedef struct pk_arena {
    pk_arena_block *block; /* the one being filled, linked to the earlier ones */
    pk_arena_block *spare; /* rewound blocks, kept for reuse */
    size_t used_bytes;     /* of `block` */
    jmp_buf *on_failure;
} pk_arena;

typedef struct pk_arena_mark {
    pk_arena_block *block;
    size_t used_bytes;
} pk_arena_mark;

void pk_arena_free(pk_arena *arena);
/* Gives back the rewound blocks that it keeps for reuse. */
void pk_arena_trim(pk_arena *arena);

/* Runs `work` in the C locale, and returns its status or PK_NO_MEMORY. `other`, if not NULL, is a
 * second arena that the work allocates from. */
pk_status pk_arena_try(pk_arena *arena, pk_arena *other, pk_status (*work)(void *context),
                       void *context, pk_error *error);
_Noreturn void pk_arena_fail(pk_arena *arena);

__attribute__((returns_nonnull)) void *pk_arena_alloc(pk_arena *arena, size_t count, size_t size);
__attribute__((returns_nonnull)) void *pk_arena_zeroed(pk_arena *arena, size_t count, size_t size);
__attribute__((returns_nonnull)) void *pk_arena_copy(pk_arena *arena, const void *items,
                                                     size_t count, size_t size);
__attribute__((returns_nonnull)) void *pk_arena_grow(pk_arena *arena, void *items, size_t *capacity,
                                                     size_t size);
__attribute__((returns_nonnull, format(printf, 2, 3))) char *
pk_arena_printf(pk_arena *arena, const char *format, ...);

/* Rewinding frees everything allocated since the mark. */
pk_arena_mark pk_arena_here(const pk_arena *arena);
void pk_arena_rewind(pk_arena *arena, pk_arena_mark mark);

/* Frees what the rest of the enclosing block allocates from `arena`, however the block is left. */
#define PK_SCRATCH_SCOPE(arena)                                                                    \
    __attribute__((cleanup(pk_scratch_end), unused))                                               \
    pk_scratch_scope scratch_scope = {arena, pk_arena_here(arena)}
typedef struct pk_scratch_scope {
    pk_arena *arena;
    pk_arena_mark start;
} pk_scratch_scope;
static inline void pk_scratch_end(const pk_scratch_scope *scope) {
    pk_arena_rewind(scope->arena, scope->start);
}

#define PK_NEW(arena, type, count) ((type *)pk_arena_alloc(arena, count, sizeof(type)))
#define PK_ZEROED(arena, type, count) ((type *)pk_arena_zeroed(arena, count, sizeof(type)))
#define PK_COPY(arena, type, items, count)                                                         \
    ((type *)pk_arena_copy(arena, items, count, sizeof(type)))
#define PK_COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* A growing array; zeroed, it is empty. Pushing may move the items. */
#define PK_LIST(type)                                                                              \
    struct {                                                                                       \
        type *items;                                                                               \
        size_t count, capacity;                                                                    \
    }
#define PK_PUSH(arena, list, ...)                                                                  \
    ((list).items = (list).count < (list).capacity                                                 \
                        ? (list).items                                                             \
                        : pk_arena_grow(arena, (list).items, &(list).capacity,                     \
                                        sizeof(__typeof__(*(list).items))),                        \
     (list).items[(list).count] = (__VA_ARGS__), (void)(list).count++)
